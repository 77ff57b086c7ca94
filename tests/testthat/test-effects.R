test_that("the book's effect sizes are reproduced", {
  for (case in published_cases("effect_sizes")) {
    do.call(expect_published, c(list(case), effect_sizes(y ~ group, case$data)))
    null <- perm_distribution(perm_anova(y ~ group, case$data))
    explained <- (null$value - 1) * (length(unique(case$data$group)) - 1)
    mean_omega <- sum(null$probability * explained / (explained + nrow(case$data)))
    expect_equal(mean_omega, case$expected$omega_squared_null_mean, tolerance = 1e-7)
  }
  for (case in published_cases("hedges_correction")) {
    count <- case$options$df + 2
    sizes <- effect_sizes(sqrt(1:count), 1:count > 4)
    expect_published(case, exact = sizes$hedges_g_unbiased / sizes$hedges_g)
  }
})

test_that("an effect size of 0/0 is NA", {
  expect_true(all(vapply(effect_sizes(rep(1, 6), gl(2, 3)), identical, NA, NA_real_)))
})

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
