f_tests <- function(...) perm_regression(..., fit = "ols", method = "asymptotic")

test_that("the F tests of the eight designs are the published ones", {
  for (case in published_cases("anova_f")) {
    if (!startsWith(case$id, "4.")) next
    error <- case$options$error_term
    units <- if (error != "Residuals") interaction(case$data[strsplit(error, ":")[[1]]])
    result <- f_tests(
      as.formula(case$options$formula), case$data, terms = case$options$term, units = units
    )
    expect_published(case, F = result$statistic, p_value = result$p.value)
  }
  case <- published_case("4.2.3")
  result <- f_tests(y ~ cbind(x1, x2), case$data)
  expect_published(case, F = result$statistic, p_value = result$p.value)
})

test_that("main effects are tested under sum-to-zero coding, whatever the option", {
  data <- warpbreaks[-c(1:4, 30), ]
  coded <- lm(
    breaks ~ wool * tension, data, contrasts = list(wool = contr.sum, tension = contr.sum)
  )
  peer <- drop1(coded, ~ wool * tension, test = "F")[-1, ]
  withr::local_options(contrasts = c("contr.SAS", "contr.poly"))
  result <- f_tests(breaks ~ wool * tension, data)
  expect_identical(result$term, rownames(peer))
  expect_relative(c(result$df, result$statistic), c(peer$Df, peer$`F value`))
})

test_that("with one factor, least squares gives the permutation analysis of variance", {
  data <- PlantGrowth[c(1:4, 11:14, 21:24), ]
  expected <- perm_anova(weight ~ group, data)$p.value
  for (permute in c("residuals", "term")) {
    expect_equal(perm_regression(weight ~ group, data, "ols", permute = permute)$p.value, expected)
  }
  blocked <- perm_regression(extra ~ ID + group, sleep, "ols", strata = ~ID)
  expect_equal(blocked$p.value, c(NA, perm_paired(extra ~ group | ID, sleep)$p.value))
})

test_that("Freedman and Lane's scheme agrees with refitting by lm()", {
  data <- mtcars[1:6, ]
  residuals <- residuals(lm(mpg ~ wt, data))
  f <- function(order) anova(lm(residuals[order] ~ wt + qsec, data))$`F value`[[2]]
  null <- apply(distinct_orders(1:6), 1, f)
  result <- perm_regression(mpg ~ wt + qsec, data, "ols", terms = "qsec")
  expect_equal(result$p.value, mean(null >= f(1:6) - 1e-9))
})

test_that("a LAD test of one factor counts the deviations from medians", {
  y <- c(1.1, 2.3, 2.3, 0.4, 3.5, 2.9, 7.2, 3.5, 0.9)
  group <- gl(3, 3)
  all <- enumerate(function(labels) sum(abs(y - ave(y, labels, FUN = median))), group)
  result <- perm_regression(y ~ group)
  expect_equal(result$p.value, mean(all$null <= all$observed + 1e-9))
  expect_equal(result$statistic, (sum(abs(y - median(y))) / all$observed - 1) * 6 / 2)
  expect_equal(perm_regression(cbind(3 * y, 4 * y) ~ group)$p.value, result$p.value)
})

test_that("draws depend on the seed, and not on threads or the order of the rows", {
  draw <- function(data, threads) {
    set.seed(1)
    perm_regression(mpg ~ wt + qsec + am, data, resamples = 2999, control = perm_control(threads))
  }
  expect_identical(draw(mtcars[32:1, ], 1), draw(mtcars, 2))
})

test_that("a perfect fit, or no variation, is no failure", {
  x <- c(1, 2, 4, 8, 9)
  for (fit in c("lad", "ols")) {
    expect_equal(
      perm_regression(I(x / 3) ~ x, fit = fit)[3:4], data.frame(statistic = Inf, p.value = 1 / 120)
    )
    expect_identical(untested(perm_regression(rep(0.1, 5) ~ x, fit = fit))$p.value, 1)
  }
})

test_that("what cannot be tested is named", {
  expect_warning(
    aliased <- f_tests(dist ~ speed + I(2 * speed), cars), class = "pitman_warning_untested"
  )
  expect_relative(aliased$statistic[[1]], anova(lm(dist ~ speed, cars))$`F value`[[1]])
  expect_identical(aliased$p.value[[2]], NA_real_)
  expect_warning(f_tests(uptake ~ Type, CO2, strata = ~Plant), "does not vary")
  expect_refusal(f_tests(extra ~ group * ID, sleep), "coefficient for each observation")
  expect_refusal(f_tests(extra ~ 1, sleep), "no terms")
  expect_refusal(f_tests(extra ~ group, sleep, terms = "ID"), "must name terms")
  expect_refusal(perm_regression(extra ~ group, sleep, method = "asymptotic"), "method")
})
