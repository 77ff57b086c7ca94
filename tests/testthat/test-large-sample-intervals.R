# The delta method on a table of counts, by numerical derivatives of an `estimate`.
delta_interval <- function(x, estimate) {
  slope <- function(cell) (estimate(replace(x, cell, x[[cell]] + 1e-6)) - estimate(x)) / 1e-6
  estimate(x) + c(-1, 1) * stats::qnorm(0.975) * sqrt(sum(x * sapply(seq_along(x), slope)^2))
}

ratings <- rbind(c(22, 6, 1), c(5, 17, 8), c(2, 4, 19))

test_that("ordinal measures have the intervals of the delta method", {
  pairs <- function(x, count) {
    gaps <- lapply(list(row(x), col(x)), function(at) sign(outer(c(at), c(at), "-")))
    sum(outer(c(x), c(x)) * count(gaps[[1]], gaps[[2]]))
  }
  divisors <- list(
    gamma = function(x) pairs(x, function(a, b) abs(a * b)),
    d_yx = function(x) pairs(x, function(a, b) abs(a)),
    tau_b = function(x) sqrt(pairs(x, function(a, b) abs(a)) * pairs(x, function(a, b) abs(b))),
    tau_c = function(x) sum(x)^2 * 2 / 3
  )
  for (measure in names(divisors)) {
    result <- perm_ordinal(ratings, measure = measure, conf.int = TRUE, method = "asymptotic")
    expected <- delta_interval(ratings, function(x) pairs(x, `*`) / divisors[[measure]](x))
    expect_equal(c(result$conf.int), expected, tolerance = 1e-6)
  }
  expect_output(print(result), "95% large-sample confidence interval")
  phi <- perm_fourfold(ratings[-1, -1], measure = "phi")
  expect_equal(c(confint(phi)), c(confint(perm_ordinal(ratings[-1, -1]))))
})

test_that("kappa has the interval of the delta method, for any weights and judges", {
  ends <- function(...) {
    c(perm_kappa(..., conf.int = TRUE, alternative = "two.sided", method = "asymptotic")$conf.int)
  }
  kappa <- function(x, weights) {
    1 - sum(x) * sum(weights * x) / sum(weights * outer(rowSums(x), colSums(x)))
  }
  for (weights in list(1 - diag(3), rbind(c(0, 1, 5), c(2, 0, 1), c(3, 1, 0)))) {
    expected <- delta_interval(ratings, function(x) kappa(x, weights))
    expect_equal(ends(ratings, weights = weights), expected, tolerance = 1e-6)
  }
  three <- array(c(19, 3, 4, 2, 1, 5, 3, 14), c(2, 2, 2))
  unanimity <- function(x) {
    chance <- sum(Reduce(`*`, lapply(1:3, function(judge) marginSums(x, judge) / sum(x))))
    1 - (1 - (x[[1]] + x[[8]]) / sum(x)) / (1 - chance)
  }
  expected <- delta_interval(three, unanimity)
  expect_equal(ends(three, agreement = "unanimous"), expected, tolerance = 1e-6)
  expect_identical(perm_kappa(ratings, conf.int = TRUE, method = "asymptotic")$conf.int[[2]], 1)
})

test_that("kappa can keep objects that some judge did not rate", {
  d <- data.frame(a = c(1, 2, 3, NA, 2, 1), b = c(1, 2, 3, 3, NA, NA), c = c(NA, 2, 2, 3, 1, NA))
  rated <- which(!is.na(d[1:5, ]), arr.ind = TRUE)
  values <- as.matrix(d)[rated]
  together <- outer(rated[, 1], rated[, 1], "==")
  null <- enumerate(function(x) sum(together * abs(outer(x, x, "-"))), values, rated[, 2])
  result <- perm_kappa(d, weights = "linear", incomplete = "keep")
  expect_equal(result$estimate[[1]], 1 - null$observed / mean(null$null))
  expect_count(result, as.double(sum(null$null <= null$observed)), as.double(length(null$null)))
  expect_equal(c(result$n, result$n_missing), c(objects = 5, 1))
  text <- as.data.frame(lapply(d, function(x) c("x", "y", "z")[x]))
  expect_same_test(perm_kappa(text, incomplete = "keep"), perm_kappa(d, incomplete = "keep"))
  expect_same_test(perm_kappa(d[1:2], incomplete = "keep"), perm_kappa(d[1:2]))
  expect_refusal(perm_kappa(d, agreement = "unanimous", incomplete = "keep"), "cannot be kept")
})

test_that("correlations have large-sample intervals, unless rows are dependent", {
  ends <- function(...) c(confint(perm_cor(dist ~ speed, cars, ..., method = "asymptotic")))
  expect_equal(ends(), c(cor.test(cars$dist, cars$speed)$conf.int))
  peer <- cor.test(cars$dist, cars$speed, alternative = "greater")
  expect_equal(ends(alternative = "greater"), c(peer$conf.int))
  around <- function(r, error) tanh(atanh(r) + c(-1, 1) * qnorm(0.975) * error)
  rho <- cor(cars, method = "spearman")[[2]]
  expect_equal(ends("spearman"), around(rho, sqrt((1 + rho^2 / 2) / 47)))
  without <- atanh(sapply(1:50, function(row) cor(cars[-row, ])[[2]]))
  expect_equal(ends(studentize = TRUE), around(cor(cars)[[2]], 49 * sd(without) / sqrt(50)))
  expect_equal(ends("kendall"), c(confint(perm_ordinal(dist ~ speed, cars, method = "asymptotic"))))
  expect_refusal(perm_cor(dist ~ speed, cars, "footrule", conf.int = TRUE), "no standard error")
  given <- rbind(50:1)
  expect_refusal(perm_cor(dist ~ speed, cars, conf.int = TRUE, permutations = given), "independent")
})
