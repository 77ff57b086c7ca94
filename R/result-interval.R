# Confidence intervals of tests.

# For a test that can be inverted. It has a `level` only if the interval is wanted now.
check_interval <- function(conf.int, conf.level) {
  conf.level <- check_level(conf.level)
  list(level = if (check_flag(conf.int)) conf.level)
}

# The same for a test of two variables. `why_not` is the reason, if any, that it has no interval.
check_table_interval <- function(conf.int, conf.level, design, why_not = NULL) {
  interval <- check_interval(conf.int, conf.level)
  if (!is.null(design$given)) {
    why_not <- "It would assume independent objects, which given {.arg permutations} deny."
  }
  if (!is.null(why_not) && conf.int) {
    abort_input(c(
      "This test has no confidence interval.",
      x = why_not, i = "Leave out {.arg conf.int}."
    ))
  }
  if (is.null(why_not)) interval
}

# The interval from inverting the test, or else the conventional one of a t statistic.
test_interval <- function(report, level, recipe) {
  if (is.null(level)) {
    return(NULL)
  }
  ends <- report$interval
  if (is.null(ends)) {
    figures <- report$figures
    task <- recipe$task
    tail <- recipe$problem$tail
    # The F of a term has no direction.
    open <- c(tail == "less", tail == "greater") & task != "term"
    df <- max(figures$df_residual %||% figures$df, 1, na.rm = TRUE)
    quantile <- stats::qt(1 - (1 - level) / (2 - any(open)), df)
    ends <- ifelse(open, c(-Inf, Inf), figures$estimate + c(-1, 1) * quantile * figures$error)
    if (task == "dominance") ends <- pmin(pmax(ends, 0), 1)
  }
  large_sample <- if (!is.null(report$figures$large_sample)) TRUE
  structure(ends, conf.level = level, large_sample = large_sample)
}

#' Confidence interval from a test
#'
#' Gives the confidence interval of a test, whether or not it was run with `conf.int = TRUE`.
#'
#' @details
#' These tests have an interval:
#'
#' * For a shift or a centre: [perm_location()], [perm_wilcoxon()], [perm_sign()], [perm_paired()]
#'   with one response and `v = 2`, [perm_rss()] for the mean, [perm_equivalence()], and
#'   [perm_rank()] with scores that never fall as the rank rises.
#' * For a coefficient: a term of one column in [perm_regression()].
#' * For an odds ratio or two risks: [perm_fisher()] and [perm_fourfold()].
#' * By a large-sample approximation: [perm_cor()], [perm_ordinal()] and [perm_kappa()].
#'
#' Any other test gives `NA`, with a warning of class `pitman_warning_interval` that says why.
#'
#' A resampled test is inverted on its own draws. If `"auto"` made the test exact but its interval
#' is too much work, the interval is resampled. R's random numbers are left alone.
#'
#' @param object The result of a test.
#' @param level The confidence level. The default is that of the test's own interval, or else 0.95.
#' @param parm Ignored.
#' @param ... Must be empty.
#' @returns A matrix of one row, with the columns `lower` and `upper`.
#' @seealso [pitman_conventions]
#' @examples
#' confint(perm_wilcoxon(len ~ supp, data = ToothGrowth), level = 0.9)
#' @importFrom stats confint
#' @export
confint.pitman_test <- function(object, parm, level = NULL, ...) {
  check_dots()
  object <- open_test(object)
  held <- attr(object$conf.int, "conf.level")
  level <- check_level(level %||% held %||% 0.95, "level")
  invertible <- isTRUE(object$recipe$invertible) || !is.null(held)
  ends <- if (identical(level, held)) {
    object$conf.int
  } else if (invertible) {
    invert(object, level)
  } else {
    warn_no_interval(why_no_interval(object))
  }
  if (!is.null(ends)) doubt_interval(object$recipe)
  name <- names(object$estimate) %||% if (invertible) "shift" else names(object$statistic)
  interval_matrix(rbind(ends %||% c(NA, NA)), name[[1]])
}

warn_no_interval <- function(why) {
  problem <- "There is no confidence interval, so its ends are {.code NA}."
  warn_pitman(c(problem, i = why), "pitman_warning_interval")
  NULL
}

why_no_interval <- function(test) {
  task <- test$recipe$task %||% "none"
  if (task == "term") {
    "Only a term of one column, for one response, has an estimate. A result from pitman 0.1.0 has
     none: run it again."
  } else if (task %in% c("fisher", "fourfold", "cor", "ordinal", "kappa")) {
    "Fisher's test of a larger table has none, nor has the footrule, a test with given
     {.arg permutations} or a result from pitman 0.1.0."
  } else if (task == "logrank") {
    "The logrank test estimates nothing. For a hazard ratio, use {.fn survival::coxph}."
  } else if (task == "paired_ranks") {
    "Ordered categories have no shift to estimate."
  } else if (task %in% c("anova", "welch", "kruskal", "friedman", "mrpp", "mrbp")) {
    "This test estimates no shift. For those between groups, use {.fn perm_location} or
     {.fn perm_wilcoxon}, or give either to {.fn perm_pairwise}."
  } else {
    "Only tests of a shift or a centre can be inverted, and this is not one."
  }
}

# NULL if the core finds that these scores or values have no interval.
invert <- function(result, level) {
  problem <- result$recipe$problem
  method <- switch(result$p_method,
    exact = , given = problem$method, pearson3 = , splitting = "auto", result$p_method
  )
  changes <- list(method = method, conf_level = level, mid_p = result$mid_p)
  changes$tail <- result$recipe$interval_tail
  tryCatch(
    test_interval(rerun(result$recipe, changes, perm_control(), fixed_seed), level, result$recipe),
    pitman_error_input = function(error) warn_no_interval(as_is(conditionMessage(error)))
  )
}

# What confint() gives: the `rows` of some `ends` that `parm` picks.
interval_matrix <- function(ends, rows, parm = NULL) {
  ends <- matrix(as.double(ends), ncol = 2, dimnames = list(rows, c("lower", "upper")))
  ends[check_parm(parm, rows), , drop = FALSE]
}

check_parm <- function(parm, rows) {
  at <- if (is.character(parm)) match(parm, rows) else parm %||% seq_along(rows)
  if (!is.numeric(at) || !all(at %in% seq_along(rows))) {
    abort_input("{.arg parm} must be among {listed(rows)}, or be their numbers.")
  }
  at
}
