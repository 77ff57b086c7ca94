test_that("the correlations give the published figures", {
  figures <- c(pearson = "pearson_r", spearman = "spearman_rho", footrule = "footrule")
  for (measure in names(figures)) {
    for (case in published_with(figures[[measure]], "mrbp")) {
      pairs <- published_pairs(case)
      test <- function(...) perm_cor(pairs[[1]], pairs[[2]], measure, ...)
      result <- test(alternative = "greater")
      expect_published_count(result, case$expected$count)
      expect_relative(result$estimate, case$expected[[figures[[measure]]]])
      expect_published(
        case,
        delta = result$delta, mean_delta = result$mean_delta, arrangements = result$arrangements,
        t = result$statistic, sum_squared_differences = result$statistic,
        sum_absolute_differences = result$statistic,
        p_t_two_sided = test(method = "asymptotic")$p.value
      )
    }
  }
})

test_that("the ordinal measures give the published figures", {
  for (case in published_cases("ordinal_association", "kendall_s")) {
    pairs <- published_pairs(case)
    test <- function(...) perm_ordinal(pairs[[1]], pairs[[2]], ...)
    result <- test(alternative = "greater")
    measures <- c("tau_a", "tau_b", "tau_c", "gamma", "d_yx", "d_xy")
    estimates <- lapply(rlang::set_names(measures), function(measure) test(measure)$estimate)
    found <- list(
      S = result$statistic, p_value = result$p.value, p_two_sided = test()$p.value,
      count_reduced = result$count, arrangements_reduced = result$arrangements
    )
    delta <- result[c("delta", "mean_delta", "agreement")]
    do.call(expect_published, c(list(case), found, estimates, result$pairs, delta))
  }
})

test_that("the correlations agree with base R", {
  set.seed(1)
  for (size in c(4, 7, 9)) {
    x <- rnorm(size)
    y <- x + rnorm(size)
    expect_peer(perm_cor(x, y, method = "asymptotic"), cor.test(x, y))
    expect_peer(perm_cor(x, y, "spearman"), cor.test(x, y, method = "spearman"))
  }
  for (size in c(5, 20, 45)) {
    x <- rnorm(size)
    y <- rnorm(size)
    for (side in c("less", "greater", "two.sided")) {
      result <- perm_cor(x, y, "kendall", alternative = side)
      peer <- cor.test(x, y, method = "kendall", alternative = side)
      expect_relative(c(result$estimate, result$p.value), c(peer$estimate, peer$p.value))
    }
  }
  tied <- perm_cor(cars$speed, cars$dist, "kendall", method = "asymptotic")
  peer <- cor.test(cars$speed, cars$dist, method = "kendall", exact = FALSE)
  expect_relative(c(tied$z, tied$p.value), c(peer$statistic, peer$p.value))
})

test_that("the correlations are exact with ties", {
  set.seed(2)
  x <- c(0.1, 0.2, 0.2, 0.3, 0.7, 0.7, 0.9)
  for (round in 1:3) {
    y <- sample(c(0.1, 0.1, 0.3, 0.3, 0.3, 0.4, 0.6))
    for (measure in c("pearson", "spearman", "kendall")) {
      result <- perm_cor(x, y, measure, alternative = "greater")
      expect_enumerated_pairing(result, function(x, y) cor(x, y, method = measure), x, y)
    }
    footrule <- perm_cor(x, y, "footrule", alternative = "greater")
    expect_enumerated_pairing(footrule, function(x, y) -sum(abs(rank(x) - rank(y))), x, y)
  }
})

test_that("the footrule's standard score uses its exact moments", {
  test <- function(...) perm_cor(c(1, 2, 2, 4, 5, 6), c(2, 1, 4, 4, 6, 5), "footrule", ...)
  null <- perm_distribution(test())
  centre <- weighted.mean(null$value, null$probability)
  z <- (test()$statistic - centre) / sqrt(weighted.mean((null$value - centre)^2, null$probability))
  expect_relative(test(method = "asymptotic", alternative = "greater")$p.value, pnorm(z))
})

test_that("Pearson's test does not depend on the origin or the unit", {
  expected <- perm_cor(BOD$Time, BOD$demand)
  expect_same_test(perm_cor(BOD$Time + 1e9, BOD$demand * 1e300), expected)
  expect_same_test(perm_cor(BOD$Time * 1e-300, BOD$demand), expected)
})

test_that("Kendall's S copes with very many objects", {
  size <- 2e5
  result <- perm_cor(seq_len(size), c(2:size, 1), "kendall", method = "asymptotic")
  expect_identical(result$statistic[[1]], choose(size, 2) - 2 * (size - 1))
  table <- perm_ordinal(rbind(c(3e9, 1e9), c(1e9, 3e9)), measure = "gamma")
  expect_equal(table$estimate[[1]], 0.8)
  expect_true(is.finite(table$log_p))
})

test_that("a correlation needs two vectors of numbers", {
  expect_refusal(perm_cor(diag(3)), "perm_ordinal")
  expect_refusal(perm_cor(1:3, 1:4), "`1:3` and `1:4` must describe the same")
  expect_refusal(perm_cor(c(1, 2, Inf), 1:3), "finite|infinite")
  expect_refusal(perm_cor(1:3, 1:3, "other"), "measure")
  expect_identical(untested(perm_cor(1:4, rep(2, 4)))$p.value, 1)
})
