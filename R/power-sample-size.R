#' Sample size
#'
#' `sample_size()` finds the sizes at which a test reaches a given power, from a pilot study or
#' without one. `adjust_sample_size()` rescales a size for a new effect, population or allocation,
#' at the same power.
#'
#' @details
#' The designs, their tests and their `delta` are those of [power_conditional()].
#'
#' | `method` | Finds the size by | Needs |
#' |---|---|---|
#' | `"conditional"` | Searching with [power_conditional()] | A pilot |
#' | `"unconditional"` | Searching with [power_unconditional()] | `errors` |
#' | `"normal"` | The formula for a *z* or chi-squared test | A pilot, or `sd` |
#' | `"noether"` | Noether's (1987) formula for the Wilcoxon tests | A pilot, or `probability` |
#'
#' Without a pilot, the default is the method whose argument is given. A search has Monte Carlo
#' error, and any size from a pilot is only as good as that pilot.
#'
#' @inheritParams power_conditional
#' @inheritParams power_unconditional
#' @param x,y The pilot, as for [power_conditional()], or nothing.
#' @param delta The effects to detect. For `sample_size()` the default is the pilot's, or with a
#'   `margin` 0.
#' @param power The power to reach.
#' @param ratio,new_ratio The size of the first of two samples over that of the second.
#' @param method One of the four in the table below.
#' @param sd Without a pilot, the standard deviation of the errors of each response.
#' @param errors Without a pilot, their distribution: see [power_unconditional()].
#' @param probability Without a pilot, the chance that a value of the first sample is above one of
#'   the second. For one sample or pairs, it is the chance that the sum of two is positive.
#' @param estimator How a pilot gives that chance, once its effect is made `delta`: `"pairs"` counts
#'   them, and `"simonoff"` is the normal estimate of Simonoff, Hochberg and Reiser (1986).
#' @param statistic For a search: `"mean"`, `"wilcoxon"` or `"median"`.
#' @param n The size that gave enough power at `delta`: the total, or at one ratio that of a sample.
#' @param new_delta The effect now expected.
#' @param change The ratio of the standardised effect in a new population to `new_delta`.
#' @param mean_change,sd_ratio How much greater the difference in means is in that population, and
#'   how many times as large its standard deviation. They multiply any `change`.
#'
#' @returns `sample_size()` gives a [pitman_power], with the `power` that `n1` and `n2` reach.
#'   `adjust_sample_size()` gives the new size, not rounded.
#' @inherit power_conditional references
#' @examples
#' sample_size(score ~ group, reading, delta = 10, alternative = "greater")
#' sample_size(delta = 10, sd = 15)
#' sample_size(delta = 0, sd = 15, margin = 10, paired = TRUE)
#' adjust_sample_size(20, delta = 14, new_delta = 10)
#' @export
sample_size <- function(x, y, delta = NULL, power = 0.8, ratio = 1,
                        method = c("conditional", "normal", "noether"), ..., sd = NULL,
                        errors = NULL, probability = NULL, estimator = c("pairs", "simonoff"),
                        paired = FALSE, groups = NULL, responses = 1, correlation = 0,
                        margin = NULL, statistic = "mean",
                        alpha = 0.05, alternative = "two.sided", data = NULL, subset = NULL,
                        na.action = NULL, replications = 2000, resamples = 999,
                        control = perm_control()) {
  known <- Filter(Negate(is.null), list(normal = sd, noether = probability, unconditional = errors))
  piloted <- !missing(x) || "formula" %in% ...names()
  method <- sizing_method(if (!missing(method)) method, names(known), piloted)
  basis <- if (piloted) {
    pilot_basis(read_pilot(capture_samples(), paired = paired), !is.null(groups) || responses != 1)
  } else {
    check_dots()
    stated_basis(known, check_shape(delta, groups, paired, responses), correlation)
  }
  searched <- method %in% c("conditional", "unconditional")
  trials <- check_trials(
    statistic, contrasts_of(basis$shape), alpha, alternative, replications,
    if (searched) resamples else max_resamples, control, margin, basis$shape
  )
  goal <- check_goal(trials, power, ratio, basis$shape, method)
  basis$estimator <- check_choice(estimator, c("pairs", "simonoff"))
  size <- function(effect) {
    by_formula <- size_by_formula(effect, basis, goal)
    if (searched) size_by_search(effect, basis, by_formula, goal, trials) else by_formula
  }
  new_power(do.call(rbind, lapply(effects_to_detect(delta, basis, goal), size)))
}

# `given` has the methods whose arguments are given.
sizing_method <- function(method, given, piloted) {
  methods <- c("conditional", "normal", "noether", "unconditional")
  if (length(given) + piloted != 1) {
    abort_input(c(
      "Give a pilot study, or one of {.arg sd}, {.arg probability} and {.arg errors}.",
      i = "For example, {.code sample_size(delta = 10, sd = 15)}."
    ))
  }
  possible <- if (piloted) methods[1:3] else given
  if (is.null(method) || identical(method, methods[1:3])) {
    return(possible[[1]])
  }
  hint <- "{.val conditional} needs a pilot, {.val normal} a pilot or {.arg sd}, {.val noether} a
           pilot or {.arg probability}, and {.val unconditional} {.arg errors}."
  check_choice(method, possible, hint = hint)
}

