test_that("the efficiencies of the rank-sum test follow from the densities", {
  densities <- list(
    normal = dnorm, uniform = dunif, logistic = dlogis, laplace = function(x) dexp(abs(x)) / 2,
    exponential = dexp
  )
  expect_equal(relative_efficiency(names(densities)), sapply(densities, relative_efficiency))
  expect_identical(
    round(relative_efficiency(c("normal", "cauchy")), 3), c(normal = 0.955, cauchy = Inf)
  )
  expect_refusal(relative_efficiency(dcauchy), "Cannot integrate")
  expect_refusal(relative_efficiency(dnorm, mean = 500), "mass near 0")
  expect_refusal(relative_efficiency("gamma"), "density function")
})
