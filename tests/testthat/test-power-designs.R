# Each power is checked against the plain simulation: make a data set, and run its test.

test_that("one sample and pairs have the power of their tests", {
  skip_on_cran()
  set.seed(1)
  differences <- with(sleep, extra[1:10] - extra[11:20])
  errors <- differences - mean(differences)
  tests <- list(mean = perm_paired, wilcoxon = perm_wilcoxon, median = perm_sign)
  for (statistic in names(tests)) {
    result <- power_conditional(
      extra ~ group | ID, sleep, 0.8, statistic = statistic, paired = TRUE, resamples = 1999
    )
    expect_nested(
      result, function() errors * sample(c(-1, 1), 10, TRUE) + 0.8,
      function(d) tests[[statistic]](d)$p.value
    )
  }
  same <- function(...) withr::with_seed(1, power_conditional(..., delta = 0.8))
  expect_identical(same(differences), same(sleep$extra[1:10], sleep$extra[11:20], paired = TRUE))
  expect_power(
    power_unconditional(20, delta = 0.5, paired = TRUE, replications = 4000),
    power.t.test(20, 0.5, type = "paired", strict = TRUE)$power
  )
  expect_nested(
    power_unconditional(
      15, delta = 0.5, errors = "exponential", groups = 1, alternative = "greater"
    ),
    function() rexp(15) - 0.5, function(d) drawn(perm_paired, d, alternative = "greater")
  )
})

test_that("several groups have the power of their tests", {
  skip_on_cran()
  set.seed(2)
  errors <- residuals(lm(weight ~ group, PlantGrowth))
  pattern <- c(0, 0.3, 0.7)
  for (test in list(c(mean = perm_anova), c(wilcoxon = perm_kruskal))) {
    expect_nested(
      power_conditional(
        weight ~ group, PlantGrowth, pattern, statistic = names(test), resamples = 199
      ),
      function() sample(errors) + pattern[PlantGrowth$group],
      function(y) drawn(test[[1]], y, PlantGrowth$group)
    )
  }
  result <- power_unconditional(
    c(8, 15), delta = list(c(0, 0.5, 1), c(0, 0, 0)), replications = 3000
  )
  peer <- function(n) power.anova.test(3, n, var(c(0, 0.5, 1)), 1)$power
  expect_power(result, c(peer(8), 0.05, peer(15), 0.05))
  expect_identical(result$pattern[1:2], c("0, 0.5, 1", "0, 0, 0"))
  # With 1680 arrangements this test is exact.
  expect_nested(
    power_unconditional(3, delta = c(0, 1, 3), groups = 3, resamples = 1999),
    function() rnorm(9) + rep(c(0, 1, 3), each = 3), function(y) perm_anova(y, gl(3, 3))$p.value
  )
  named <- c(trt2 = 0.7, ctrl = 0, trt1 = 0.3)
  expect_warning(result <- power_conditional(weight ~ group, PlantGrowth, named), "by name")
  expect_identical(result$pattern, "0, 0.3, 0.7")
})

test_that("several responses have the power of their tests", {
  skip_on_cran()
  set.seed(3)
  cars <- mtcars[order(mtcars$gear), ]
  errors <- function(group) unname(residuals(lm(cbind(mpg, qsec) ~ factor(group), cars)))
  two <- errors(cars$am)
  expect_nested(
    power_conditional(cbind(mpg, qsec) ~ am, cars, c(3, -0.3), resamples = 199),
    function() two[sample(32), ] + outer(cars$am == 0, c(3, -0.3)),
    function(y) drawn(perm_manova, y, cars$am)
  )
  three <- errors(cars$gear)
  pattern <- rbind(c(0, 0), c(3, 0), c(0, 1))
  expect_nested(
    power_conditional(cbind(mpg, qsec) ~ gear, cars, pattern, resamples = 199),
    function() three[sample(32), ] + pattern[cars$gear - 2, ],
    function(y) drawn(perm_manova, y, cars$gear)
  )
  # Hotelling's test of one sample of 20 has F on 2 and 18 degrees of freedom.
  shift <- 20 * c(c(0.5, 0) %*% solve(matrix(c(1, 0.6, 0.6, 1), 2), c(0.5, 0)))
  expect_power(
    power_unconditional(20, delta = c(0.5, 0), groups = 1, responses = 2, correlation = 0.6),
    pf(qf(0.95, 2, 18), 2, 18, shift, lower.tail = FALSE), 0.005
  )
})

