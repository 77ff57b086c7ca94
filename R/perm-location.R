#' Two-sample test of location
#'
#' The Fisher-Pitman test of a difference in means, and its relatives for medians, trimmed means and
#' unequal variances.
#'
#' @details
#' The **null hypothesis** is that `x - mu` and `y` come from one distribution. The **reference
#' set** is the ways to divide the values into samples of the observed sizes, within strata if there
#' are any. The test **assumes** that the values are then exchangeable. If only the centres
#' are equal, and the spreads differ, use `studentize = TRUE`: see `vignette("level")`.
#'
#' | `statistic` | Reported | `method = "asymptotic"` |
#' |---|---|---|
#' | `"mean"` | The pooled *t*, which ranks arrangements as the difference does | Student's test |
#' | `"studentized"` | Welch's *t* | Welch's test |
#' | `"trimmed"` | The difference of trimmed means | Yuen's test |
#' | `"median"` | The difference of medians | None |
#'
#' `studentize = TRUE` gives Welch's *t* for means, and Yuen's *t* for trimmed means. For medians it
#' divides the difference by the larger of the two standard errors, found by Maritz and Jarrett's
#' method after winsorizing 20% at each end. With strata it always compares within them, whereas
#' `statistic = "studentized"` pools strata that hold the samples in the same proportions. If a
#' stratum has fewer than four values of a sample, medians and trimmed means are taken of all strata
#' together, after subtracting each stratum's median.
#'
#' With strata, the estimate for `"mean"` is the average of the differences within them, each
#' weighted by \eqn{mn/(m + n)} for samples of \eqn{m} and \eqn{n}. If the strata hold the samples
#' in different proportions, pooling them could reverse an effect, so every statistic then compares
#' within strata. Medians and trimmed means are averaged with the same weights, and resist an
#' outlier only in a stratum that has enough values to trim it. *t* is then that of the group in the
#' model `y ~ stratum + group`, with the HC2 standard error for `"studentized"`.
#'
#' @inheritParams perm_mrpp
#' @param x,y Two samples; or, in `x`, a formula `y ~ group` or `y ~ group | stratum` whose group
#'   has two levels. With a formula, `data` can come second.
#' @param statistic `"mean"`, `"median"`, `"trimmed"` or `"studentized"`.
#' @param mu The difference in location under the null hypothesis.
#' @param conf.int,conf.level Whether to find a confidence interval by inverting the test, and its
#'   level.
#' @param studentize Whether to divide the statistic by its own standard error in each arrangement.
#'   The test stays exact if the groups are alike, and holds its level closely if only their spreads
#'   differ.
#' @param trim For `"trimmed"`, the share cut from each end of each sample, as in [mean()].
#' @param alternative `"two.sided"`, `"less"` or `"greater"`, for the first sample against the
#'   second.
#' @param strata The stratum of each value: a column of `data`, a vector as long as `c(x, y)`, or a
#'   list of two vectors. Values trade places only within their stratum.
#' @param method How P is found: `"auto"`, `"exact"`, `"resample"` or another of those in
#'   [pitman_conventions]. One that does not apply is an error that lists those that do.
#'
#' @returns A [pitman_test] whose `estimate` is the difference. It carries a caution if the spreads
#'   clearly differ in a way that makes it reject too often.
#' @references Pitman, E. J. G. (1937). Significance tests which may be applied to samples from any
#'   populations. *Supplement to the Journal of the Royal Statistical Society*, 4, 119-130.
#' @seealso [perm_paired()] for pairs, [perm_wilcoxon()] for ranks.
#' @examples
#' perm_location(lead ~ district, data = soil_lead)
#' perm_location(c(3.6, 3.9, 4.0, 4.3), c(3.8, 4.1, 4.5, 4.8), conf.int = TRUE, conf.level = 0.9)
#' perm_location(len ~ supp, data = ToothGrowth, statistic = "median", alternative = "greater")
#' @concept Fisher-Pitman
#' @concept Welch
#' @export
perm_location <- function(x, y, statistic = "mean", mu = 0, conf.int = FALSE, ...,
                          conf.level = 0.95, trim = 0.2, studentize = FALSE,
                          alternative = "two.sided", strata = NULL, units = NULL,
                          permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                          method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  location <- check_choice(statistic, names(location_names))
  trim <- check_number(trim, "a number from 0 to 0.5", function(trim) trim >= 0 & trim <= 0.5)
  design <- read_two_samples(input)
  kind <- if (check_flag(studentize) && location == "mean") "studentized" else location
  methods <- unless_strata(design, location_methods(kind, by_unit(design)$group, trim))
  request <- check_request(
    method, resamples, control, methods, alternative, check_interval(conf.int, conf.level)
  )
  location_test(design, list(location = location, trim = trim, mu = mu), request, studentize)
}

# `shift` has the `location`, the `trim` and `mu`.
location_test <- function(design, shift, request, studentize) {
  location <- if (studentize && shift$location == "mean") "studentized" else shift$location
  scaled <- studentize || location == "studentized"
  if (scaled) check_variances(by_unit(design)$group)
  problem <- c(
    sample_problem(design), location = location, trim = shift$trim, mu = check_mu(shift$mu),
    studentize = if (studentize) TRUE
  )
  report <- run_test("location", problem, request)
  figures <- report$figures
  name <- location_names[[location]]
  new_test(
    report, request, design,
    title = with_details(
      paste("Permutation test of a", name),
      if (scaled) "studentized", if (location == "trimmed") paste("trim =", format(shift$trim))
    ),
    statistic = if (scaled || location == "mean") "t" else name,
    estimate = rlang::set_names(figures$estimate, name),
    null.value = rlang::set_names(problem$mu, name),
    parameter = if (location != "median") c(df = figures$df),
    contrast = sample_contrast(design),
    cautions = if (!scaled) group_cautions(design, sub("trimmed", "median", location)),
    asymptotic = log_p_of_t(figures$t, request$tail, figures$df)
  )
}

location_methods <- function(location, group, trim) {
  switch(location,
    mean = if (length(group) > 2) c("pearson3", "asymptotic"),
    studentized = "asymptotic",
    trimmed = if (min(group_sizes(group)) * (1 - 2 * trim) > 1) "asymptotic"
  )
}

location_names <- c(
  mean = "difference in means", median = "difference in medians",
  trimmed = "difference in trimmed means", studentized = "difference in means"
)

sample_problem <- function(design) {
  groups_problem(design, one_response(design$responses))
}

# Results of format 1 lack `within_strata`, and so replay the pooled statistic that they hold.
groups_problem <- function(design, values) {
  c(list(values = values), scheme_problem(design), within_strata = TRUE)
}

scheme_problem <- function(design) {
  scheme <- list(units = design$units, permutations = design$permutations)
  c(list(groups = design$group, strata = design$strata), scheme[lengths(scheme) > 0])
}

# The difference in means, taken within the strata if there are any.
difference_in_means <- function(design) {
  describe_only("location", c(sample_problem(design), location = "mean", trim = 0))$figures$estimate
}

check_mu <- function(mu) {
  check_number(mu, "a finite number", is.finite)
}

check_variances <- function(group) {
  sizes <- group_sizes(group)
  if (any(sizes < 2)) {
    abort_input(c(
      "Each group needs two values to have a variance, unlike {listed(lone)}.",
      i = "Use a test that is not studentized, which pools the variances."
    ), lone = names(sizes)[sizes < 2])
  }
}
