test_that("rank distributions are those of base R", {
  null <- perm_distribution(perm_wilcoxon(1:30, 1:25 + 0.5))
  expect_identical(null$value, as.double(0:750))
  expect_relative(null$probability, dwilcox(0:750, 30, 25), 1e-12)
  expect_relative(perm_distribution(perm_wilcoxon(1:40))$probability, dsignrank(0:820, 40), 1e-12)
})

test_that("the book's distributions of delta are reproduced", {
  for (case in published_with("sorted_deltas")) {
    null <- perm_distribution(published_delta(case))
    deltas <- rep(null$value, round(null$probability * as.numeric(case$expected$arrangements)))
    expect_published(case, sorted_deltas = deltas)
  }
})

test_that("every distribution is on the scale of its statistic, and gives back its P", {
  y <- c(2.5, 1.1, 7.2, 3.3, 3.3, 0.4, 9.9, 5.6, 4.1, 6.0)
  g <- rep(1:2, c(4, 6))
  upper <- list(
    perm_anova(y, g), perm_anova(y, g, statistic = "welch"), perm_kruskal(y, g), perm_ks(y ~ g),
    perm_friedman(matrix(y, 5)), perm_hotelling(cbind(y, y^2) ~ g),
    perm_paired(y, mu = 4, alternative = "greater"),
    perm_location(y ~ g, alternative = "greater"),
    perm_rank_biserial(y ~ g, alternative = "greater"),
    perm_scale(y ~ g, statistic = "deviance", alternative = "greater"),
    perm_location(y ~ g, statistic = "median", alternative = "greater")
  )
  for (result in upper) {
    null <- perm_distribution(result)
    expect_equal(sum(null$probability[null$value >= result$statistic - 1e-9]), result$p.value)
  }
})

test_that("a resampled test gives back its own draws, even after it is stored", {
  for (method in c("resample", "unique")) {
    result <- unserialize(
      serialize(perm_mrpp(iris[1:40, 1:2], gl(2, 20), method = method, resamples = 999), NULL)
    )
    null <- perm_distribution(result)
    expect_equal(999 * sum(null$probability[null$value <= result$delta + 1e-12]), result$count)
  }
})

test_that("a distribution with too many values is refused", {
  result <- perm_location(sqrt(1:20), sqrt(21:40))
  expect_refusal(perm_distribution(result), "every value.*resample", "pitman_error_limit")
  expect_equal(sum(perm_distribution(result, "resample", 100)$probability), 1)
})

test_that("Odiase's 237 critical values are reproduced", {
  table <- read.csv(test_path("odiase-critical-values.csv"), comment.char = "#")
  expect_identical(nrow(table), 237L)
  for (rows in split(table, paste(table$n1, table$n2))) {
    found <- critical_values(rows$n1[[1]], rows$n2[[1]], rows$alpha)
    expect_equal(c(found$lower, found$upper), c(rows$lower, rows$upper))
  }
  found <- critical_values(9, 7, c(0.05, 0.01), "siegel_tukey")
  expect_equal(found$lower_size, pwilcox(found$lower - 46, 9, 7))
  expect_equal(found$upper_size, found$lower_size)
})

test_that("critical values come for many sizes, and on the scale of U", {
  table <- critical_values(4:6, c(4, 9, 7), c(0.05, 0.01), statistic = "U")
  expect_identical(table$n2, rep(c(4, 9, 7), each = 2))
  expect_equal(table$lower, qwilcox(table$alpha, table$n1, table$n2))
  expect_equal(table$upper, table$n1 * table$n2 - table$lower)
  expect_refusal(critical_values(4, 4, scores = "normal", statistic = "U"), "ranks only")
})
