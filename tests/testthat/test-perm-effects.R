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