test_that("a pilot gives the power of other sizes", {
  set.seed(4)
  errors <- with(reading, score - ave(score, group))
  result <- power_conditional(score ~ group, reading, 14, n1 = c(7, 60), n2 = c(13, 40))
  expect_identical(c(result$n1, result$n2), c(7, 60, 13, 40))
  expect_nested(
    result[1, ], function() sample(errors, 20) + rep(c(14, 0), c(7, 13)),
    function(y) drawn(perm_location, y[1:7], y[8:20])
  )
  expect_gt(result$power[[2]], 0.98)
})

test_that("equivalence has the power of its test", {
  skip_on_cran()
  set.seed(5)
  for (margin in list(c(-0.9, 0.8), c(-0.5, Inf))) {
    expect_nested(
      power_unconditional(20, delta = 0.1, margin = margin, resamples = 199), function() rnorm(40),
      function(y) drawn(perm_equivalence, y[1:20] + 0.1, y[21:40], margin)
    )
  }
  expect_nested(
    power_unconditional(
      10, delta = 0, statistic = "wilcoxon", paired = TRUE, margin = 0.9, resamples = 1999
    ),
    function() rnorm(10), function(d) perm_equivalence(d, margin = 0.9, statistic = "wil")$p.value
  )
})

test_that("ranked sets are read as they come, and have the power of their tests", {
  skip_on_cran()
  set.seed(6)
  samples <- replicate(3, rss_sample("normal", 4, 3), simplify = FALSE)
  long <- data.frame(y = unlist(samples), g = gl(3, 12), rank = gl(3, 4, 36))
  same <- function(...) withr::with_seed(1, power_conditional(...))
  expect_identical(same(samples[[1]], samples[[2]], 0.7), same(y ~ g | rank, long[1:24, ], 0.7))
  expect_identical(same(samples, delta = c(0, 0, 1)), same(y ~ g | rank, long, c(0, 0, 1)))
  larger <- same(samples[[1]], samples[[2]], 0.5, n1 = c(12, 36))
  expect_gt(diff(larger$power), 0.2)
  expect_refusal(same(samples[[1]], samples[[2]], 0.7, n1 = 10), "multiples")

  two <- function(stages = 1) {
    replicate(2, rss_sample("normal", 4, 3, stages = stages), simplify = FALSE)
  }
  expect_nested(
    power_rss(4, 3, 0.6, stages = 2, resamples = 199), function() two(stages = 2),
    function(d) drawn(perm_rss, d[[1]] + 0.6, d[[2]])
  )
  expect_nested(
    power_rss(4, 3, 0.7, paired = TRUE, resamples = 199), two,
    function(d) drawn(perm_rss, d[[1]] + 0.7, d[[2]], paired = TRUE)
  )
  expect_nested(
    power_rss(4, 3, c(0, 0, 0.7), groups = 3, resamples = 199),
    function() c(two(), list(rss_sample("normal", 4, 3) + 0.7)), function(d) drawn(perm_rss, d)
  )
})

test_that("sizes without a pilot are those of the formulas", {
  z <- qnorm(0.975) + qnorm(0.8)
  expect_identical(sample_size(delta = 10, sd = 15, method = "normal")$n1, ceiling(2 * (1.5 * z)^2))
  expect_identical(sample_size(delta = 10, sd = 15, paired = TRUE)$n1, ceiling((1.5 * z)^2))
  expect_identical(sample_size(probability = 0.7)$n2, ceiling(z^2 / 6 / 0.2^2))
  expect_identical(sample_size(probability = 0.7, groups = 1)$n1, ceiling(z^2 / 3 / 0.2^2))
  expect_identical(
    sample_size(sd = 2, margin = 1)$n1, ceiling(8 * (qnorm(0.95) + qnorm(0.9))^2)
  )
  expect_identical(
    sample_size(sd = 2, margin = c(-1, Inf))$n1, ceiling(8 * (qnorm(0.95) + qnorm(0.8))^2)
  )
  # Cohen's table gives 9.63 as the noncentrality for 80% power on 2 degrees of freedom.
  expect_identical(sample_size(delta = c(0, 1, 2), sd = 4, groups = 3)$n1, ceiling(9.635 * 8))
  samples <- split(reading$score, reading$group)
  chance <- pnorm(diff(-sapply(samples, mean)) / sqrt(sum(sapply(samples, var))))
  expect_identical(
    sample_size(score ~ group, reading, method = "noether", estimator = "simonoff")$n1,
    sample_size(probability = chance)$n1
  )
})

