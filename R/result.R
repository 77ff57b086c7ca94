#' The result of a permutation test
#'
#' Every test returns a list of class `c("pitman_test", "htest")` that holds plain R values only, so
#' it can be saved and read back anywhere.
#'
#' @section Fields:
#' | Field | Meaning |
#' |---|---|
#' | `statistic`, `p.value`, `estimate`, `method`, `data.name` | As in any `htest` |
#' | `alternative`, `conf.int`, `null.value`, `parameter` | The same; `NULL` where there is none |
#' | `contrast` | What was taken from what, and any event; `NULL` if the test has no direction |
#' | `cautions` | Sentences, printed under the result, on assumptions that the data contradict |
#' | `categories` | The labels of the groups, or of each variable of a table |
#' | `p_method` | The `method` that was used, or `"given"` for given permutations |
#' | `log_p` | The natural logarithm of P, finite even where `p.value` underflows to 0 |
#' | `mid_p` | Whether P is a mid-P |
#' | `arrangements` | The size of the reference set; `Inf` past 1e308; `NA` if it is simulated |
#' | `count` | The arrangements, or draws, at least as extreme as the observed, ties included |
#' | `log_arrangements`, `log_count` | Their logarithms. Both counts are exact below \eqn{2^{53}} |
#' | `resamples` | The number of draws or given permutations; otherwise `NULL` |
#' | `p_interval` | A 99% interval for the exact P, if it was resampled or found by splitting |
#' | `log_p_interval`, `trusted` | After splitting: its logarithm, and whether to believe it |
#' | `n`, `n_missing` | The observations in each group, or the pairs or objects, used and dropped |
#' | `n_units` | The units in each group; `NULL` unless whole units were moved |
#' | `permuted` | What was permuted, in words |
#' | `delta`, `mean_delta` | The statistic of [perm_mrpp()] or [perm_mrbp()], and its null mean |
#' | `agreement` | `1 - delta / mean_delta` |
#' | `xi` | The average distance within each group or treatment; `NA` for an excess group |
#' | `variance_delta`, `skewness_delta` | The exact moments of delta, with `"pearson3"` |
#' | `recipe` | The numbers that were tested and the seed, from which [perm_distribution()] works |
#' | `format_version` | The layout of this list, by which later releases read it |
#'
#' @param x,object The result of a test.
#' @param digits The number of significant digits to print.
#' @param conf.int,conf.level Whether to find an interval that the test does not hold yet, and its
#'   level: see [confint.pitman_test()].
#' @param row.names,optional,... Ignored.
#' @returns `print()` also shows the least P that the design allows, if that is above 0.01, and
#'   returns its input.
#'
#'   `format()` gives one line for a paper or for inline R
#'   Markdown: the statistic with its degrees of freedom, the estimate, any interval, P, and how P
#'   was found. If no draw was as extreme as the data, both show P as an upper bound.
#'
#'   `summary()` returns a list with the `test` and a data frame of its `groups`. That has what the
#'   test is about: means and standard deviations, medians and quartiles, shares of each outcome,
#'   or for a test of distances `xi`. The levels of an ordered factor count as 1, 2, 3 and so on.
#'   For one response in blocks it adds `greenhouse_geisser` (`epsilon`, and `F` with its corrected
#'   `df1`, `df2` and `p.value`) and the intraclass correlations `icc`, with the blocks as judges.
#'
#'   `tidy()`, `glance()` and `as.data.frame()` return a data frame of one row, with the same
#'   columns for every test and `NA` where one does not apply. As in broom, `parameter` is the
#'   degrees of freedom, `num.df` and `den.df` are those of *F*, and `estimate1` and `estimate2` are
#'   the means, medians or shares of two groups. `term` and `p.adjusted` are for a [pitman_tests]
#'   table.
#' @seealso [plot.pitman_test()], [confint.pitman_test()], [pitman_parameters]
#' @examples
#' result <- perm_mrpp(breaks ~ tension, data = warpbreaks, method = "resample")
#' summary(result)
#' tidy(result)
#' format(perm_location(score ~ group, data = reading, conf.int = TRUE))
#' @name pitman_test
NULL

# `statistic` is the name of the report's statistic, and `...` holds the test's own fields. Absent
# fields are kept as NULL, so that `$` cannot match a longer name in their place.
new_test <- function(report, request, design, title, statistic, ..., estimate = NULL,
                     parameter = NULL, null.value = NULL, asymptotic = NULL, contrast = NULL,
                     cautions = NULL) {
  delta <- report$agreement
  fields <- list(
    statistic = `names<-`(report$statistic, statistic),
    parameter = parameter,
    estimate = estimate,
    null.value = null.value,
    conf.int = test_interval(report, request$conf_level, report$recipe),
    alternative = request$alternative,
    method = title,
    data.name = design$data_name,
    arrangements = report$arrangements$value,
    log_arrangements = report$arrangements$log,
    n = design[["n"]] %||% group_sizes(design$group),
    n_missing = design$n_missing,
    n_units = design$n_units %||% count_units(design),
    permuted = design$permuted %||% name_permuted(report$recipe),
    ...,
    delta = delta$delta,
    mean_delta = delta$mean_delta,
    agreement = delta$agreement,
    xi = if (length(delta$xi) > 0) `names<-`(delta$xi, levels(design$group)),
    variance_delta = report$moments$variance,
    skewness_delta = report$moments$skewness,
    contrast = contrast,
    cautions = as.character(cautions),
    categories = categories_of(design, report$recipe$problem),
    recipe = report$recipe,
    format_version = format_version
  )
  given <- fields$permuted == "rows as given"
  fields <- c(fields[1:2], significance(report, request, asymptotic, given), fields[-(1:2)])
  doubt_result(fields, report)
  `class<-`(fields, c("pitman_test", "htest"))
}

count_units <- function(design) {
  if (!is.null(design$units)) group_sizes(design$group[first_of_units(design)])
}

chi_squared_test <- function(report, request, design, title, statistic, ...) {
  df <- report$figures$df
  new_test(
    report, request, design, title, statistic, ...,
    parameter = c(df = df), asymptotic = log_p_of_chisq(report$statistic, df)
  )
}

with_details <- function(title, ...) {
  details <- c(...)
  if (length(details) == 0) title else paste0(title, " (", toString(details), ")")
}
