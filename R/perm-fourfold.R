#' Measures of a fourfold table
#'
#' The odds ratio, the risk difference and their relatives, for a 2 x 2 table with cells \eqn{a, b}
#' above \eqn{c, d}. The rows are the groups, and the first column is the event.
#'
#' @details
#' | `measure` | Definition |
#' |---|---|
#' | `"odds_ratio"` | \eqn{ad / bc} |
#' | `"yule_q"` | \eqn{(ad - bc) / (ad + bc)} |
#' | `"yule_y"` | The same with the square roots of \eqn{ad} and \eqn{bc} |
#' | `"phi"` | The correlation of the two variables |
#' | `"difference"` | \eqn{a/(a + b) - c/(c + d)} |
#' | `"risk_ratio"` | The first of those risks over the second |
#'
#' With the margins fixed, all rise with \eqn{a}, and so share one test. One-sided, it is Fisher's;
#' two-sided, it is the exact chi-squared test. The **statistic** `z` is the signed root of
#' chi-squared. The **null hypothesis**, **reference set** and **assumptions** are those of
#' [perm_fisher()].
#'
#' @section Intervals:
#' The odds ratio has the exact conditional interval of [perm_fisher()], and Yule's Q and Y have the
#' same, transformed. Phi has a large-sample interval.
#'
#' The risk difference and the risk ratio have a randomization interval (Rigdon and Hudgens, 2015).
#' It is for the average effect in these subjects, and assumes only that they were assigned to the
#' rows at random. It holds every effect that some set of potential outcomes, consistent with the
#' data, would not reject. So it never covers less often than its level, and it can include no
#' effect when the test of no effect *in any subject* is significant.
#'
#' Its work grows as the fourth power of the number of subjects. Beyond 560 of them, or with
#' `method = "asymptotic"`, it gives way to the score interval of Miettinen and Nurminen, which is
#' labelled as large-sample. `method = "exact"` finds it for up to 1,000.
#'
#' @inheritParams perm_fisher
#' @param conf.int,conf.level Whether to find an interval for the `measure`, and its level.
#' @param x,y A table or matrix of counts in `x`; or two vectors; or a formula `~ row + column`,
#'   `counts ~ row + column`, `column ~ row` or `cbind(events, others) ~ row`. With a formula,
#'   `data` can come second.
#' @param measure The coefficient to report.
#' @param alternative `"greater"` means an odds ratio above 1, and `"less"` one below.
#'
#' @returns A [pitman_test] whose `estimate` is the coefficient.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 11.5 and 11.6. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#'
#'   Rigdon, J. and Hudgens, M. G. (2015). Randomization inference for treatment effects on a binary
#'   outcome. *Statistics in Medicine*, 34, 924-935.
#' @examples
#' perm_fourfold(rbind(drug = c(3, 27), placebo = c(11, 19)), measure = "diff", conf.int = TRUE)
#' perm_fourfold(UCBAdmissions[, , "A"], measure = "yule_q")
#' @concept Yule
#' @concept odds ratio
#' @concept relative risk
#' @concept risk difference
#' @export
perm_fourfold <- function(x, y = NULL, measure = "odds_ratio", ..., alternative = "two.sided",
                          conf.int = FALSE, conf.level = 0.95, permutations = NULL, data = NULL,
                          subset = NULL, na.action = NULL,
                          method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_variables(response = 2, outcomes = TRUE)
  design <- read_variables(input)
  names <- c(
    odds_ratio = "odds ratio", yule_q = "Yule's Q", yule_y = "Yule's Y", phi = "phi",
    difference = "difference in shares", risk_ratio = "risk ratio"
  )
  measure <- check_choice(measure, names(names))
  problem <- check_fourfold(nominal_problem(design, meaningful = TRUE), "This test")
  used <- categories_used(problem)
  why_not <- if (used[[1]] < 2) "One of the two groups is empty."
  interval <- check_table_interval(conf.int, conf.level, design, why_not)
  request <- check_table_request(method, resamples, control, "asymptotic", alternative, interval)
  outcomes <- design$variables[[2]]
  no_events <- if (used[[2]] < 2) is.factor(outcomes) && as.integer(outcomes)[[1]] > 1
  report <- run_test("fourfold", c(problem, coefficient = measure, no_events = no_events), request)
  null <- as.double(measure %in% c("odds_ratio", "risk_ratio"))
  of_odds <- measure %in% c("odds_ratio", "yule_q", "yule_y")
  new_test(
    report, request, design, "Permutation test of a fourfold table", "z",
    estimate = rlang::set_names(report$figures[[measure]], names[[measure]]),
    null.value = rlang::set_names(null, names[[measure]]),
    contrast = fourfold_contrast(design, problem, measure),
    cautions = if (conf.int && of_odds) odds_caution(report, request, null),
    asymptotic = log_p_of_t(report$statistic, request$tail)
  )
}

check_fourfold <- function(problem, what) {
  if (any(categories_used(problem) > 2)) {
    shape <- paste(categories_used(problem), collapse = " x ")
    abort_input(
      c("{what} needs a 2 x 2 table, not {shape}.", i = "Use {.fn perm_chisq}."), shape = shape
    )
  }
  problem
}
