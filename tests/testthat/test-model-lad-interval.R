test_that("a slope's interval ends where plain enumeration starts to reject", {
  x <- c(1, 2, 4, 5, 7, 11)
  y <- c(2.1, 2.9, 6.3, 5.2, 9.4, 11.8)
  least <- function(x, y) {
    through <- function(at) sum(abs(y - y[at[[1]]] - diff(y[at]) / diff(x[at]) * (x - x[at[[1]]])))
    min(combn(6, 2, through))
  }
  p_value <- function(slope) {
    null <- apply(distinct_orders(x), 1, least, y - slope * x)
    mean(null <= least(x, y - slope * x) + 1e-10)
  }
  ends <- confint(lad(y ~ x), "x", 0.8)
  expect_gt(min(vapply(ends + c(1e-6, -1e-6), p_value, 0)), 0.2)
  expect_lte(max(vapply(ends + c(-1e-3, 1e-3), p_value, 0)), 0.2)
  expect_equal(c(confint(lad(I(y * 100) ~ I(x + 1e6)), 2, 0.8)), 100 * c(ends), tolerance = 1e-3)
})

test_that("intervals beside other terms agree with the test of each term", {
  set.seed(1)
  ends <- confint(lad(mpg ~ wt + qsec, mtcars), resamples = 4999)
  for (slope in ends["wt", ]) {
    test <- perm_regression(I(mpg - slope * wt) ~ wt + qsec, mtcars, terms = "wt", resamples = 4999)
    expect_lt(abs(test$p.value - 0.05), 4.5 * sqrt(2 * 0.05 * 0.95 / 4999))
  }
})

test_that("an interval is infinite, a point or missing where it must be", {
  x <- c(1, 2, 4, 5, 7, 11)
  expect_identical(c(confint(lad(c(1, 5, 4) ~ x[1:3]))), c(NA, -Inf, NA, Inf))
  expect_equal(c(confint(lad(I(2 * x) ~ x), "x")), c(2, 2))
  none <- function(call, why) c(expect_doubt(call, why, "pitman_warning_interval"))
  dependent <- lad(sqrt(x) ~ x + I(2 * x))
  expect_identical(none(confint(dependent, c(1, 3)), "depends on"), rep(NA_real_, 4))
  expect_identical(none(confint(lad(cbind(mpg, hp) ~ wt, mtcars)), "region"), rep(NA_real_, 8))
  expect_identical(none(confint(lad(sqrt(x) ~ 1)), "perm_sign"), rep(NA_real_, 2))
  suppressWarnings(
    none(confint(lad(am ~ wt, mtcars), resamples = 99), "two possible values"),
    "pitman_warning_ties"
  )
  expect_refusal(confint(lad(sqrt(x) ~ x), "z"), "`parm` must be among")
})
