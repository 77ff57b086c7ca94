#' Tests of equivalence and non-inferiority
#'
#' Shows that two treatments differ by less than a margin, by two one-sided permutation tests. A
#' large P-value in a test of no difference does not show that.
#'
#' @details
#' The **null hypothesis** is that the first sample less the second lies at or beyond an end of the
#' `margin`. Each finite end is tested as `mu` in a one-sided test, and P is the larger of the two.
#' With one infinite end, this is a test of non-inferiority. The **statistic**, **reference set**
#' and **assumptions** are those of the one-sided test:
#'
#' | `statistic` | Two samples | One sample, or pairs |
#' |---|---|---|
#' | `"mean"` | [perm_location()] | [perm_paired()] |
#' | `"wilcoxon"` | [perm_wilcoxon()] | The same |
#' | `"median"` | [perm_location()] | [perm_sign()] |
#'
#' The test rejects at 5% exactly when the equal-tailed 90% interval lies inside the margin, or for
#' non-inferiority the one-sided 95% interval.
#'
#' @inheritParams perm_wilcoxon
#' @param margin The differences that do not matter: a lower and an upper end, or one number for
#'   both sides of 0. For non-inferiority when higher is better, `c(-2, Inf)`; when lower is,
#'   `c(-Inf, 2)`.
#' @param statistic `"mean"`, `"wilcoxon"` or `"median"`.
#' @param conf.int,conf.level Whether to find an interval for the difference, and its level. The
#'   default is the one that agrees with a test at 5%.
#' @param studentize For the means or medians of two samples, whether to allow for unequal spread:
#'   see [perm_location()].
#' @param method How P is found: `"auto"`, `"exact"`, `"resample"` or another of those in
#'   [pitman_conventions]. One that does not apply is an error that lists those that do.
#'
#' @returns The [pitman_test] of the end that is the harder to reject. It also has the `margin`, and
#'   the P-value of each finite end in `p_values`.
#' @references Schuirmann, D. J. (1987). A comparison of the two one-sided tests procedure and the
#'   power approach for assessing the equivalence of average bioavailability. *Journal of
#'   Pharmacokinetics and Biopharmaceutics*, 15, 657-680.
#' @seealso [power_conditional()] and [sample_size()], which take a `margin`.
#' @examples
#' perm_equivalence(weight ~ group, PlantGrowth, 1, subset = group != "trt2", conf.int = TRUE)
#' perm_equivalence(extra ~ group | ID, sleep, c(-2.5, Inf), paired = TRUE)
#' @concept TOST
#' @export
perm_equivalence <- function(x, y = NULL, margin, paired = FALSE, statistic = "mean", ...,
                             conf.int = FALSE, conf.level = NULL, studentize = FALSE,
                             strata = NULL, units = NULL, permutations = NULL, data = NULL,
                             subset = NULL, na.action = NULL,
                             method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  check_supplied("margin")
  margin <- check_margin(margin %||% NA)
  statistic <- check_choice(statistic, c("mean", "wilcoxon", "median"))
  design <- read_any_pairs(input, check_flag(paired)) %||% read_two_samples(input)
  if (!is_one_sample(input) || paired) doubt_margin(margin)
  shift <- shift_test(design, statistic, check_flag(studentize))
  sides <- c(lower = "greater", upper = "less")[is.finite(margin)]
  both <- length(sides) == 2
  level <- check_interval(conf.int, conf.level %||% if (both) 0.9 else 0.95)$level
  one_sided <- function(side, mu) {
    shift(mu, check_request(method, resamples, control, NULL, side, list()))
  }
  tests <- warning_once(Map(one_sided, sides, margin[is.finite(margin)]))
  p_values <- vapply(tests, `[[`, 0, "p.value")
  test <- tests[[which.max(p_values)]]
  test$method <- paste0(if (both) "Equivalence" else "Non-inferiority", ": ", test$method)
  test[c("margin", "p_values")] <- list(margin, p_values)
  if (both) {
    name <- names(test$null.value)
    test[c("alternative", "null.value")] <- list(
      "equivalence", rlang::set_names(margin, rep(name, 2))
    )
    test$recipe$interval_tail <- "doubled"
  }
  if (!is.null(level)) {
    test$conf.int <- structure(c(confint(test, level = level)), conf.level = level)
  }
  test
}

# Bioequivalence is stated in ratios, such as 0.8 to 1.25.
doubt_margin <- function(margin) {
  if (margin[[1]] > 0 && margin[[1]] < 1 && margin[[2]] > 1 && is.finite(margin[[2]])) {
    warn_pitman(c(
      "{.arg margin} holds 1 but not 0, yet it is taken as bounds on a difference.",
      i = "For a ratio, take the logarithms of the data and of the margin."
    ), "pitman_warning_margin")
  }
}

# A function of `mu` and a request, which runs the test of that shift.
shift_test <- function(design, statistic, studentize) {
  signed <- is.null(design$group)
  if (studentize && (signed || statistic == "wilcoxon")) {
    abort_input("{.arg studentize} is for the means or medians of two independent samples.")
  }
  if (signed) one_response(design$x)
  function(mu, request) {
    if (statistic == "wilcoxon") {
      wilcoxon_test(design, mu, request)
    } else if (!signed) {
      location_test(design, list(location = statistic, trim = 0, mu = mu), request, studentize)
    } else if (statistic == "mean") {
      paired_mean_test(design, mu, request, "Permutation test of a mean difference")
    } else {
      sign_test(design, mu, request)
    }
  }
}
