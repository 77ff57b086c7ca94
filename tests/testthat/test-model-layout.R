test_that("each term of a split plot is tested in its own stratum", {
  data <- transform(CO2, conc = factor(conc), Plant = as.character(Plant))
  strata <- summary(aov(uptake ~ Type * conc + Error(Plant), data))
  expected <- na.omit(unlist(lapply(strata, function(stratum) stratum[[1]]$`F value`)))
  result <- perm_regression(uptake ~ Type * conc, data, "ols", units = ~Plant, resamples = 99)
  expect_relative(result$statistic, c(expected))
  expect_identical(result$permuted, c("whole units", rep("rows within units", 2)))
  means <- aggregate(uptake ~ Type + Plant, data, mean)
  expect_equal(result$p.value[[1]], perm_anova(uptake ~ Type, means)$p.value)
  named <- perm_regression(uptake ~ Plant + Type * conc, data, "ols", "Type", units = ~Plant)
  expect_equal(as.data.frame(named), as.data.frame(result)[1, ])
})

test_that("whole units are permuted within strata, and may differ in size", {
  data <- data.frame(
    block = gl(4, 6), dose = gl(2, 3, 24), y = sin(1:24) + rep(0:1, each = 3)
  )[-1, ]
  result <- perm_regression(y ~ block + dose, data, "ols", "dose", ~block, ~ block:dose)
  means <- aggregate(y ~ block + dose, data, mean)
  expect_equal(result$p.value, perm_paired(y ~ dose | block, means)$p.value)
  expect_refusal(perm_regression(y ~ dose, data, strata = ~block, units = ~dose), "block:plot")
})

test_that("a nested factor may have its own labels, or start anew", {
  data <- book_data$table_4_12
  expected <- anova(lm(y ~ A + B, data))$`F value`[1:2]
  for (formula in c(y ~ A + B, y ~ A / B, y ~ A / position)) {
    expect_relative(
      perm_regression(formula, data, "ols", method = "asymptotic")$statistic, expected
    )
  }
})

test_that("absorbing the units' effects gives the test that has a column for each", {
  set.seed(1)
  unit <- factor(rep(1:4, c(3, 2, 4, 3)))
  data <- data.frame(
    y = sample(5, 12, TRUE) / 10 + 1e8 * as.integer(unit), x = sample(3, 12, TRUE), z = rnorm(12),
    size = poly(as.integer(unit), 2), unit
  )
  for (formula in c(y ~ x + size.1, y ~ x + z)) {
    for (way in list(c("ols", "residuals"), c("ols", "term"), c("lad", "term"))) {
      test <- function(formula, ...) {
        result <- perm_regression(formula, data, way[[1]], "x", ..., permute = way[[2]])
        as.data.frame(result)[c("df", "statistic", "p.value", "df_residual", "p_method")]
      }
      dense <- test(update(formula, ~ unit + .), strata = ~unit)
      expect_identical(dense$p_method, "exact")
      expect_equal(test(formula, units = ~unit), dense, tolerance = 1e-6)
    }
  }
  expect_refusal(perm_regression(c(1, 2, 5) ~ c(1, 2, 1), NULL, "ols", units = c(1, 1, 2)), "none")
})

test_that("a LAD test of several responses within units has a column for each", {
  test <- function(formula, ...) perm_regression(formula, trial, terms = "g", ...)$p.value
  expect_equal(
    test(cbind(y, x) ~ g, units = ~pair), test(cbind(y, x) ~ pair + g, strata = ~pair)
  )
})
