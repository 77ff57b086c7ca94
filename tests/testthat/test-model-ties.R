set.seed(1)
ratings <- data.frame(z = sample(5, 120, TRUE), x = gl(2, 60))
ratings$y <- rated(1 + 0.5 * ratings$z + 0.6 * (ratings$x == 1) + rnorm(120, sd = 0.7))

test_that("LAD on ratings tests the scores of Huber's fit", {
  huber <- function(formula) {
    columns <- model.matrix(formula, ratings)
    fit <- qr.solve(columns, ratings$y)
    bend <- 1
    for (turn in 1:2000) {
      scores <- pmin(pmax(ratings$y - columns %*% fit, -bend), bend)
      fit <- fit + qr.solve(columns, scores)
      bend <- max(0.5, sqrt(mean(scores^2) * 3 / 2))
    }
    c(scores)
  }
  result <- expect_silent(perm_regression(y ~ z + x, ratings, terms = "x", resamples = 999))
  expect_relative(result$statistic, anova(lm(huber(y ~ z) ~ z + x, ratings))$`F value`[[2]], 1e-6)
  expect_lt(result$p.value, 0.05)
  expect_equal(result$estimate, -coef(lm(y ~ z + x, ratings))[[3]], tolerance = 0.2)
  expect_output(print(result), "smoothed for x.*score F")
})

test_that("an exact LAD test of ratings stays, and points to least squares", {
  result <- expect_doubt(
    perm_regression(y ~ x, ratings, resamples = 99), "OLS", "pitman_warning_ties"
  )
  expect_named(summary(result)$x$statistic, "ratio")
  expect_doubt(confint(lad(y ~ z, ratings), resamples = 99), "too short", "pitman_warning_ties")
  expect_silent(perm_regression(breaks ~ wool * tension, warpbreaks, resamples = 9))
})
