#' Power, given the data
#'
#' The power of a permutation test on errors like those observed, with no model for them.
#'
#' @details
#' The observed effect, `estimate`, is subtracted from the data, and what is left serves as the
#' errors. Each replication shuffles those errors among the samples, or for one sample or pairs
#' gives them random signs. It then adds the effect `delta`, and runs the test. The share of
#' rejections is the post-hoc conditional power. With `estimate = 0` nothing is subtracted, which
#' gives the conditional power.
#'
#' | The data | `"mean"`, `"wilcoxon"` and `"median"` stand for | `delta` |
#' |---|---|---|
#' | Two samples | [perm_location()], [perm_wilcoxon()] | Differences, first less second |
#' | One sample, or pairs | [perm_paired()], [perm_wilcoxon()], [perm_sign()] | Means |
#' | Several groups | [perm_anova()], [perm_kruskal()] | A mean for each group |
#' | Several responses | [perm_hotelling()] | An effect for each response |
#' | Several of both | [perm_manova()] | A matrix with a row for each group |
#'
#' In the last three, `delta` is one pattern of means, or a list of such. Samples from
#' [rss_sample()] are read with their ranks as strata. With `n1`, a study of that size takes its
#' errors from the pilot's, using each about equally often.
#'
#' The **reproducibility** probability is the power at the observed difference in means. The
#' **generalizability** probability is the power in a population whose standardised effect is
#' `change` times that. If its mean difference is greater by `mean_change`, and its standard
#' deviation `sd_ratio` times as large, the change is `(1 + mean_change / estimate) / sd_ratio`.
#' Both take the estimate for the truth, so they add nothing to the evidence of the P-value.
#'
#' All effects share their replications and draws, so a curve is smooth, and for the mean it costs
#' little more than one point.
#'
#' @inheritParams perm_location
#' @param x,y Two samples, or one; a list of samples in `x`; or a formula `y ~ group`, `y ~ 1` or
#'   `y ~ group | stratum`, and `data` can come second. Several responses are matrices.
#' @param delta The true effects, in the units of the data.
#' @param estimate The effect that the data hold. By default, that of their means, within any
#'   strata.
#' @param n1,n2 Other sizes than the pilot's: of two samples, or in `n1` alone of the one sample,
#'   the pairs or each group. Several can be given.
#' @param paired Whether the values are in matched pairs.
#' @param margin For the power of [perm_equivalence()], its margin.
#' @param mean_change,sd_ratio How a new population differs, in place of `change`.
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
#'
#'   Samuh, M. H. and Pesarin, F. Applications of conditional power function of two-sample
#'   permutation test.
#' @examples
#' plot(power_conditional(score ~ group, reading, delta = 0:20, alternative = "greater"))
#' power_conditional(extra ~ group | ID, sleep, delta = 1, paired = TRUE, n1 = c(10, 20))
#' power_conditional(weight ~ group, PlantGrowth, delta = c(0, 0, 0.8))
#' reproducibility(score ~ group, reading, alternative = "greater")
#' generalizability(score ~ group, reading, change = c(0.5, 0.75), alternative = "greater")
#' @export
power_conditional <- function(x, y, delta, estimate = NULL, statistic = "mean", strata = NULL, ...,
                              n1 = NULL, n2 = NULL, paired = FALSE, margin = NULL,
                              alpha = 0.05, alternative = "two.sided", data = NULL, subset = NULL,
                              na.action = NULL, replications = 1000, resamples = 999,
                              control = perm_control()) {
  pilot <- read_pilot(capture_samples(), estimate, paired)
  check_supplied("delta")
  resized <- !is.null(check_found(n1, "n1") %||% check_found(n2, "n2"))
  sizes <- if (resized) list_sizes(n1 %||% tabulate(pilot$group)[[1]], n2, pilot$shape)
  conditional_power(
    pilot, read_effects(delta, pilot$shape), statistic, alpha, alternative, replications, resamples,
    control, margin, sizes = sizes
  )
}

#' @rdname power_conditional
#' @export
reproducibility <- function(x, y, ..., statistic = "mean", strata = NULL, paired = FALSE,
                            margin = NULL, alpha = 0.05, alternative = "two.sided", data = NULL,
                            subset = NULL, na.action = NULL, replications = 1000, resamples = 999,
                            control = perm_control()) {
  pilot <- read_pilot(capture_samples(), paired = paired)
  conditional_power(
    pilot, observed_effects(pilot), statistic, alpha, alternative, replications, resamples, control,
    margin
  )
}

#' @rdname power_conditional
#' @export
generalizability <- function(x, y, change, ..., mean_change = NULL, sd_ratio = NULL,
                             statistic = "mean", strata = NULL, paired = FALSE,
                             alpha = 0.05, alternative = "two.sided", data = NULL, subset = NULL,
                             na.action = NULL, replications = 1000, resamples = 999,
                             control = perm_control()) {
  pilot <- read_pilot(capture_samples(), paired = paired)
  if (is.null(mean_change %||% sd_ratio)) {
    check_supplied("change")
  } else if (missing(change) && (is_simple(pilot$shape) || is.null(mean_change))) {
    change <- population_change(pilot$estimate, mean_change, sd_ratio)
  } else {
    abort_input(
      "{.arg mean_change} replaces {.arg change}, and needs an effect that is one number."
    )
  }
  change <- check_effects(change)
  result <- conditional_power(
    pilot, observed_effects(pilot, change), statistic, alpha, alternative, replications, resamples,
    control
  )
  result$change <- change
  result
}

# The ratio of the standardised effect in a new population to that of a difference `delta`.
population_change <- function(delta, mean_change, sd_ratio) {
  positive <- function(x) is.finite(x) & x > 0
  ratios <- check_numbers(sd_ratio %||% 1, "positive and finite", positive, "sd_ratio")
  if (is.null(mean_change)) {
    return(1 / ratios)
  }
  changes <- check_effects(mean_change)
  if (any(delta == 0)) abort_input("An effect of 0 cannot be changed by a ratio.")
  check_recycled(list(changes, ratios, delta))
  (1 + changes / delta) / ratios
}

check_recycled <- function(values) {
  if (length(unique(setdiff(lengths(values), 1))) > 1) {
    abort_input("The arguments must have one length, or a single value.")
  }
}

conditional_power <- function(pilot, sets, statistic, ..., sizes = NULL) {
  ranked <- !is.null(pilot$strata) && pilot$shape$groups == 2 && is_simple(pilot$shape)
  statistics <- c(contrasts_of(pilot$shape), if (ranked) "studentized")
  trials <- c(check_trials(statistic, statistics, ..., shape = pilot$shape), symmetrized = TRUE)
  if (trials$statistic == "median" && !is_proportional(pilot$group, pilot$strata)) {
    abort_input(c(
      "The power of a test of medians needs strata that hold the samples in the same proportions.",
      i = "Use {.code statistic = \"wilcoxon\"}, or {.fn power_simulate} with {.fn perm_location}."
    ))
  }
  power_table(sizes %||% list(NULL), sets, function(sizes, set) {
    study <- pilot_study(pilot, sizes)
    simulate_power(study$errors, study$groups, study$strata, set, trials)
  })
}
