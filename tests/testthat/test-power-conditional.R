greater <- function(f, ...) f(..., alternative = "greater")

test_that("the published figures are reproduced", {
  set.seed(1)
  expect_power(greater(reproducibility, score ~ group, reading, replications = 5000), 0.718, 0.005)
  expect_count(greater(perm_location, score ~ region, tawjihi), 26702, 184756)
  result <- greater(reproducibility, score ~ region, tawjihi, replications = 5000)
  expect_equal(result$delta, 6.38)
  expect_power(result, 0.26, 0.007)
  expect_power(
    greater(power_conditional, score ~ region, tawjihi, 4.58, replications = 5000), 0.18, 0.007
  )
})

test_that("power is the share of all deals in which the exact test rejects", {
  errors <- c(0.1, 0.2, 0.2, 0.3, 0.7, 1.1, 1.6, 3.4)
  deals <- asplit(combn(8, 4), 2)
  tests <- list(
    mean = perm_location, wilcoxon = perm_wilcoxon,
    median = function(...) perm_location(..., statistic = "median")
  )
  settings <- list(
    list(alternative = "greater", alpha = 0.1), list(alternative = "two.sided", alpha = 0.2),
    list(
      alternative = "two.sided", alpha = 0.2,
      control = perm_control(two_sided = "doubled", mid_p = TRUE)
    )
  )
  set.seed(2)
  for (statistic in names(tests)) {
    for (setting in settings) {
      p_value <- function(first) {
        do.call(
          tests[[statistic]], c(list(errors[first] + 0.9, errors[-first]), setting[-2])
        )$p.value
      }
      expected <- mean(vapply(deals, p_value, 0) <= setting$alpha + 1e-12)
      arguments <- list(errors[1:4], errors[5:8], 0.9, 0, statistic, replications = 20000)
      expect_power(do.call(power_conditional, c(arguments, setting)), expected)
    }
  }
})

test_that("the fast path agrees with the plain nested algorithm", {
  set.seed(3)
  errors <- reading$score - 9.954451 * (reading$group == "treatment")
  rejects <- function() {
    data <- sample(errors) - rep(c(8, 0), c(21, 23))
    (1 + sum(replicate(39, sum(sample(data, 21))) <= sum(data[1:21]))) / 40 <= 0.05
  }
  result <- power_conditional(
    score ~ group, reading, -8, alternative = "less", replications = 20000, resamples = 39
  )
  expect_power(result, mean(replicate(1000, rejects())), 0.016)
})

test_that("with no effect the power is the level", {
  set.seed(4)
  result <- power_conditional(rexp(600), rexp(500), 0, replications = 4000, resamples = 19)
  expect_power(result, 0.05)
})

test_that("errors are dealt within strata", {
  data <- data.frame(y = c(1, 2, 4, 7, 101, 103, 104, 109), g = gl(2, 1, 8), s = gl(2, 4))
  deals <- asplit(all_labellings(data$g, data$s), 1)
  set.seed(5)
  for (statistic in c("mean", "studentized")) {
    p_value <- function(g) {
      greater(perm_rss, I(data$y + 3 * (g == 1)) ~ g | data$s, statistic = statistic)$p.value
    }
    result <- greater(
      power_conditional, y ~ g | s, data, 3, 0, statistic, alpha = 0.1, replications = 20000
    )
    expect_power(result, mean(vapply(deals, p_value, 0) <= 0.1))
  }
})

test_that("one seed gives one curve, whatever the threads, the rows' order or the other effects", {
  curve <- function(f, data, ...) {
    set.seed(6)
    f(score ~ group, data, ..., replications = 600)$power
  }
  whole <- curve(generalizability, reading, c(0.5, 1), control = perm_control(threads = 2))
  expect_identical(
    curve(reproducibility, reading[44:1, ], control = perm_control(threads = 1)), whole[[2]]
  )
  expect_lt(whole[[1]], whole[[2]])
})

test_that("a design or a test too small to reach alpha says so", {
  expect_warning(result <- power_conditional(1:3, 4:6, 100), class = "pitman_warning_small")
  expect_identical(result$power, 0)
  expect_identical(greater(power_conditional, 1:3, 4:6, 100)$power, 1)
  expect_refusal(power_conditional(1:9, 4:9, 1, resamples = 9), "cannot be as low")
  expect_refusal(power_conditional(1:9 + 1e15, 4:9 + 1e15, 1), "baseline")
  expect_identical(power_conditional(rep(0.1, 6), rep(0.7, 6), 0:1)$power, c(0, 1))
  expect_refusal(power_conditional(1:9, 4:9), "delta")
  expect_refusal(power_conditional(1:9, 4:9, NA), "delta")
})
