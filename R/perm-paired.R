#' Test of one sample or of matched pairs
#'
#' Fisher's test of paired differences, and its generalisation to other distances, scores and
#' several responses.
#'
#' @details
#' The **null hypothesis** is that the differences `x - y - mu` are symmetric about zero, as they
#' are when the two treatments are assigned at random within each pair. The **reference set** is the
#' \eqn{2^n} ways to give them signs. The test **assumes** that pairs are independent.
#'
#' With one response and `v = 2`, the **statistic** is the paired *t*, or with `scores` the sum of
#' the positive differences' scores. Otherwise it is delta, the average distance between two
#' differences (see [perm_mrpp()]), which has no direction and no interval; `v = 1` is robust to
#' outliers.
#'
#' @inheritParams perm_location
#' @param x,y One sample, or the two members of each pair, as vectors or as matrices with a column
#'   for each response. Or, in `x`, a formula `y ~ time | subject` or `y ~ 1`; the second level is
#'   subtracted from the first. With a formula, `data` can come second.
#' @param mu The centre of the differences under the null hypothesis: one value, or one for each
#'   response.
#' @param v The power to which distances between differences are raised.
#' @param scores Scores for the ranks of the sizes of the differences, which keep their signs: any
#'   of [rank_scores()], or `"sign"`. Zeros are dropped. Normal and Savage scores are taken from
#'   their positive counterparts, the half-normal and the exponential.
#' @param correct Whether `method = "asymptotic"` makes Fisher's continuity correction to *t*: it
#'   moves the sum by half the step between its possible values. Unrounded data have no such step.
#' @param commensurate How to put several responses on one scale: see [perm_mrbp()].
#'
#' @returns A [pitman_test]. For *t*, its `estimate` is the mean difference.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 9.1, 9.2 and 10.1 to 10.3. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @seealso [perm_wilcoxon()], [perm_sign()] and [perm_hotelling()].
#' @examples
#' perm_paired(extra ~ group | ID, data = sleep, conf.int = TRUE)
#' perm_paired(extra ~ group | ID, data = sleep, v = 1)
#' @export
perm_paired <- function(x, y = NULL, mu = 0, v = 2, scores = NULL, conf.int = FALSE, ...,
                        conf.level = 0.95, correct = FALSE, commensurate = "none",
                        alternative = "two.sided", data = NULL, subset = NULL, na.action = NULL,
                        method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  metric <- check_metric(v, 2, commensurate)
  scores <- check_scores(if (identical(scores, "signed_rank")) "rank" else scores, "sign")
  design <- read_pairs(input, ranked = !is.null(scores))
  linear <- ncol(design$x) == 1 && v == 2
  methods <- c(if (design$n > 1) "pearson3", if (linear && design$n > 1) "asymptotic")
  interval <- check_interval(conf.int, conf.level)
  request <- check_request(method, resamples, control, methods, alternative, interval)
  title <- paste(if (is.null(design$y)) "One-sample" else "Matched-pairs", "permutation test")
  if (!linear) {
    return(paired_delta(design, mu, metric, scores, request, title))
  }
  if (!is.null(scores)) {
    problem <- c(rank_problem(design, scores, mu = mu), correction = check_flag(correct) / 2)
    report <- run_test("paired_ranks", problem, request)
    title <- with_details(title, describe_scores(scores))
    return(rank_test(report, request, design, title, "score sum", shift = "centre"))
  }
  paired_mean_test(design, mu, request, title, check_flag(correct))
}

