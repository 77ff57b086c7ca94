# An exact result with this unreduced fraction as its P-value.
expect_count <- function(result, count, arrangements) {
  testthat::expect_identical(result$p_method, "exact")
  testthat::expect_identical(c(result$count, result$arrangements), c(count, arrangements))
  testthat::expect_equal(result$p.value, count / arrangements, tolerance = 1e-14)
}

# The message is matched with its lines joined, since where it wraps depends on the console.
expect_refusal <- function(object, regexp, class = "pitman_error_input") {
  error <- testthat::expect_error(object, class = class)
  testthat::expect_s3_class(error, "pitman_error")
  testthat::expect_match(gsub("[[:space:]\u00a0]+", " ", conditionMessage(error)), regexp)
}

# The value of a call that must warn that there is nothing to test.
untested <- function(call, regexp = "nothing to test") {
  expect_doubt(call, regexp, "pitman_warning_untested")
}

# The value of a call that must give a warning. Its message is matched as in expect_refusal().
expect_doubt <- function(call, regexp, class) {
  messages <- character()
  value <- withCallingHandlers(call, pitman_warning = function(warning) {
    if (!inherits(warning, class)) {
      return()
    }
    messages <<- c(messages, gsub("[[:space:]\u00a0]+", " ", conditionMessage(warning)))
    invokeRestart("muffleWarning")
  })
  testthat::expect_match(toString(messages), regexp)
  invisible(value)
}

# Two results that differ at most in what their data and groups are called.
expect_same_test <- function(result, expected) {
  fields <- c("statistic", "p.value", "count", "arrangements", "estimate")
  testthat::expect_equal(result[fields], expected[fields], tolerance = 1e-12)
}

# Unlike expect_equal(), this stays relative for tiny numbers.
expect_relative <- function(found, expected, tolerance = 1e-9, label = NULL) {
  error <- abs(unname(found) - expected) / ifelse(expected == 0, 1, abs(expected))
  testthat::expect_length(found, length(expected))
  testthat::expect_lt(max(error), tolerance, label = label)
}

# A resampled P-value within 4.5 standard errors of one that is exact, or came from `other` draws.
expect_within_error <- function(result, expected, other = Inf) {
  error <- sqrt(expected * (1 - expected) * (1 / result$resamples + 1 / other))
  testthat::expect_lte(abs(result$p.value - expected), 4.5 * error + 2 / result$resamples)
}

# The tail of a plot holds just the arrangements, or the draws, that the test counted.
expect_shaded <- function(bars, result) {
  share <- result$count / (result$resamples %||% result$arrangements)
  expect_relative(sum(bars$tail), share, label = result$method)
}

# The counts for "less", "greater" and "two.sided".
tail_counts <- function(test, ...) {
  sides <- c("less", "greater", "two.sided")
  vapply(sides, function(side) test(..., alternative = side)$count, 0, USE.NAMES = FALSE)
}

# The statistic and the P-value of a test from base R.
expect_peer <- function(result, peer) {
  testthat::expect_equal(unname(result$statistic), unname(peer$statistic), tolerance = 1e-10)
  testthat::expect_equal(result$p.value / peer$p.value, 1, tolerance = 1e-9)
}

doubled <- function() perm_control(two_sided = "doubled")

# Within four standard errors of a power that has an `error` of its own.
expect_power <- function(result, expected, error = 0) {
  testthat::expect_length(result$power, max(length(expected), nrow(result), 1))
  testthat::expect_true(all(abs(result$power - expected) <= 4 * sqrt(result$se^2 + error^2) + 1e-3))
}

# Counts are exact below 2^53.
expect_published_count <- function(result, count) {
  testthat::expect_identical(result$p_method, "exact")
  count <- as.numeric(count)
  testthat::expect_lte(abs(result$count - count), if (count < 2^53) 0 else 1e-12 * count)
}

# Checks `found` against those of a case's expected figures that have the same names.
expect_published <- function(case, ...) {
  found <- list(...)
  shared <- intersect(names(found), names(case$expected))
  testthat::expect_gt(length(shared), 0)
  for (name in shared) {
    expected <- as.numeric(case$expected[[name]])
    testthat::expect_gt(length(found[[name]]), 0, label = paste(case$id, name))
    error <- abs(unname(found[[name]]) - expected) / pmax(abs(expected), expected == 0)
    testthat::expect_lt(max(error), 1e-9, label = paste(case$id, name))
  }
}

expect_published_test <- function(case, result) {
  expect_published(case, delta = result$delta, mean_delta = result$mean_delta)
  if (result$p_method == "exact" && case$expected$p_method == "exact") {
    expect_published_count(result, case$expected$count)
  } else {
    expect_within_error(
      result, case$expected$p_value, if (case$expected$p_method == "exact") Inf else 1e6
    )
  }
}

# A power agrees with that of running the `test`, which gives a P-value, on data from `generate`.
expect_nested <- function(result, generate, test, count = 400) {
  power <- mean(replicate(count, test(generate()) <= 0.05 + 1e-9))
  testthat::expect_true(power > 0.1 && power < 0.95)
  expect_power(result, power, sqrt(power * (1 - power) / count))
}

# The P-value of a test from as many draws as the simulations of power take.
drawn <- function(test, ...) test(..., method = "resample", resamples = 199)$p.value