check_goal <- function(trials, power, ratio, shape, method) {
  reachable <- function(x) x > trials$alpha & x < 1
  goal <- c(trials[c("alpha", "alternative")], list(
    power = check_number(power, "above `alpha` and below 1", reachable),
    ratio = check_number(ratio, "a number from 0.001 to 1000", function(x) x >= 1e-3 & x <= 1e3),
    margin = trials$margin, method = method, groups = shape$groups
  ))
  if (goal$ratio != 1 && shape$groups != 2) abort_input("{.arg ratio} is only for two samples.")
  if (method == "noether" && (!is_simple(shape) || !is.null(goal$margin))) {
    abort_input(c(
      "Noether's formula is for one or two samples of one response, with no {.arg margin}.",
      i = "Search with {.code statistic = \"wilcoxon\"} instead."
    ))
  }
  goal
}

# A basis says what is known of the errors. It has the `shape`, and the Cholesky `factor` of their
# covariance, in some `unit`. For a search, `study(sizes)` lays them out.
pilot_basis <- function(pilot, reshaped) {
  if (reshaped) abort_input("A pilot has its own {.arg groups} and {.arg responses}.")
  if (!is.null(pilot$strata)) {
    abort_input(c(
      "A pilot for a sample size cannot have strata.",
      i = "For pairs, use {.code paired = TRUE}.",
      i = "Otherwise, give several {.arg n1} to {.fn power_conditional}."
    ))
  }
  errors <- pilot$errors
  deviations <- apply(errors, 2, function(x) x - mean(x))
  unit <- apply(abs(rbind(deviations)), 2, max)
  varied <- all(unit > 1e-14 * apply(abs(errors), 2, max)) && nrow(errors) > pilot$shape$groups
  squares <- if (varied) crossprod(deviations / rep(unit, each = nrow(errors)))
  if (!varied || rcond(squares) < 1e-12) {
    abort_input(c(
      "The pilot has no variation within its samples, so it says nothing of the errors.",
      i = "Without a pilot, name the arguments: {.code sample_size(delta = 10, sd = 15)}."
    ))
  }
  list(
    shape = pilot$shape, pilot = pilot, unit = unit,
    factor = chol(squares / (nrow(errors) - pilot$shape$groups)),
    study = function(sizes) pilot_study(pilot, sizes)$errors
  )
}

stated_basis <- function(known, shape, correlation) {
  basis <- list(shape = shape, factor = correlation_factor(correlation, shape$responses))
  if (!is.null(known$noether)) {
    chance <- function(x) x >= 0 & x <= 1
    return(
      c(
        basis,
        list(probability = check_numbers(known$noether, "from 0 to 1", chance, "probability"))
      )
    )
  }
  if (!is.null(known$normal)) {
    unit <- check_numbers(known$normal, "positive and finite", function(x) x > 0 & x < Inf, "sd")
    if (!length(unit) %in% c(1, shape$responses)) {
      abort_input("{.arg sd} needs one value, or one for each of the {.arg responses}.")
    }
    return(c(basis, list(unit = unit)))
  }
  draw <- design_errors(known$unconditional, shape)
  # The search only starts from this spread, which must exist for any distribution.
  some <- with_seed(1, draw(2000))
  unit <- stats::sd(pmin(pmax(some, stats::quantile(some, 0.02)), stats::quantile(some, 0.98)))
  if (unit == 0) unit <- stats::sd(some)
  if (unit == 0) abort_input("The {.arg errors} do not vary.")
  study <- function(sizes) correlated_errors(draw, sum(sizes), basis$factor)
  c(basis, list(unit = unit, study = study, carried = known["unconditional"]))
}

# A list of sets of one effect each. Without data, a probability stands for its effect.
effects_to_detect <- function(delta, basis, goal) {
  if (!is.null(basis$probability)) {
    if (!is.null(delta)) abort_input("{.arg probability} is the effect, so leave out {.arg delta}.")
    return(lapply(basis$probability, function(own) list(shifts = NA_real_, probability = own)))
  }
  delta <- delta %||% if (!is.null(goal$margin)) 0
  if (is.null(delta %||% basis$pilot)) abort_input("Without a pilot, {.arg delta} is needed.")
  sets <- if (is.null(delta)) observed_effects(basis$pilot) else read_effects(delta, basis$shape)
  one_by_one <- function(set) lapply(set$shifts, function(shift) replace(set, "shifts", shift))
  do.call(c, lapply(sets, one_by_one))
}

#' @rdname sample_size
#' @export
adjust_sample_size <- function(n, delta, new_delta = delta, change = 1, ratio = 1,
                               new_ratio = ratio, ..., mean_change = NULL, sd_ratio = NULL) {
  check_dots()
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
  given$population <- population_change(given$new_delta, mean_change, sd_ratio)
  check_recycled(given)
  if (any(given$population <= 0)) {
    abort_input("{.arg mean_change} cancels the effect or reverses it, so no size has its power.")
  }
  balance <- function(ratio) ratio / (1 + ratio)^2
  effects <- given$delta / given$new_delta / given$change / given$population
  given$n * effects^2 * balance(given$ratio) / balance(given$new_ratio)
}
