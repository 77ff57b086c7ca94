test_that("the example of the lecture notes is reproduced", {
  result <- perm_ks(value ~ treatment, spreads)
  expect_count(result, 220, 252)
  expect_identical(result$statistic, c(D = 0.4))
})

test_that("the test is that of base R, whose one-sided names are the reverse", {
  withr::local_seed(1)
  x <- rnorm(40)
  y <- rnorm(33, 0.5)
  sides <- c(two.sided = "two.sided", less = "greater", greater = "less")
  for (side in names(sides)) {
    expect_peer(
      perm_ks(x, y, alternative = side), ks.test(x, y, alternative = sides[[side]], exact = TRUE)
    )
    result <- perm_ks(x, y, alternative = side, method = "asymptotic")
    expect_equal(
      result$p.value, ks.test(x, y, alternative = sides[[side]], exact = FALSE)$p.value,
      tolerance = 1e-5
    )
  }
  expect_equal(
    exp(sapply(c(0.5, 1 - 1e-9, 1), log_kolmogorov)), c(0.9639452, 0.2699997, 0.2699997),
    tolerance = 1e-6
  )
})

test_that("ties are compared only at their ends, and a far tail keeps its digits", {
  y <- c(1, 1, 2, 2, 2, 3, 2, 3, 3, 4, 4)
  gap <- function(g) max(abs(ecdf(y[g == 1])(y) - ecdf(y[g == 2])(y)))
  all <- enumerate(gap, rep(1:2, 6:5))
  expect_equal(perm_ks(y[1:6], y[7:11])$count, sum(all$null >= all$observed - 1e-9))
  expect_relative(perm_ks(1:500, 501:1000)$p.value, 2 / choose(1000, 500), 1e-10)
})

test_that("the Anderson-Darling and Cramer-von Mises tests have the reference values", {
  test <- function(x, ...) perm_ks(x, statistic = "anderson_darling", ...)
  u <- list(
    c(1.0066, -0.9587, 0.3462, -0.2653, -1.3872), c(0.1005, 0.2252, 0.4810, 0.6992, 1.9289),
    c(-0.7019, -0.4083, -0.9936, -0.5439, -0.3921)
  )
  # kSamples gives P = 0.035993 and 0.039009, because rounding loses some of the 96 arrangements
  # that tie. These are the counts in its own null distributions. It rounds the second statistic.
  expect_printed(c(test(u)$statistic, test(u, ties = "midrank")$statistic), c("4.0789", "4.08"))
  expect_count(test(u), 27294, 756756)
  expect_count(test(u, ties = "midrank"), 29526, 756756)
  paper <- list(
    c(38.7, 41.5, 43.8, 44.5, 45.5, 46, 47.7, 58),
    c(39.2, 39.3, 39.7, 41.4, 41.8, 42.9, 43.3, 45.8),
    c(34, 35, 39, 40, 43, 43, 44, 45), c(34, 34.8, 34.8, 35.4, 37.2, 37.8, 41.2, 42.8)
  )
  withr::local_seed(1)
  results <- lapply(c("max", "midrank"), function(ties) {
    test(paper, ties = ties, method = "resample")
  })
  # Scholz and Stephens standardize by a mean of 3 and this deviation.
  standardized <- (sapply(results, `[[`, "statistic") - 3) / 1.20377
  expect_printed(standardized, c("4.449", "4.480"))
  expect_printed(results[[2]]$p.value, "0.002")
  conover <- perm_ks(
    c(7.6, 8.4, 8.6, 8.7, 9.3, 9.9, 10.1, 10.6, 11.2),
    c(5.2, 5.7, 5.9, 6.5, 6.8, 8.2, 9.1, 9.8, 10.8, 11.3, 11.5, 12.3, 12.5, 13.4, 14.6),
    statistic = "cramer_von_mises"
  )
  expect_relative(c(conover$statistic, conover$p.value), c(0.2615740741, 0.1867543044))
})

test_that("squared gaps with ties and strata count what enumeration does", {
  withr::local_seed(2)
  for (statistic in rep(c("anderson_darling", "cramer_von_mises"), 2)) {
    d <- small_trial(3, 2, 4)
    of_stratum <- function(y, g) {
      pooled <- ecdf(y)(y)
      weights <- (pooled < 1) / pmax(pooled * (1 - pooled), 1e-9)^(statistic == "anderson_darling")
      of_group <- function(own) length(own) * mean(weights * (ecdf(own)(y) - pooled)^2)
      sum(vapply(split(y, g, drop = TRUE), of_group, 0))
    }
    total <- function(g) sum(mapply(of_stratum, split(d$y, d$s), split(g, d$s)))
    expect_enumerated(perm_ks(y ~ g | s, d, statistic = statistic), total, d)
  }
  expect_refusal(perm_ks(y ~ g, d), "two samples, not 3.*anderson_darling")
  expect_refusal(perm_ks(1:3, 4:6, statistic = "cramer", alternative = "less"), "no direction")
})