test_that("a search finds about the size of the classical test, in every design", {
  skip_on_cran()
  set.seed(7)
  near <- function(result, n) expect_equal(result$n1, n, tolerance = 0.12)
  near(
    sample_size(delta = 0.5, errors = "normal", paired = TRUE),
    power.t.test(NULL, 0.5, power = 0.8, type = "paired")$n
  )
  within <- sigma(lm(weight ~ group, PlantGrowth))^2
  near(
    sample_size(weight ~ group, PlantGrowth, c(0, 0.2, 0.4)),
    power.anova.test(3, NULL, 0.04, within, power = 0.8)$n
  )
  near(sample_size(errors = "uniform", margin = 0.6), sample_size(sd = 1, margin = 0.6)$n1)
  size <- function(...) sample_size(cbind(mpg, qsec) ~ am, mtcars, c(2, 0), ...)
  near(size(), size(method = "normal")$n1)
})

test_that("a new population changes the effect by its mean and its spread", {
  change <- (1 + 2 / 10) / 1.5
  expect_equal(
    adjust_sample_size(20, 14, 10, mean_change = 2, sd_ratio = 1.5),
    adjust_sample_size(20, 14, 10, change)
  )
  same <- function(...) {
    withr::with_seed(1, generalizability(c(14, 9, 16), c(1, 5, 3), ..., alpha = 0.2))
  }
  expect_equal(same(mean_change = 2, sd_ratio = 1.5), same(change))
  expect_identical(
    generalizability(weight ~ group, PlantGrowth, 1:2)$delta,
    1:2 * reproducibility(weight ~ group, PlantGrowth)$delta
  )
})

test_that("a design that makes no sense, or a power that cannot be reached, is refused", {
  plants <- function(...) power_conditional(weight ~ group, PlantGrowth, ...)
  expect_refusal(plants(1:2), "each of the 3 groups")
  expect_refusal(plants(1:3, alternative = "less"), "no direction")
  expect_refusal(plants(1:3, statistic = "median"), "statistic")
  expect_refusal(plants(1:3, n2 = 5), "two independent samples")
  expect_refusal(power_unconditional(9, delta = 1:2, responses = 2, correlation = 1), "possible")
  expect_refusal(power_unconditional(9, delta = 0, margin = c(1, -1)), "margin")
  expect_refusal(power_unconditional(9, delta = 0, margin = 1, alternative = "less"), "direction")
  expect_refusal(power_conditional(mpg ~ gear | am, mtcars, 1:3), "same proportions")
  expect_refusal(sample_size(delta = 1), "pilot study, or one of")
  expect_refusal(sample_size(10, 15, method = "normal"), "name the arguments")
  expect_refusal(sample_size(delta = 1, sd = 1, method = "conditional"), "needs a pilot")
  expect_refusal(sample_size(delta = 2, sd = 1, margin = 1), "not inside the margin")
  expect_refusal(sample_size(weight ~ group, PlantGrowth, c(2, 2, 2)), "effect is 0")
  expect_refusal(sample_size(probability = 0.5), "No sample size")
  expect_refusal(sample_size(delta = 1e-3, errors = "normal"), "too many", "pitman_error_limit")
  expect_refusal(
    sample_size(delta = 1, errors = "cauchy", replications = 100, resamples = 99), "far short",
    "pitman_error_limit"
  )
  expect_refusal(adjust_sample_size(20, 14, mean_change = -14), "cancels")
  expect_warning(power_unconditional(5, delta = 9, paired = TRUE), class = "pitman_warning_small")
})
