test_that("the published fits are matched, and known to be unique or not", {
  for (case in published_cases("residual_mrpp", "regression_agreement")) {
    if (case$options$fit != "lad") next
    fit <- lad(as.formula(case$options$formula), case$data)
    expect_published(case, sum_abs_residuals = fit$objective, sum_distances = fit$objective)
    expect_identical(fit$unique, case$expected$lad_unique, label = case$id)
  }
})

test_that("the objective is that of quantreg, on tied and collinear data", {
  skip_if_not_installed("quantreg")
  set.seed(1)
  for (round in 1:60) {
    size <- sample(c(12, 40, 400), 1)
    values <- sample(c(2, 5, 1e6), 1)
    data <- data.frame(matrix(sample(values, 4 * size, TRUE), size), g = gl(3, 1, size))
    fit <- lad(X1 ~ X2 + X3 + I(X2 - 2 * X3) + g + X4, data)
    plain <- lm(fit$formula, data)
    expect_identical(is.na(coef(fit)), is.na(coef(plain)))
    peer <- suppressWarnings(
      quantreg::rq.fit.br(model.matrix(plain)[, !is.na(coef(plain))], data$X1)
    )
    expect_relative(fit$objective, sum(abs(peer$residuals)), 1e-11)
    expect_gte(sum(residuals(fit) == 0), fit$rank)
    expect_identical(coef(lad(fit$formula, data[sample(size), ])), coef(fit))
  }
})

test_that("a spatial median is found at a data point, and between them", {
  corner <- lad(cbind(c(0, 4, -4), c(0, 1, 1)) ~ 1)
  expect_identical(unname(residuals(corner)[1, ]), c(0, 0))
  expect_relative(corner$objective, 2 * sqrt(17))
  fermat <- lad(cbind(c(-1, 1, 0), c(0, 0, 5)) ~ 1)
  expect_equal(c(coef(fermat)), c(0, 1 / sqrt(3)), tolerance = 1e-9)
  expect_true(corner$unique && fermat$unique)
  expect_false(lad(cbind(1:4, 2 * (1:4)) ~ 1)$unique)
})

test_that("neither the scale nor a gross outlier disturbs the fit", {
  expected <- coef(lad(stack.loss ~ ., stackloss))
  for (unit in c(1e300, 1e-300, pi)) {
    expect_relative(coef(lad(I(stack.loss * unit) ~ ., stackloss)) / unit, expected)
  }
  wild <- transform(stackloss, stack.loss = replace(stack.loss, 4, 1e18))
  expect_relative(coef(lad(stack.loss ~ ., wild)), expected)
})

test_that("degenerate models are fitted", {
  expect_identical(unname(coef(lad(rep(2, 5) ~ I(1:5)))), c(2, 0))
  expect_identical(lad(c(0, 0, 0) ~ 1)$objective, 0)
  expect_identical(lad(c(1, -2) ~ 0)$objective, 3)
  expect_identical(lad(mpg ~ ., mtcars[1:3, ])$rank, 3L)
  expect_identical(lad(cbind(rep(1, 4), rep(2, 4)) ~ 1)$objective, 0)
})

test_that("a predictor far from zero is kept", {
  y <- c(3, 5, 4, 8, 9, 13, 12, 15, 19, 18, 17, 16, 18, 14, 13, 15, 12, 16, 19, 25)
  data <- data.frame(y, time = 1709251200 + 10 * 0:19, step = 0:19, year = 2001:2020, g = gl(2, 1))
  fit <- lad(y ~ time, data)
  expect_equal(fit$objective, 411 / 7)
  expect_equal(coef(fit)[[2]], coef(lad(y ~ step, data))[[2]] / 10)
  expect_equal(predict(fit, data), fitted(fit), tolerance = 1e-6)
  same <- list(
    c(y ~ year + I(year^2) + I(year^3), y ~ poly(step, 3)), c(y ~ g * time, y ~ g * step),
    c(y ~ poly(year, 4, raw = TRUE), y ~ poly(step, 4)), c(y ~ 0 + g + time, y ~ g + step)
  )
  for (formulas in same) {
    expect_equal(lad(formulas[[1]], data)$objective, lad(formulas[[2]], data)$objective)
  }
  last_term <- function(formula) {
    unlist(tail(perm_regression(formula, data, "ols", method = "asymptotic"), 1)[2:5])
  }
  expect_equal(last_term(same[[1]][[1]]), last_term(y ~ step + I(step^2) + I(step^3)))
  expect_equal(last_term(y ~ g * time), last_term(y ~ g * step))
  expect_identical(perm_regression(y ~ g * time, data, "ols", resamples = 9)$df, c(1, 1, 1))
  expect_identical(coef(lad(y ~ year + I(year - 1), data))[[3]], NA_real_)
})
