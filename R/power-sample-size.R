#' Sample size from a pilot study
#'
#' `sample_size()` finds the sizes at which a two-sample test reaches a given power.
#' `adjust_sample_size()` rescales a size for a new effect, population or allocation, at the same
#' power.
#'
#' @details
#' * `"conditional"` searches by the simulation of [power_conditional()]. A study of any size takes
#'   its errors from shuffled copies of the pilot's, laid end to end, so that each is used equally
#'   often, to within one. The size has Monte Carlo error, and is only as good as the pilot.
#' * `"normal"` is the formula for a *z* test, with the pilot's pooled standard deviation.
#' * `"noether"` is Noether's (1987) formula for the Wilcoxon test. It uses the share of the pilot's
#'   pairs in which the first sample is the greater, once their difference in means is `delta`.
#'
#' @inheritParams power_conditional
#' @param delta The differences to detect. For `sample_size()` the default is the pilot's.
#' @param power The power to reach.
#' @param ratio,new_ratio The size of the first sample over that of the second.
#' @param method `"conditional"`, `"normal"` or `"noether"`.
#' @param statistic For `"conditional"`: `"mean"`, `"wilcoxon"` or `"median"`.
#' @param n The size that gave enough power at `delta`: the total, or at one ratio that of a sample.
#' @param new_delta The effect now expected.
#' @param change The ratio of the standardised effect in a new population to `new_delta`.
#'
#' @returns `sample_size()` gives a [pitman_power], with the `power` that `n1` and `n2` reach.
#'   `adjust_sample_size()` gives the new size, not rounded.
#' @inherit power_conditional references
#' @examples
#' sample_size(score ~ group, reading, delta = 10, alternative = "greater")
#' adjust_sample_size(20, delta = 14, new_delta = 10)
#' @export
sample_size <- function(x, y, delta = NULL, power = 0.8, ratio = 1,
                        method = c("conditional", "normal", "noether"), ..., statistic = "mean",
                        alpha = 0.05, alternative = "two.sided", data = NULL, subset = NULL,
                        na.action = NULL, replications = 2000, resamples = 999,
                        control = perm_control()) {
  pilot <- read_pilot(capture_samples())
  method <- check_choice(method, c("conditional", "normal", "noether"))
  if (method != "conditional") resamples <- max_resamples
  trials <- check_trials(
    statistic, contrast_names, alpha, alternative, replications, resamples, control
  )
  goal <- c(trials[c("alpha", "alternative")], list(
    power = check_number(power, "above `alpha` and below 1", function(x) x > alpha & x < 1),
    ratio = check_number(ratio, "a number from 0.001 to 1000", function(x) x >= 1e-3 & x <= 1e3)
  ))
  if (!is.null(pilot$strata)) abort_input("A pilot for a sample size cannot have strata.")
  if (diff(range(pilot$errors)) <= 1e-14 * max(abs(pilot$errors))) {
    abort_input("The pilot has no variation within its samples, so it says nothing of the errors.")
  }
  size <- function(delta) {
    effect <- if (method == "noether") noether_effect(pilot, delta) else normal_effect(pilot, delta)
    by_formula <- size_by_formula(effect, delta, goal)
    if (method == "conditional") size_by_search(pilot, by_formula, goal, trials) else by_formula
  }
  new_power(do.call(rbind, lapply(check_effects(delta %||% pilot$estimate, "delta"), size)))
}

normal_effect <- function(pilot, delta) {
  deviations <- pilot$errors - mean(pilot$errors)
  unit <- max(abs(deviations))
  delta / unit / sqrt(sum((deviations / unit)^2) / (length(deviations) - 2))
}

noether_effect <- function(pilot, delta) {
  first <- as.integer(pilot$group) == 1
  values <- pilot$errors + delta * first
  ranks <- rank(round((values - min(values)) / diff(range(values)), 11))
  sqrt(12) * (mean(ranks[first]) - mean(ranks[!first])) / length(ranks)
}

size_by_formula <- function(effect, delta, goal) {
  if (!isTRUE(switch(goal$alternative, greater = effect > 0, less = effect < 0, effect != 0))) {
    abort_input(c(
      "No sample size reaches this power, since the effect is 0 or against the {.arg alternative}.",
      i = "{.arg delta} is the first sample less the second, and here it is {delta}."
    ))
  }
  z <- critical_t(goal$alpha, goal$alternative, Inf) + stats::qnorm(goal$power)
  sizes <- pmax(ceiling((z / effect)^2 * (1 + c(goal$ratio, 1 / goal$ratio))), 1)
  power <- shifted_power(effect / sqrt(sum(1 / sizes)), Inf, goal$alpha, goal$alternative)
  data.frame(n1 = sizes[[1]], n2 = sizes[[2]], delta = delta, computed_power(power, goal$alpha))
}

most_searched <- 20000

# Brackets the size of the second sample, from that of the formula, and then halves the bracket.
size_by_search <- function(pilot, start, goal, trials) {
  seed <- part_seeds(1)
  power_at <- function(n2) {
    n1 <- ceiling(goal$ratio * n2 - 1e-9)
    if (n1 + n2 > most_searched) {
      abort_limit(c(
        "This power needs more than {most_searched} values: too many to search by simulation.",
        i = "At such sizes {.code method = \"normal\"} is accurate."
      ))
    }
    errors <- recycled_errors(pilot$errors, n1 + n2)
    suppressWarnings(
      with_seed(seed, simulate_power(errors, two_groups(n1, n2), NULL, start$delta, trials)),
      "pitman_warning_small"
    )
  }
  low <- 0
  best <- power_at(start$n2)
  while (best$power < goal$power) {
    low <- best$n2
    best <- power_at(ceiling(1.3 * low))
  }
  while (best$n2 - low > max(1, low / 200)) {
    middle <- power_at((low + best$n2) %/% 2)
    if (middle$power >= goal$power) best <- middle else low <- middle$n2
  }
  best
}

# The core shuffles each column, so only the part of a copy at the end needs drawing here.
recycled_errors <- function(errors, size) {
  whole <- rep(errors, size %/% length(errors))
  function(count) {
    column <- function(trial) c(whole, errors[sample.int(length(errors), size - length(whole))])
    vapply(seq_len(count), column, numeric(size))
  }
}

#' @rdname sample_size
#' @export
adjust_sample_size <- function(n, delta, new_delta = delta, change = 1, ratio = 1,
                               new_ratio = ratio) {
  check_supplied("n", "delta")
  given <- list(
    n = n, delta = delta, new_delta = new_delta, change = change, ratio = ratio,
    new_ratio = new_ratio
  )
  for (arg in names(given)) {
    signed <- arg %in% c("delta", "new_delta")
    valid <- function(x) is.finite(x) & (x > 0 | signed & x < 0)
    given[[arg]] <- check_numbers(
      given[[arg]], if (signed) "finite and not 0" else "positive and finite", valid, arg
    )
  }
  if (length(unique(setdiff(lengths(given), 1))) > 1) {
    abort_input("The arguments must have one length, or a single value.")
  }
  balance <- function(ratio) ratio / (1 + ratio)^2
  effects <- given$delta / given$new_delta / given$change
  given$n * effects^2 * balance(given$ratio) / balance(given$new_ratio)
}
