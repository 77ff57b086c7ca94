mixture <- function(...) perm_varcomp(..., test = "mixture")

test_that("the random intercept may stand anywhere in the formula", {
  expected <- mixture(extra ~ group, sleep, ID)
  for (formula in c(
    extra ~ group + (1 | ID), extra ~ (1 | ID) + group, extra ~ (1 | ID) - 1 + group
  )) {
    expect_equal(mixture(formula, sleep)$statistic, expected$statistic)
  }
})

test_that("a fit of lme4 or nlme gives the test of its data", {
  skip_if_not_installed("lme4")
  skip_if_not_installed("nlme")
  data <- transform(sleep, extra = replace(extra, 3, NA), shift = 1:20 / 10)
  expected <- mixture(I(extra - shift) ~ group, data, ID, subset = ID != 1)
  fits <- list(
    lme4::lmer(extra ~ group + offset(shift) + (1 | ID), data, subset = ID != 1),
    nlme::lme(I(extra - shift) ~ group, data, ~ 1 | ID, subset = ID != 1, na.action = na.omit)
  )
  for (fit in fits) {
    expect_equal(
      mixture(fit)[c("statistic", "n", "n_missing")], expected[c("statistic", "n", "n_missing")]
    )
  }
  expect_refusal(mixture(fits[[1]], data), "its own")
  expect_refusal(
    mixture(lme4::lmer(Reaction ~ (Days | Subject), lme4::sleepstudy)), "random slopes"
  )
  expect_refusal(
    mixture(nlme::lme(extra ~ 1, sleep, ~ 1 | ID, weights = nlme::varIdent(form = ~ 1 | group))),
    "weights"
  )
})

test_that("any other structure is refused", {
  others <- c(extra ~ (group | ID), extra ~ (1 | ID) + (1 | group), extra ~ (1 | group / ID))
  for (formula in others) expect_refusal(mixture(formula, sleep), "random intercept (for|to test)")
  expect_refusal(mixture(extra ~ (1 | ID), sleep, group), "given once")
  expect_refusal(mixture(extra ~ group, sleep), "cluster.*needed")
})

test_that("a fitted model serves the default test too", {
  skip_if_not_installed("lme4")
  fit <- lme4::lmer(extra ~ group + (1 | ID), sleep)
  test <- function(...) withr::with_seed(1, perm_varcomp(..., resamples = 999, method = "resample"))
  expect_same_test(test(fit), test(extra ~ group + (1 | ID), sleep))
})
