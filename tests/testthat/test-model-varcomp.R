clustered <- function(sizes, deviation) {
  g <- factor(rep(seq_along(sizes), sizes))
  data <- data.frame(g, x = rnorm(length(g)), z = rnorm(length(sizes))[g])
  transform(data, y = data$x + deviation * rnorm(length(sizes))[g] + rnorm(length(g)))
}

test_that("a variance at or near zero is found, and tested exactly", {
  g <- gl(3, 3)
  inside <- c(1, 3, 5, 3, 5, 7, 4, 6, 8)
  result <- perm_varcomp(inside ~ 1, cluster = g)
  expect_count(result, 462, 1680)
  expect_equal(unname(c(result$statistic, result$estimate)), c(7 / 4, 1, 4), tolerance = 1e-6)
  expect_count(perm_varcomp(inside ~ (1 | g), test = "rlrt"), 462, 1680)
  edge <- c(1, 5, 9, 2, 6, 8, 3, 4, 10)
  result <- perm_varcomp(edge ~ (1 | g))
  expect_count(result, 1668, 1680)
  expect_equal(unname(c(result$statistic, result$estimate)), c(3 / 119, 0, 10))
  for (test in c("lrt", "rlrt", "bootstrap", "finite_sample", "mixture")) {
    result <- perm_varcomp(edge ~ (1 | g), test = test, resamples = 99)
    expect_identical(unname(c(result$statistic, result$p.value)), c(0, 1))
  }
})

test_that("the likelihoods are those of lme4, at the boundary too", {
  skip_if_not_installed("lme4")
  set.seed(1)
  at_zero <- 0
  for (deviation in rep(c(0, 0, 0.5, 30), 3)) {
    data <- clustered(sample(8, 7, replace = TRUE) + c(2, rep(0, 6)), deviation)
    for (restricted in c(FALSE, TRUE)) {
      peer <- suppressMessages(lme4::lmer(y ~ x + z + (1 | g), data, REML = restricted))
      result <- perm_varcomp(y ~ x + z, data, g, if (restricted) "rlrt" else "lrt", resamples = 1)
      null <- logLik(lm(y ~ x + z, data), REML = restricted)
      expect_equal(result$log_likelihood, c(logLik(peer)), tolerance = 1e-7)
      expect_equal(result$statistic[[1]], 2 * (result$log_likelihood - c(null)), tolerance = 1e-7)
      expect_equal(
        unname(result$estimate), as.data.frame(lme4::VarCorr(peer))$vcov, tolerance = 1e-3
      )
      at_zero <- at_zero + (result$estimate[[1]] == 0)
    }
  }
  expect_gt(at_zero, 3)
})

test_that("the permuted ratio agrees with a search of the plain likelihood", {
  set.seed(2)
  data <- clustered(c(1, 2, 3), 3)
  design <- cbind(1, data$x)
  ratio <- function(labels) {
    deviance <- function(ratio) {
      root <- t(chol(diag(6) + ratio * outer(labels, labels, "==")))
      fit <- lm.fit(forwardsolve(root, design), forwardsolve(root, data$y))
      6 * log(sum(fit$residuals^2)) + 2 * sum(log(diag(root)))
    }
    logs <- seq(-5, 12, 0.25)
    best <- logs[[which.min(vapply(exp(logs), deviance, 0))]]
    least <- optimize(function(log) deviance(exp(log)), best + c(-0.25, 0.25), tol = 1e-9)$objective
    round(max(deviance(0) - least, 0), 8)
  }
  all <- enumerate(ratio, data$g)
  result <- perm_varcomp(y ~ x, data, g, "lrt")
  expect_equal(result$statistic[[1]], all$observed, tolerance = 1e-7)
  expect_count(result, sum(all$null >= all$observed - 1e-9), 60)
})

test_that("in a balanced layout the simulated tests are the F test", {
  set.seed(3)
  for (sizes in list(rep(4, 6), c(2, 2), rep(30, 3))) {
    data <- transform(clustered(sizes, 0), y = y + as.integer(g) * 6 / sum(sizes))
    expected <- anova(lm(y ~ g, data))$`Pr(>F)`[[1]]
    for (test in c("bootstrap", "finite_sample")) {
      result <- perm_varcomp(y ~ 1, data, g, test, resamples = 19999)
      expect_within_error(result, if (result$statistic > 0) expected else 1)
    }
  }
})

test_that("with covariates the simulated null is that of normal responses", {
  set.seed(4)
  data <- clustered(c(1, 2, 2, 4), 2)
  test <- function(data, ...) perm_varcomp(y ~ x + z, data, g, ...)
  null <- replicate(300, test(transform(data, y = rnorm(9)), "mixture")$statistic)
  simulated <- perm_distribution(test(data, "bootstrap", resamples = 9999))
  for (cutoff in c(1e-6, 1)) {
    share <- sum(simulated$probability[simulated$value > cutoff])
    expect_lt(abs(mean(null > cutoff) - share), 4 * sqrt(share * (1 - share) / 290))
  }
})

test_that("the residual test is an analysis of variance, and the mixture half a chi-squared", {
  data <- transform(npk[1:12, ], residual = residuals(lm(yield ~ N, npk[1:12, ])))
  expect_equal(
    perm_varcomp(yield ~ N, data, block)$p.value, perm_anova(residual ~ block, data)$p.value
  )
  mixture <- perm_varcomp(extra ~ group, sleep, ID, "mixture")
  expect_relative(mixture$p.value, pchisq(mixture$statistic, 1, lower.tail = FALSE) / 2)
  expect_refusal(perm_varcomp(extra ~ group, sleep, ID, "bootstrap", method = "exact"), "method")
})

test_that("data that say nothing of one variance are handled", {
  g <- gl(3, 2)
  expect_identical(untested(perm_varcomp(rep(1, 6) ~ (1 | g), test = "lrt"))$p.value, 1)
  apart <- perm_varcomp(c(1, 1, 2, 2, 7, 7) ~ (1 | g), test = "rlrt")
  expect_count(apart, 6, 90)
  expect_identical(apart$statistic[[1]], Inf)
  expect_refusal(perm_varcomp(extra ~ ID + (1 | ID), sleep), "already tell the clusters apart")
  expect_refusal(perm_varcomp(extra ~ 1, sleep, 1:20), "within the clusters")
})

test_that("residuals that tie on paper tie in any unit and at any origin", {
  z <- c(12, 5, 10, 8, 1, 7, 0, 3, 10)
  g <- rep(1:3, 3)
  x <- c(0, 0, 0, 0, 0, 1, 1, 1, 1)
  counts <- function(z, x) {
    c(
      perm_varcomp(z ~ (1 | g))$count, perm_varcomp(z ~ x + (1 | g))$count,
      perm_residuals(z ~ x, group = g)$count, perm_residuals(z ~ x, group = g, fit = "ols")$count
    )
  }
  expect_identical(counts(z, x)[[1]], perm_anova(z, g)$count)
  expect_identical(counts(1000 + z / 3, x), counts(z, x))
  expect_identical(counts(1e6 + z * pi, 50 + x / 3), counts(z, x))
})
