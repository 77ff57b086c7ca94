test_that("model_parameters() reads every test", {
  skip_if_not_installed("parameters")
  for (result in lapply(every_test, run_on, trial)) {
    found <- parameters::model_parameters(result)
    expect_identical(found$p, result$p.value)
    figures <- unlist(Filter(is.numeric, found))
    expect_true(all(c(result$statistic, na.omit(result$estimate[1])) %in% figures))
    expect_output(print(found), " p")
  }
})

test_that("its columns are those that it gives for base R's tests", {
  skip_if_not_installed("parameters")
  same <- function(ours, theirs, columns) {
    both <- lapply(list(ours, theirs), function(test) parameters::model_parameters(test))
    expect_equal(unlist(both[[1]][columns]), unlist(both[[2]][columns]))
  }
  x <- sleep$extra[1:10]
  y <- sleep$extra[11:20]
  same(
    perm_paired(x, y, conf.int = TRUE, method = "asymptotic"), t.test(x, y, paired = TRUE),
    c("Difference", "CI", "CI_low", "CI_high", "t", "df_error", "p")
  )
  same(
    perm_anova(weight ~ group, PlantGrowth, method = "asymptotic"),
    oneway.test(weight ~ group, PlantGrowth, var.equal = TRUE), c("F", "df", "df_error", "p")
  )
  same(perm_cor(x, y, method = "asymptotic"), cor.test(x, y), c("r", "t", "df_error", "p"))
})

test_that("it reads fits and power too", {
  skip_if_not_installed("parameters")
  fit <- lad(y ~ x, trial[1:6, ])
  found <- parameters::model_parameters(fit, ci = 0.8)
  expect_identical(found$Coefficient, unname(coef(fit)))
  expect_identical(found$CI_high, unname(confint(fit, level = 0.8)[, 2]))
  power <- power_parametric(10, delta = 1:2)
  expect_identical(parameters::model_parameters(power)$Power, power$power)
})
