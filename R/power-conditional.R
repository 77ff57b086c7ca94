#' Power, given the data
#'
#' The power of a two-sample permutation test on errors like those observed, with no model for them.
#'
#' @details
#' The `estimate` is taken from the first sample, which leaves the errors. Each replication deals
#' them into two samples anew, adds `delta` to the first, and runs the test. That is the post-hoc
#' conditional power. With `estimate = 0` the data are the errors, and it is the conditional power.
#'
#' The **reproducibility** probability is the power at the observed difference in means. The
#' **generalizability** probability is the power in a population whose standardised effect is
#' `change` times that. Both take the estimate for the truth, so they add nothing to the evidence of
#' the P-value.
#'
#' All effects share their replications and draws, so a curve is smooth, and for the mean it costs
#' little more than one point.
#'
#' @inheritParams perm_location
#' @param delta The true differences, first sample less second, in the units of the data.
#' @param estimate The difference that the data hold. By default, that of their means, within any
#'   strata.
#' @param statistic `"mean"`, `"wilcoxon"` or `"median"`; or, with ranks as `strata`, the
#'   `"studentized"` statistic of [perm_rss()].
#' @param alpha The level of the test.
#' @param replications The number of simulated experiments.
#' @param resamples The draws of each one's test, which is exact if it has no more arrangements.
#' @param change The ratios of the new standardised effect to the observed one.
#'
#' @returns A [pitman_power].
#' @references Samuh, M. H. (2011). *Some Advances in Permutation Testing*, chapters 2 to 4.
#'   Doctoral thesis, University of Padua.
#' @examples
#' plot(power_conditional(score ~ group, reading, delta = 0:20, alternative = "greater"))
#' reproducibility(score ~ group, reading, alternative = "greater")
#' generalizability(score ~ group, reading, change = c(0.5, 0.75), alternative = "greater")
#' @export
power_conditional <- function(x, y, delta, estimate = NULL, statistic = "mean", strata = NULL, ...,
                              alpha = 0.05, alternative = "two.sided", data = NULL, subset = NULL,
                              na.action = NULL, replications = 1000, resamples = 999,
                              control = perm_control()) {
  pilot <- read_pilot(capture_samples(), estimate)
  check_supplied("delta")
  conditional_power(
    pilot, check_effects(delta), statistic, alpha, alternative, replications, resamples, control
  )
}

#' @rdname power_conditional
#' @export
reproducibility <- function(x, y, ..., statistic = "mean", strata = NULL,
                            alpha = 0.05, alternative = "two.sided", data = NULL, subset = NULL,
                            na.action = NULL, replications = 1000, resamples = 999,
                            control = perm_control()) {
  pilot <- read_pilot(capture_samples())
  conditional_power(
    pilot, pilot$estimate, statistic, alpha, alternative, replications, resamples, control
  )
}

#' @rdname power_conditional
#' @export
generalizability <- function(x, y, change, ..., statistic = "mean", strata = NULL,
                             alpha = 0.05, alternative = "two.sided", data = NULL, subset = NULL,
                             na.action = NULL, replications = 1000, resamples = 999,
                             control = perm_control()) {
  pilot <- read_pilot(capture_samples())
  check_supplied("change")
  delta <- check_effects(change) * pilot$estimate
  result <- conditional_power(
    pilot, delta, statistic, alpha, alternative, replications, resamples, control
  )
  result$change <- as.double(change)
  result
}

# The `errors` with their `group` and `strata`, sorted so that the order of the rows is lost.
read_pilot <- function(input, estimate = NULL) {
  design <- read_two_samples(input)
  values <- one_response(design$responses)[, 1]
  rows <- order(design$group, design$strata %||% design$group, values)
  values <- values[rows]
  first <- as.integer(design$group)[rows] == 1
  if (is_wild(values)) warn_precision()
  estimate <- estimate %||% if (is_proportional(design$group, design$strata)) {
    mean(values[first]) - mean(values[!first])
  } else {
    difference_in_means(design)
  }
  estimate <- check_number(estimate, "a finite number", is.finite)
  errors <- values - estimate * first
  # Two constant samples leave only the rounding of their difference.
  if (diff(range(errors)) <= 4 * .Machine$double.eps * abs(estimate)) errors[] <- errors[[1]]
  list(
    errors = errors, group = design$group[rows], strata = design$strata[rows],
    estimate = estimate
  )
}

conditional_power <- function(pilot, delta, statistic, ...) {
  trials <- check_trials(
    statistic, c(contrast_names, if (!is.null(pilot$strata)) "studentized"), ...
  )
  if (trials$statistic == "median" && !is_proportional(pilot$group, pilot$strata)) {
    abort_input(c(
      "The power of a test of medians needs strata that hold the samples in the same proportions.",
      i = "Use {.code statistic = \"wilcoxon\"}, or {.fn power_simulate} with {.fn perm_location}."
    ))
  }
  new_power(
    simulate_power(function(count) cbind(pilot$errors), pilot$group, pilot$strata, delta, trials)
  )
}

contrast_names <- c("mean", "wilcoxon", "median")
