test_that("a term of one column has the estimate and the classical interval of lm()", {
  d <- transform(mtcars, am = factor(am, labels = c("auto", "manual")), vs = factor(vs))
  result <- perm_regression(mpg ~ wt + am, d, "ols", conf.int = TRUE, method = "asymptotic")
  peer <- lm(mpg ~ wt + relevel(am, "manual"), d)
  expect_relative(c(result$estimate, confint(result)), c(coef(peer)[-1], confint(peer)[-1, ]))
  drops <- drop1(peer)
  expect_relative(result$partial_eta_squared, (drops$`Sum of Sq` / drops$RSS)[-1])
  expect_identical(tidy(result)$contrast, c("per unit of wt", "auto - manual"))
  expect_output(print(result), "The estimate for am is auto - manual")

  means <- tapply(d$mpg, d[c("am", "vs")], mean)
  crossed <- perm_regression(mpg ~ am * vs + factor(cyl), d, "ols", method = "asymptotic")
  expect_identical(is.na(crossed$estimate), c(FALSE, FALSE, TRUE, FALSE))
  expect_doubt(confint(crossed, "factor(cyl)"), "one column", "pitman_warning_interval")
  crossed <- perm_regression(mpg ~ am * vs, d, "ols", method = "asymptotic")
  expect_relative(
    crossed$estimate[c(1, 3)], c(-diff(rowMeans(means)), diff(means[2, ] - means[1, ]))
  )
})

test_that("an interval holds the values that its own test accepts", {
  set.seed(1)
  all <- data.frame(z = rnorm(12), x = rnorm(12), y = rnorm(12))
  for (fit in c("ols", "lad")) {
    for (studentize in c(FALSE, TRUE)) {
      test <- function(slope) {
        d <- transform(all[seq_len(if (studentize) 12 else 7), ], y = y - slope * x)
        perm_regression(y ~ z + x, d, fit, "x", studentize = studentize, method = "exact")
      }
      ends <- c(confint(test(0), level = 0.7))
      accepted <- function(share) {
        vapply(ends + c(-share, share) * diff(ends), function(end) test(end)$p.value > 0.3, NA)
      }
      expect_identical(c(accepted(-0.002), accepted(0.002)), c(TRUE, TRUE, FALSE, FALSE))
    }
  }
})

test_that("LAD estimates two groups by their medians, and any quantile as quantreg does", {
  d <- ToothGrowth[c(1:6, 31:38), ]
  medians <- tapply(d$len, d$supp, median)
  expect_equal(perm_regression(len ~ supp, d)$estimate, medians[[1]] - medians[[2]])
  skip_if_not_installed("quantreg")
  set.seed(2)
  d <- data.frame(z = rnorm(41), x = rnorm(41), y = rnorm(41), s = gl(3, 1, 41))
  for (tau in c(0.1, 0.3, 0.85)) {
    peer <- function(formula) quantreg::rq(formula, tau, d)
    fit <- lad(y ~ z + x, d, tau = tau)
    expect_relative(c(coef(fit), fit$objective), c(coef(peer(y ~ z + x)), 2 * peer(y ~ z + x)$rho))
    result <- perm_regression(y ~ z + x, d, terms = "x", strata = ~s, tau = tau, resamples = 9)
    full <- peer(y ~ s + z + x)
    expect_relative(
      c(result$estimate, result$statistic),
      c(coef(full)[["x"]], (peer(y ~ s + z)$rho / full$rho - 1) * 36)
    )
  }
  expect_output(print(fit), "tau = 0.85")
  ends <- confint(fit, "x", resamples = 199)
  expect_true(ends[[1]] < coef(fit)[["x"]] && coef(fit)[["x"]] < ends[[2]])
})

test_that("a test of a quantile counts the fall in its loss", {
  y <- c(1.1, 2.3, 2.6, 0.4, 3.5, 2.9, 7.2, 3.8, 0.9)
  group <- gl(2, 5, 9)
  loss <- function(y) min(vapply(y, function(at) sum((y - at) * (0.7 - (y < at))), 0))
  all <- enumerate(function(labels) sum(tapply(y, labels, loss)), group)
  expect_equal(perm_regression(y ~ group, tau = 0.7)$p.value, mean(all$null <= all$observed + 1e-9))
})

test_that("what cannot be fitted so is refused", {
  expect_refusal(perm_regression(dist ~ speed, cars, "ols", tau = 0.9), "no `tau`")
  expect_refusal(lad(dist ~ speed, cars, tau = 1), "between 0 and 1")
  expect_refusal(lad(cbind(dist, speed) ~ 1, cars, tau = 0.2), "single response")
  expect_refusal(perm_regression(cbind(mpg, hp) ~ wt, mtcars, studentize = TRUE), "single response")
  expect_refusal(perm_regression(mpg ~ wt, mtcars, studentize = TRUE, permute = "term"), "permute")
})

test_that("a table of an earlier release can be bound to a new one", {
  old <- readRDS(test_path("released", "1", "results.rds"))$models_lad
  bound <- rbind(old, perm_regression(dist ~ speed, cars, resamples = 9))
  expect_identical(is.na(bound$estimate), c(TRUE, TRUE, FALSE))
  expect_length(summary(bound), 3)
})
