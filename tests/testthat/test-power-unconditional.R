test_that("parametric power is that of base R, and the published one", {
  peer <- power.t.test(c(5, 5, 20, 20), c(-1, 2), 1.5, strict = TRUE)$power
  expect_relative(power_parametric(c(5, 20), delta = c(-1, 2), sd = 1.5)$power, peer)
  deviation <- sigma(lm(score ~ group, reading))
  expect_equal(
    round(power_parametric(21, 23, 9.954451, deviation, alternative = "greater")$power, 4), 0.7207
  )
  expect_equal(
    power_parametric(8, 8, -1, 1, "normal", alternative = "less")$power, pnorm(2 - qnorm(0.95))
  )
  expect_refusal(power_parametric(1, 1, 1), "three values")
  expect_refusal(power_parametric(2:3, 2:4, 1), "one length")
})

test_that("on normal errors the permutation test has the power of t", {
  set.seed(1)
  result <- power_unconditional(c(15, 30), 20, c(0, 0.5, -1), replications = 3000)
  expect_power(result, power_parametric(c(15, 30), 20, c(0, 0.5, -1))$power, 0.002)
  expect_equal(result$n1, rep(c(15, 30), each = 3))
})

test_that("the named errors have their stated moments", {
  set.seed(2)
  values <- lapply(named_errors, function(draw) draw(1e5))
  deviations <- c(1, 1, 1, sqrt(1 - 2 / pi * 25 / 26), 1)
  expect_relative(vapply(values[1:5], sd, 0), deviations, 0.02)
  expect_relative(
    c(mean(values$skew_normal), IQR(values$cauchy)), c(-5 * sqrt(2 / pi / 26), 2), 0.02
  )
})

test_that("errors may come from a function or a population", {
  power <- function(errors) withr::with_seed(3, power_unconditional(10, 10, 1, errors)$power)
  expect_identical(power(rexp), power("exponential"))
  expect_identical(power(c(0, 0.1)), 1)
  expect_refusal(power(function(n) 1), "n finite numbers")
  expect_refusal(power("gamma"), "errors.*laplace")
})

test_that("any test can be simulated", {
  set.seed(4)
  result <- power_simulate(
    function(delta) rnorm(10, delta), t.test, 600, alpha = c(0.05, 0.2), delta = 0:1
  )
  expected <- power.t.test(10, c(0, 0, 1, 1), 1, c(0.05, 0.2), type = "one.sample", strict = TRUE)
  expect_power(result, expected$power)
  expect_refusal(power_simulate(function() 1, function(x) NA), "one P-value")
  expect_refusal(power_simulate(function() stop("no"), identity), "generate.*failed")
  expect_refusal(power_simulate(1, identity), "`generate` must be a function, not 1")
})
