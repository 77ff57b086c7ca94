#' Power, given a distribution
#'
#' `power_unconditional()` simulates the power of a permutation test.
#' `power_parametric()` gives that of the *t* or *z* test on normal errors, to set beside it.
#'
#' @details
#' | `errors` | Distribution | Standard deviation |
#' |---|---|---|
#' | `"normal"`, `"uniform"`, `"exponential"`, `"laplace"` | As named | 1 |
#' | `"skew_normal"` | Location 0, scale 1 and shape -5 | 0.62 |
#' | `"cauchy"` | Scale 1 | None |
#'
#' The designs, their tests and their `delta` are those of [power_conditional()]. For one sample or
#' pairs, the errors are those of the values or of the differences. A named distribution or a
#' population is then moved to a mean of 0.
#'
#' @inheritParams power_conditional
#' @param ... Must be empty.
#' @param groups The number of groups, from 1 to 32. By default, two, or as many as a list of
#'   `delta` shows.
#' @param responses,correlation The number of responses, and their correlation: one for all, or a
#'   matrix.
#' @param n1,n2 The sizes of the samples. For any other design, `n1` is the size of every group.
#'   If several are given, each is combined with each `delta`.
#' @param delta The true differences, first sample less second, in the units of the errors.
#' @param errors A name from the table; a function that gives `n` independent errors; or a
#'   population of values, to be drawn from with replacement.
#' @param statistic `"mean"`, `"wilcoxon"` or `"median"`.
#' @param sd The standard deviation of the errors.
#' @param distribution `"t"` if that is to be estimated, and `"normal"` if it is known.
#'
#' @returns A [pitman_power]. For `power_parametric()` its `se` is 0.
#' @inherit power_conditional references
#' @examples
#' plot(
#'   power_unconditional(15, 15, 0:10 / 5, "laplace", "wilcoxon"),
#'   power_parametric(15, 15, 0:10 / 5),
#'   labels = c("Wilcoxon", "t")
#' )
#' power_unconditional(12, delta = c(0, 0.5, 1), groups = 3)
#' power_unconditional(30, delta = 0, margin = 0.75)
#' @export
power_unconditional <- function(n1, n2 = n1, delta, errors = "normal", statistic = "mean", ...,
                                paired = FALSE, groups = NULL, responses = 1, correlation = 0,
                                margin = NULL, alpha = 0.05, alternative = "two.sided",
                                replications = 1000, resamples = 999, control = perm_control()) {
  check_dots()
  check_supplied("n1", "delta")
  shape <- check_shape(delta, groups, paired, responses)
  sizes <- list_sizes(n1, if (!missing(n2)) n2, shape)
  sets <- read_effects(delta, shape)
  trials <- check_trials(
    statistic, contrasts_of(shape), alpha, alternative, replications, resamples, control, margin,
    shape
  )
  draw <- design_errors(errors, shape)
  factor <- correlation_factor(correlation, shape$responses)
  power_table(sizes, sets, function(sizes, set) {
    drawn <- correlated_errors(draw, sum(sizes), factor)
    simulate_power(drawn, groups_of(sizes), NULL, set, trials, list(errors))
  })
}

#' @rdname power_unconditional
#' @export
power_parametric <- function(n1, n2 = n1, delta, sd = 1, distribution = c("t", "normal"), ...,
                             alpha = 0.05, alternative = "two.sided") {
  check_dots()
  check_supplied("n1", "delta")
  sizes <- check_sizes(n1, n2, most = 1e15)
  delta <- check_effects(delta)
  n1 <- rep(sizes$first, each = length(delta))
  n2 <- rep(sizes$second, each = length(delta))
  df <- if (check_choice(distribution, c("t", "normal")) == "t") n1 + n2 - 2 else Inf
  if (any(df < 1)) abort_input("A {.emph t} test needs at least three values in all.")
  alternative <- check_choice(alternative, c("two.sided", "less", "greater"))
  shift <- delta / check_positive(sd) / sqrt(1 / n1 + 1 / n2)
  power <- shifted_power(shift, df, check_level(alpha), alternative)
  new_power(data.frame(n1 = n1, n2 = n2, delta = delta, computed_power(power, alpha)))
}

critical_t <- function(alpha, alternative, df) {
  stats::qt(alpha / (1 + (alternative == "two.sided")), df, lower.tail = FALSE)
}

# The power of a t statistic whose numerator is shifted by so many standard errors.
shifted_power <- function(shift, df, alpha, alternative) {
  critical <- critical_t(alpha, alternative, df)
  beyond <- function(shift) stats::pt(critical, df, shift, lower.tail = FALSE)
  (alternative != "less") * beyond(shift) + (alternative != "greater") * beyond(-shift)
}

#' Size or power of any test
#'
#' Runs a test on many simulated data sets, and counts how often it rejects.
#'
#' @inheritParams power_conditional
#' @param ... Must be empty.
#' @param generate A function that gives one data set. It takes no argument, or one `delta`.
#' @param test A function of that data set, which gives the result of a test or a P-value.
#' @param alpha One or more levels.
#' @param delta Effects to pass to `generate`, one at a time.
#'
#' @returns A [pitman_power] with the `alpha`, any `delta`, the `power` and its `se`.
#' @examples
#' power_simulate(function() rnorm(10, 0.5), t.test, replications = 200)
#' @export
power_simulate <- function(generate, test, replications = 1000, ..., alpha = 0.05, delta = NULL,
                           control = perm_control()) {
  check_dots()
  check_supplied("generate", "test")
  generate <- check_function(generate, parent.frame())
  test <- check_function(test, parent.frame())
  alpha <- check_levels(alpha)
  effects <- if (is.null(delta)) list(list()) else lapply(check_effects(delta), list)
  control <- check_control(control)
  seeds <- part_seeds(check_whole(replications, 1, 1e8))
  simulate <- function(effect) {
    job <- replication_job(generate, effect, test)
    p <- unlist(on_backend(seeds, job, control, list(generate, test)))
    rejections <- vapply(alpha, function(alpha) sum(p <= alpha * (1 + 1e-12)), 0)
    data.frame(c(delta = effect, simulated_power(rejections, length(seeds), alpha)))
  }
  new_power(do.call(rbind, lapply(effects, simulate)))
}

replication_job <- function(generate, effect, test) {
  force(list(generate, effect, test))
  function(seed, control) {
    result <- with_seed(seed, {
      data <- with_input_errors(do.call(generate, effect), "{.arg generate} failed.")
      with_input_errors(test(data), "{.arg test} failed.")
    })
    p <- if (is.list(result)) result[["p.value"]] else result
    check_number(p, "one P-value", function(p) p >= 0 & p <= 1, "test()")
  }
}
