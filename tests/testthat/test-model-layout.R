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

test_that("absorbing the effects of strata gives the test that has a column for each", {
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
      expect_equal(test(formula, strata = ~unit), dense, tolerance = 1e-6)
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

test_that("strata are in the model whether or not the formula repeats them", {
  set.seed(2)
  d <- data.frame(b = gl(3, 4), z = rnorm(12), x = rnorm(12) + rep(1:3, each = 4))
  d$y <- d$z + 4 * rep(1:3, each = 4) + rnorm(12)
  for (fit in c("ols", "lad")) {
    for (response in list(quote(y), quote(cbind(y, z^2)))) {
      test <- function(terms) {
        formula <- stats::reformulate(terms, response)
        as.data.frame(perm_regression(formula, d[-(1:2), ], fit, "x", ~b))
      }
      expect_equal(test(c("z", "x")), test(c("b", "z", "x")), tolerance = 1e-6)
    }
  }
  result <- perm_regression(y ~ z + x, d, "ols", "x", ~b, method = "asymptotic")
  expect_relative(result$p.value, last_f(y ~ b + z + x, d))
})

test_that("strata of one make-up leave a factor its draws", {
  d <- expand.grid(g = gl(3, 1), copy = 1:2, b = gl(7, 1))
  d$y <- sin(seq_len(42)^2)
  count <- function(formula) {
    set.seed(1)
    tidy(perm_regression(formula, d, "ols", "g", ~b, method = "resample", resamples = 999))$count
  }
  # This is the count of pitman 0.1.0, which left the strata out of the model.
  expect_identical(count(y ~ g), 473)
})

test_that("a LAD test that permutes residuals within units keeps each in its unit", {
  d <- expand.grid(g = gl(3, 1), s = gl(4, 1))
  d$y <- c(1.2, 3.4, 2.9, 7.7, 9.1, 6.2, 4.4, 5.9, 5.3, 0.1, 2.5, 1.7)
  test <- function(permute) perm_regression(y ~ g, d, units = ~s, permute = permute)$p.value
  expect_equal(test("residuals"), test("term"))
})
