#' Wilcoxon's rank-sum and signed-rank tests
#'
#' The Wilcoxon-Mann-Whitney test of two samples, and the signed-rank test of one sample or of
#' pairs. Both are exact with ties, for hundreds of values.
#'
#' @details
#' For two samples the **null hypothesis** is that `x - mu` and `y` come from one distribution, and
#' the **reference set** is the ways to divide their ranks into samples of the observed sizes. The
#' **statistic** `W` is that of [wilcox.test()]: the number of pairs in which the value of `x` is
#' the greater, ties counting a half. Strata share one ranking.
#'
#' For one sample or pairs, it is that the differences are symmetric about `mu`. The reference set
#' is the \eqn{2^n} ways to give signs to the ranks of the differences that are not zero, and `V` is
#' the sum of the positive ranks. The tests **assume** independent values, or independent pairs. The
#' interval also assumes that the alternative is a shift.
#'
#' With `studentize = TRUE`, two samples get the test of Brunner and Munzel, whose null hypothesis
#' is only that a value of `x - mu` is as likely to lie above one of `y` as below it. Its `estimate`
#' is the chance that it lies above, ties counting a half, and its interval is for that chance. Each
#' stratum is then ranked by itself, and the strata are weighted as in [perm_location()].
#'
#' @inheritParams perm_location
#' @param x,y One or two samples; or, in `x`, a formula: `y ~ group` or `y ~ group | stratum` for
#'   two samples, `y ~ 1` for one, or `y ~ time | subject` with `paired = TRUE`. With a formula,
#'   `data` can come second.
#' @param paired Whether the values are in matched pairs.
#' @param zeros `"drop"` leaves out differences of zero. `"pratt"` ranks them with the others first.
#' @param correct Whether `method = "asymptotic"` makes a continuity correction.
#'
#' @returns A [pitman_test] whose `estimate` is the Hodges-Lehmann estimate: the median of the
#'   differences between the samples, or of the averages of two differences. It also has the
#'   `rank_sum` of `x` or of the positive differences, its standard score `z`, and for signed ranks
#'   `n_zero`, the number of zeros among the `n` differences.
#' @references Wilcoxon, F. (1945). Individual comparisons by ranking methods. *Biometrics
#'   Bulletin*, 1, 80-83.
#'
#'   Brunner, E. and Munzel, U. (2000). The nonparametric Behrens-Fisher problem. *Biometrical
#'   Journal*, 42, 17-25.
#' @examples
#' perm_wilcoxon(len ~ supp, data = ToothGrowth, conf.int = TRUE)
#' perm_wilcoxon(len ~ supp, data = ToothGrowth, studentize = TRUE, conf.int = TRUE)
#' perm_wilcoxon(extra ~ group | ID, data = sleep, paired = TRUE, zeros = "pratt")
#' @concept Mann-Whitney
#' @concept Brunner-Munzel
#' @concept Hodges-Lehmann
#' @export
perm_wilcoxon <- function(x, y = NULL, paired = FALSE, mu = 0, zeros = "drop", conf.int = FALSE,
                          ..., conf.level = 0.95, correct = FALSE, studentize = FALSE,
                          alternative = "two.sided", strata = NULL, units = NULL,
                          permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                          method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  pratt <- check_choice(zeros, c("drop", "pratt")) == "pratt"
  signed <- check_flag(paired) || is_one_sample(input)
  design <- if (signed) read_pairs(input, TRUE) else read_two_samples(input, TRUE)
  if (paired && is.null(design$y)) abort_input("{.arg y} is needed for a paired test.")
  interval <- check_interval(conf.int, conf.level)
  request <- check_request(
    method, resamples, control, linear_methods(design, check_flag(studentize)), alternative,
    interval
  )
  if (studentize) {
    return(brunner_munzel(design, request, mu))
  }
  wilcoxon_test(design, mu, request, pratt, check_flag(correct))
}

wilcoxon_test <- function(design, mu, request, pratt = FALSE, correct = FALSE) {
  form <- wilcoxon_form(design)
  signed <- is.null(design$group)
  problem <- c(
    rank_problem(design, list(name = "rank"), mu = mu, estimate = TRUE),
    correction = correct / 2, pratt = if (signed) pratt, origin = form$origin
  )
  report <- run_test(form$task, problem, request)
  rank_test(
    report, request, design, with_details(form$title, if (signed && pratt) "zeros ranked"),
    form$statistic, shift = form$shift, rank_sum = report$statistic + form$origin,
    cautions = if (!signed) c(group_cautions(design, "rank"), pairs_caution(design))
  )
}

brunner_munzel <- function(design, request, mu) {
  if (is.null(design$group)) {
    abort_input(c(
      "{.arg studentize} does not apply to one sample or to pairs.",
      i = "Leave it out: changing signs already lets each difference have its own spread."
    ))
  }
  check_variances(by_unit(design)$group)
  problem <- c(sample_problem(design), mu = check_mu(mu))
  report <- run_test("dominance", problem, request)
  figures <- report$figures
  labels <- spelled_out(design$categories[[1]], names(design$categories))
  if (problem$mu != 0) labels[[1]] <- paste(labels[[1]], "-", format(problem$mu))
  name <- "relative effect"
  new_test(
    report, request, design, "Brunner-Munzel test", "t",
    estimate = rlang::set_names(figures$estimate, name), null.value = rlang::set_names(0.5, name),
    parameter = if (is.finite(figures$df)) c(df = figures$df),
    contrast = paste("chance of", labels[[1]], "above", labels[[2]]),
    asymptotic = log_p_of_t(report$statistic, request$tail, figures$df)
  )
}

# The names of the test, and the `origin` that its statistic takes from the sum of ranks.
wilcoxon_form <- function(design) {
  if (is.null(design$group)) {
    title <- "Wilcoxon signed-rank test"
    list(task = "paired_ranks", title = title, statistic = "V", shift = "pseudomedian", origin = 0)
  } else {
    by_row <- is.null(design$units)
    list(
      task = "ranks", title = "Wilcoxon rank-sum test",
      statistic = if (by_row) "W" else "sum of mean ranks", shift = "shift",
      origin = if (by_row) choose(sum(unclass(design$group) == 1) + 1, 2) else 0
    )
  }
}
