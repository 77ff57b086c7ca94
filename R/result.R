#' The result of a permutation test
#'
#' Every test returns a list of class `c("pitman_test", "htest")` that holds plain R values only, so
#' it can be saved and read back anywhere.
#'
#' @section Fields:
#' | Field | Meaning |
#' |---|---|
#' | `statistic`, `p.value`, `estimate`, `method`, `data.name` | As in any `htest` |
#' | `alternative`, `conf.int` | The same; `NULL` where a test has none |
#' | `p_method` | How P was found: `"exact"`, `"resample"` or `"pearson3"` |
#' | `log_p` | The natural logarithm of P, finite even where `p.value` underflows to 0 |
#' | `mid_p` | Whether P is a mid-P |
#' | `arrangements` | The size of the reference set; `Inf` past the largest double |
#' | `count` | The arrangements, or draws, at least as extreme as the observed, ties included |
#' | `log_arrangements`, `log_count` | Their logarithms. Both counts are exact below \eqn{2^{53}} |
#' | `resamples` | The number of draws; `NULL` unless resampled |
#' | `p_interval` | A 99% Clopper-Pearson interval for the exact P; `NULL` unless resampled |
#' | `n`, `n_missing` | The observations used in each group, and the number dropped |
#' | `delta`, `mean_delta` | The statistic of MRPP or MRBP, and its mean over the reference set |
#' | `agreement` | `1 - delta / mean_delta` |
#' | `xi` | The average distance within each group or treatment; `NA` for an excess group |
#' | `variance_delta`, `skewness_delta` | The exact moments of delta, with `"pearson3"` |
#' | `format_version` | The layout of this list, by which later releases read it |
#'
#' @param x,object The result of a test.
#' @param digits The number of significant digits to print.
#' @param row.names,optional,... Ignored.
#' @returns `print()` returns its input. `summary()` returns a list with the `test` and a data frame
#'   of its `groups`. `tidy()` and `as.data.frame()` return a data frame of one row, which has the
#'   same columns for every test.
#' @examples
#' result <- perm_mrpp(breaks ~ tension, data = warpbreaks, method = "resample")
#' summary(result)
#' tidy(result)
#' @name pitman_test
NULL

format_version <- 1L

# Absent fields are kept as NULL, so that `$` cannot match a longer name in their place.
new_test <- function(title, design, statistic, estimate, arrangements, significance, ...,
                     alternative = NULL, conf.int = NULL) {
  fields <- list(
    statistic = statistic,
    estimate = estimate,
    conf.int = conf.int,
    alternative = alternative,
    method = title,
    data.name = design$data_name,
    arrangements = arrangements$value,
    log_arrangements = arrangements$log,
    n = group_sizes(design$group),
    n_missing = design$n_missing,
    ...,
    format_version = format_version
  )
  structure(append(fields, significance, after = 1), class = c("pitman_test", "htest"))
}

#' @rdname pitman_test
#' @export
tidy.pitman_test <- function(x, ...) {
  number <- function(value, at = 1) as.double(value[at] %||% NA)
  data.frame(
    estimate = number(x$estimate),
    statistic = number(x$statistic),
    p.value = x$p.value,
    conf.low = number(x$conf.int),
    conf.high = number(x$conf.int, 2),
    method = x$method,
    alternative = x$alternative %||% NA_character_,
    p_method = x$p_method,
    log_p = x$log_p,
    count = x$count,
    arrangements = x$arrangements,
    resamples = number(x$resamples),
    delta = number(x[["delta"]]),
    mean_delta = number(x[["mean_delta"]]),
    agreement = number(x[["agreement"]]),
    n = sum(as.double(x$n)),
    n_missing = number(x$n_missing)
  )
}

#' @rdname pitman_test
#' @export
as.data.frame.pitman_test <- function(x, row.names = NULL, optional = FALSE, ...) {
  tidy(x)
}
