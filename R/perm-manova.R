#' Hotelling's test of several responses
#'
#' Tests the mean vector of one sample or of paired differences, or compares those of two samples.
#'
#' @details
#' The **statistic** is Hotelling's \eqn{T^2}. For two samples, the **null hypothesis**, **reference
#' set** and **assumptions** are those of [perm_location()], with whole rows permuted; otherwise
#' they are those of [perm_paired()]. A response that is a linear function of the others is left
#' out. With more responses than degrees of freedom \eqn{T^2} does not exist: use [perm_mrpp()] or
#' [perm_paired()].
#'
#' @inheritParams perm_location
#' @param x,y One or two matrices or data frames with a column for each response; or, in `x`, a
#'   formula `cbind(a, b) ~ group`, or `cbind(a, b) ~ time | subject` with `paired = TRUE`. With a
#'   formula, `data` can come second.
#' @param paired Whether the rows are in matched pairs.
#' @param mu For one sample or pairs, the mean under the null hypothesis: one value, or one for each
#'   response.
#'
#' @returns A [pitman_test]. It also has the equivalent `F`, whose degrees of freedom are in
#'   `parameter`.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 3.4 and 9.2. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_hotelling(cbind(mpg, qsec) ~ am, data = mtcars, method = "resample")
#' @export
perm_hotelling <- function(x, y = NULL, paired = FALSE, ..., mu = 0, strata = NULL, units = NULL,
                           permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                           method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  signed <- check_flag(paired) || is_one_sample(input)
  design <- if (signed) read_pairs(input) else read_two_samples(input)
  if (!signed && !isTRUE(all(mu == 0))) {
    abort_input(c("{.arg mu} is for one sample or pairs.", i = "Subtract it from {.arg x} first."))
  }
  methods <- unless_strata(design, "pearson3", "asymptotic")
  request <- check_request(method, resamples, control, methods)
  report <- if (signed) {
    run_test("paired_hotelling", pair_problem(design, mu), request)
  } else {
    run_test("hotelling", responses_problem(design), request)
  }
  title <- with_details("Hotelling's permutation test", if (!is.null(design$y)) "paired")
  multivariate_test(report, request, design, title, "T2")
}

#' Permutation multivariate analysis of variance
#'
#' Compares the mean vectors of several groups.
#'
#' @details
#' The **statistics** are those of [summary.manova()]. With \eqn{r^2} for each squared
#' canonical correlation, Pillai's trace is the sum of \eqn{r^2}, and Wilks's lambda the product of
#' \eqn{1 - r^2}. The Lawley-Hotelling trace is the sum of \eqn{r^2/(1 - r^2)}, and Roy's root is
#' the largest of those terms. Roy's has most power when the groups differ along one direction, and
#' its conventional *F* gives too low a P-value. The last three always compare within strata. The
#' **null hypothesis**, **reference set** and **assumptions** are those of [perm_mrpp()], of which
#' Pillai's test is the case with `v = 2`, `weights = "n-1"` and Hotelling commensuration. A
#' response that is a linear function of the others is left out.
#'
#' @inheritParams perm_location
#' @inheritParams perm_mrpp
#' @param x A formula `cbind(a, b) ~ group` or `cbind(a, b) ~ group | stratum`, or a matrix or data
#'   frame with a column for each response.
#' @param statistic `"pillai"`, `"wilks"`, `"roy"` or `"lawley_hotelling"`.
#' @param strata The stratum of each row. Rows trade places only within their stratum.
#'
#' @returns A [pitman_test] whose `estimate` is eta squared, the mean squared canonical correlation.
#'   It also has the approximate `F`, whose degrees of freedom are in `parameter`.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 3.8 and 3.9. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_manova(cbind(mpg, qsec) ~ gear, data = mtcars)
#' @concept Pillai
#' @concept Wilks
#' @concept Roy
#' @concept Lawley-Hotelling
#' @export
perm_manova <- function(x, group, ..., statistic = "pillai", strata = NULL, units = NULL,
                        permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                        method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "group", "strata"))
  statistic <- check_choice(statistic, names(manova_names))
  pillai <- statistic == "pillai"
  design <- read_groups(input)
  methods <- unless_strata(design, if (pillai) "pearson3", "asymptotic")
  request <- check_request(method, resamples, control, methods)
  problem <- c(responses_problem(design), criterion = if (!pillai) statistic)
  report <- run_test("manova", problem, request)
  multivariate_test(
    report, request, design, "Permutation multivariate analysis of variance",
    manova_names[[statistic]],
    estimate = c("eta squared" = report$figures$eta_squared)
  )
}

manova_names <- c(
  pillai = "Pillai's trace", wilks = "Wilks's lambda", roy = "Roy's root",
  lawley_hotelling = "Lawley-Hotelling trace"
)

responses_problem <- function(design) {
  groups_problem(design, check_finite(check_responses(design$responses)))
}

multivariate_test <- function(report, request, design, title, statistic, ...) {
  figures <- report$figures
  new_test(
    report, request, design, title, statistic, ...,
    F = figures$f, parameter = unlist(figures[c("df1", "df2")]),
    asymptotic = log_p_of_f(figures$f, figures)
  )
}