paired_mean_test <- function(design, mu, request, title, correct = FALSE) {
  report <- run_test("paired_mean", pair_problem(design, mu), request)
  if (correct && request$method == "asymptotic") {
    either <- c(report$figures$t_lowered, report$figures$t_raised)
    nearer <- if (isTRUE(prod(either) > 0)) either[[which.min(abs(either))]] else 0
    report$statistic <- switch(request$tail, greater = either[[1]], less = either[[2]], nearer)
    title <- with_details(title, "continuity correction")
  }
  name <- if (is.null(design$y)) "mean" else "mean difference"
  new_test(
    report, request, design, title, "t",
    estimate = rlang::set_names(report$figures$estimate, name),
    null.value = rlang::set_names(report$recipe$problem$mu, name),
    parameter = c(df = report$figures$df), contrast = sample_contrast(design),
    asymptotic = log_p_of_t(report$statistic, request$tail, report$figures$df)
  )
}

pair_problem <- function(design, mu) {
  list(x = design$x, y = design$y, mu = check_each_mu(mu, colnames(design$x)))
}

check_each_mu <- function(mu, names) {
  responses <- length(names)
  mu <- check_numbers(in_order_of(check_found(mu, "mu"), names, "mu"), "finite", is.finite, "mu")
  if (!length(mu) %in% c(1, responses)) {
    abort_input("{.arg mu} needs one value, or one for each of {responses} response{?s}.")
  }
  rep_len(mu, responses)
}

paired_delta <- function(design, mu, metric, scores, request, title) {
  if (request$alternative != "two.sided" || !is.null(request$conf_level)) {
    abort_input(c(
      "Delta has no direction, so {.arg alternative} and {.arg conf.int} do not apply.",
      i = "They need one response and {.code v = 2}."
    ))
  }
  request[c("alternative", "invertible")] <- NULL
  problem <- c(pair_problem(design, mu), metric[c("v", "commensurate")])
  if (!is.null(scores)) problem[c("scores", "ties")] <- list(for_core(scores, design$n), "average")
  details <- c(describe_metric(metric), describe_scores(scores))
  delta_test("paired_delta", problem, request, design, title, details)
}

#' Sign test
#'
#' Tests whether the differences are as often positive as negative.
#'
#' @details
#' The **null hypothesis** is that the median of `x - y` is `mu`. The **statistic** `S` is the
#' number of differences above it, and the **reference set** is the \eqn{2^n} ways to give signs to
#' the differences that are not zero. The test **assumes** only that pairs are independent.
#'
#' @inheritParams perm_paired
#' @inheritParams perm_wilcoxon
#' @param x,y One sample, or the two members of each pair. Or, in `x`, a formula
#'   `y ~ time | subject` or `y ~ 1`, and `data` can come second. The second level is subtracted
#'   from the first.
#' @param correct Whether `method = "asymptotic"` makes a continuity correction.
#' @param mu The median of the differences under the null hypothesis.
#'
#' @returns A [pitman_test] whose `estimate` is the median difference. `n_zero` is the number of
#'   zeros among the `n` differences.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, section 10.3. Springer. \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_sign(extra ~ group | ID, data = sleep)
#' perm_sign(precip, mu = 30, conf.int = TRUE)
#' @export
perm_sign <- function(x, y = NULL, ..., mu = 0, conf.int = FALSE, conf.level = 0.95,
                      correct = FALSE, alternative = "two.sided",
                      data = NULL, subset = NULL, na.action = NULL,
                      method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  # Only the order within a pair matters, so ratings need no numbers.
  ordinal <- identical(mu, 0) && !isTRUE(conf.int) && !is_one_sample(input)
  design <- read_pairs(input, ranked = TRUE, ordinal = ordinal)
  interval <- check_interval(conf.int, conf.level)
  request <- check_request(
    method, resamples, control, linear_methods(design), alternative, interval
  )
  request$invertible <- !is.ordered(input$columns$x)
  sign_test(design, mu, request, check_flag(correct))
}

sign_test <- function(design, mu, request, correct = FALSE) {
  problem <- rank_problem(design, list(name = "sign"), mu = mu, estimate = TRUE)
  report <- run_test("paired_ranks", c(problem, correction = correct / 2), request)
  name <- if (is.null(design$y)) "median" else "median difference"
  rank_test(report, request, design, "Sign test", "S", shift = name)
}
