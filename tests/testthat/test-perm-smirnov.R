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
