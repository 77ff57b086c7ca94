test_that("without ties the tests and intervals are those of base R", {
  withr::local_seed(1)
  x <- rnorm(30)
  y <- rnorm(30, 0.4)
  for (alternative in c("two.sided", "less", "greater")) {
    for (design in list(list(x, y[1:17]), list(x, y, paired = TRUE), list(x))) {
      arguments <- c(design, mu = 0.1, conf.int = TRUE, conf.level = 0.9, alternative = alternative)
      result <- do.call(perm_wilcoxon, arguments)
      peer <- do.call(wilcox.test, arguments)
      expect_peer(result, peer)
      expect_equal(
        unname(c(result$estimate, result$conf.int)), unname(c(peer$estimate, peer$conf.int))
      )
    }
  }
})

test_that("with ties the large-sample P is that of base R", {
  for (correct in c(FALSE, TRUE)) {
    for (paired in c(FALSE, TRUE)) {
      # Versions of R differ in how they treat a difference of zero, so there is none.
      x <- round(ToothGrowth$len[1:30])
      y <- round(ToothGrowth$len[31:60])
      shared <- list(x[x != y], y[x != y], paired = paired, correct = correct)
      expect_peer(
        do.call(perm_wilcoxon, c(shared, method = "asymptotic")),
        do.call(wilcox.test, c(shared, exact = FALSE))
      )
    }
  }
})

test_that("with ties and strata the exact P is that of coin", {
  skip_if_not_installed("coin")
  exact <- function(test, ...) as.numeric(coin::pvalue(test(..., distribution = "exact")))
  expect_equal(
    perm_wilcoxon(len ~ supp, ToothGrowth)$p.value,
    exact(coin::wilcox_test, len ~ supp, ToothGrowth)
  )
  expect_equal(
    perm_wilcoxon(yield ~ N | block, npk)$p.value, exact(coin::wilcox_test, yield ~ N | block, npk)
  )
  expect_equal(
    perm_rank(extra ~ group, sleep, "savage")$p.value,
    exact(coin::savage_test, extra ~ group, sleep, ties.method = "average-scores")
  )
  expect_equal(
    perm_rank(extra ~ group, sleep, "van_der_waerden", ties = "midrank")$p.value,
    exact(coin::normal_test, extra ~ group, sleep)
  )
})

test_that("far tails keep ten digits", {
  x <- c(1:499, 520.5)
  # The ways to have at most 20 pairs in the wrong order are the partitions of 0 to 20.
  result <- perm_wilcoxon(x, 501:1000, alternative = "less")
  expect_identical(result$count, 2714)
  expect_relative(result$p.value, 2714 / choose(1000, 500), 1e-10)
  signs <- perm_wilcoxon(c(-(1:60), 61:1000), alternative = "greater")
  expect_relative(signs$p.value, psignrank(1830, 1000), 1e-10)
})

test_that("missing values are dropped, and pairs go by their labels", {
  result <- perm_wilcoxon(c(3, NA, 8, 5), c(9, 12, NaN, 7, 15))
  expect_count(result, 4, 35)
  expect_identical(list(unname(result$n), result$n_missing), list(3:4, 2L))
  expect_count(perm_wilcoxon(c(3, NA, 8, 5), c(9, 12, NaN, 7, 15), alternative = "less"), 2, 35)

  long <- data.frame(
    id = rep(1:6, 2), time = factor(rep(1:2, each = 6), 2:1),
    y = c(10, NA, 30, 40, 50, 60, 12, 23, 29, 44, NA, 66)
  )[c(9, 4, 12, 1, 6, 7, 2, 11, 3, 10, 8, 5), ]
  expect_identical(tail_counts(perm_wilcoxon, y ~ time | id, long, TRUE)[2:3], c(2, 4))
  result <- perm_wilcoxon(y ~ time | id, long, paired = TRUE)
  expect_equal(c(result$statistic, result$n, result$n_missing), c(V = 9, pairs = 4, 2))
})

test_that("unused levels and declared missing values are left out", {
  group <- factor(rep(c("a", "c"), each = 3), levels = c("a", "b", "c"))
  expect_identical(tail_counts(perm_wilcoxon, c(1, 4, 2, 6, 3, 7) ~ group)[-2], c(2, 4))
  labelled <- c("haven_labelled", "vctrs_vctr", "double")
  y <- structure(
    c(1, 2, 2, 3, 99, 3, 4, 5), na_values = 99, class = c("haven_labelled_spss", labelled)
  )
  g <- structure(rep(c(1, 2), c(5, 3)), labels = c(control = 1, treated = 2), class = labelled)
  expect_identical(tail_counts(perm_wilcoxon, y ~ g)[-2], c(2, 3))
  expect_count(perm_wilcoxon(y ~ g, control = doubled()), 4, 35)
})

test_that("zeros are dropped, or ranked by Pratt's rule", {
  d <- c(0, 0, 0, 0, -1, -2, 3, 4, 5, 6, 7, 8)
  expect_count(perm_wilcoxon(d), 10, 256)
  expect_count(perm_wilcoxon(d, zeros = "pratt"), 18, 256)
  expect_peer(
    perm_wilcoxon(d, method = "asymptotic"), wilcox.test(d[d != 0], exact = FALSE, correct = FALSE)
  )
  expect_identical(
    c(perm_wilcoxon(d)$statistic, perm_wilcoxon(d, zeros = "pratt")$statistic), c(V = 33, V = 57)
  )
  expect_count(untested(perm_wilcoxon(rep(0, 5))), 1, 1)
  expect_identical(untested(perm_wilcoxon(rep(0, 5), method = "resample"))$p.value, 1)
})

test_that("a subtraction breaks no tie", {
  x <- c(100.3, 0.3, 7.5, 2.2, 50.4)
  y <- c(100.1, 0.5, 7.2, 1.9, 50.1)
  expected <- perm_wilcoxon(c(2, -2, 3, 3, 3))
  for (result in list(
    perm_wilcoxon(x, y, TRUE), perm_wilcoxon(x - y), perm_wilcoxon(x * pi, y * pi, TRUE)
  )) {
    expect_identical(result[c("statistic", "count")], expected[c("statistic", "count")])
  }
  expect_identical(perm_wilcoxon(x, y, TRUE, mu = 0.3)$n_zero, 3)
})

test_that("intervals and estimates are right under ties", {
  test <- function(...) perm_wilcoxon(c(3, 4, 4, 6, 7, 7), c(1, 2, 2, 3, 4, 4), ...)
  result <- test(conf.int = TRUE)
  expect_identical(unname(c(result$estimate, result$conf.int)), c(2.5, 0, 5))
  expect_identical(sapply(c(0, 0.01, 4.99, 5), function(mu) test(mu = mu)$count), c(34, 80, 80, 34))
  result <- perm_wilcoxon(c(1, 1, 4), conf.int = TRUE)
  expect_identical(unname(c(result$estimate, result$conf.int)), c(1.75, -Inf, Inf))
})

test_that("infinite values are ranked, and a large estimate stores no differences", {
  result <- perm_wilcoxon(c(1, 5, 6, 7, Inf), c(-Inf, 2, 3, 4, Inf), conf.int = TRUE)
  expect_identical(result$count, perm_wilcoxon(c(1, 5, 6, 7, 99), c(-99, 2, 3, 4, 99))$count)
  expect_identical(unname(result$estimate), 3)
  expect_identical(
    perm_wilcoxon(1:1e5 + 7.5, 1:1e5, method = "asymptotic")$estimate, c(shift = 7.5)
  )
})

test_that("the battery example of the lecture notes is reproduced", {
  result <- perm_wilcoxon(hours ~ brand, batteries, alternative = "less")
  expect_count(result, 12, 70)
  expect_identical(c(result$statistic, result$rank_sum), c(W = 16 - 12, 14))
  result <- perm_wilcoxon(hours ~ brand, batteries, conf.int = TRUE, conf.level = 0.9)
  expect_equal(unname(c(result$estimate, result$conf.int)), c(-0.35, -0.9, 0.2))
})

test_that("the book's linear rank tests are reproduced", {
  cases <- published_with("p_less")
  expect_length(cases, 8)
  for (case in cases) {
    scores <- case$options$scores
    if (is.list(scores)) scores <- power_of_rank(scores$family, scores$s)
    test <- function(...) perm_rank(y ~ group, case$data, scores, ...)
    result <- test()
    expect_published(
      case, statistic = result$statistic, count = result$count, delta = result$delta,
      agreement = result$agreement, xi = result$xi,
      p_asymptotic = test(method = "asymptotic")$p.value,
      p_less = test(alternative = "less")$p.value, p_greater = test(alternative = "greater")$p.value
    )
  }
  case <- published_case("5.4.1")
  result <- perm_wilcoxon(y ~ group, case$data, correct = TRUE, method = "asymptotic")
  expect_published(case, W = result$rank_sum, z = result$z, p_asymptotic_corrected = result$p.value)
})

test_that("the book's rank-biserial correlations are reproduced, with the other sign", {
  for (case in c(published_with("rank_biserial"), published_cases("whitfield"))) {
    focal <- case$data$group == c(case$options$focal, levels(case$data$group))[[1]]
    result <- perm_rank_biserial(case$y[!focal], case$y[focal])
    expect_published(
      case, S = result$statistic, rank_biserial = result$estimate, tau_a = result$tau_a,
      z = result$z, count = result$count
    )
  }
})

test_that("scores may be a function, and must rise to measure a shift", {
  test <- function(...) perm_rank(extra ~ group, sleep, ...)
  expect_same_test(test(function(rank) rank^2), test("taha"))
  expect_equal(
    test("rank", conf.int = TRUE)[c("conf.int", "estimate")],
    perm_wilcoxon(extra ~ group, sleep, conf.int = TRUE)[c("conf.int", "estimate")]
  )
  expect_refusal(test("mood", conf.int = TRUE), "scores that increase")
})
