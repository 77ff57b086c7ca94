#' A table of many responses
#'
#' [perm_each()] gives a data frame of class `pitman_responses`, with a row for each response. It is
#' a [pitman_tests] table that keeps one description for all its rows, and no test for each.
#'
#' @details
#' A long table prints the rows with the smallest P-values. Rows may be picked and sorted. Binding
#' two tables, or leaving out columns, gives a plain data frame.
#'
#' `plot()` draws each estimate, or each *F*, against its adjusted P-value. With `which = "signal"`
#' it draws the statistics in the order of the columns, and shades the stretches that are
#' significant. That is the default after an adjustment by clusters on a line. If the columns' names
#' are rising numbers, such as times, they give the axis.
#'
#' @param x,object A `pitman_responses`.
#' @param digits The number of significant digits to print.
#' @param n The most rows to print.
#' @param alpha The level up to which an adjusted P-value is significant.
#' @param which `"effects"` or `"signal"`.
#' @param conf.int,conf.level,parm,level There are no intervals, so asking for them gives `NA` and a
#'   warning.
#' @param ... For `plot()`, graphical parameters.
#'
#' @returns `tidy()` and `glance()` have the columns of every other test. `summary()` gives the
#'   significant rows; or, after `"cluster"`, a row for each `cluster` with its `first` and `last`
#'   response, `size`, `mass` and `p.adjusted`. `plot()` invisibly gives the points that it drew, or
#'   the `first` and `last` of each shaded stretch.
#' @examples
#' result <- perm_each(scale(mtcars[-9]) ~ am, mtcars, resamples = 9999)
#' summary(result, alpha = 0.001)
#' plot(result)
#' @name pitman_responses
NULL

new_responses <- function(verdicts, names, family, request, adjustment, on_line = TRUE) {
  tested <- !is.na(verdicts$statistics)
  adjusted <- verdicts$adjusted
  if (length(adjusted) == 0) {
    adjusted <- replace(
      verdicts$p_values, tested, stats::p.adjust(verdicts$p_values[tested], adjustment)
    )
  }
  if (!any(tested)) warn_untested(family$design$data_name, "No response varies.")
  columns <- list(
    response = names, estimate = verdicts$estimates * (family$effect$scale %||% NA),
    statistic = verdicts$statistics, p.value = verdicts$p_values, p.adjusted = adjusted
  )
  if (adjustment == "cluster") {
    columns$cluster <- as.integer(replace(verdicts$clusters, verdicts$clusters == 0, NA))
    columns$mass <- replace(verdicts$scores, verdicts$clusters == 0, NA)
  }
  if (adjustment == "tfce") columns$tfce <- verdicts$scores
  if (verdicts$p_method == "sequential") columns$resamples <- verdicts$draws
  about <- c(
    family$design, verdicts$figures, family[c("statistic", "effect")], list(
      method = with_details("Permutation test of each response", family$details),
      alternative = if (family$df == 1) request$alternative, adjustment = adjustment,
      p_method = verdicts$p_method, mid_p = request$control$mid_p, tested = sum(tested),
      resamples = if (verdicts$p_method != "exact") max(verdicts$draws), on_line = on_line,
      untested = sum(!tested), cautions = family$cautions
    )
  )
  as_responses_table(list2DF(columns), about)
}

as_responses_table <- function(table, about) {
  structure(
    table, about = about, format_version = format_version,
    class = c("pitman_responses", "pitman_tests", "data.frame")
  )
}

about_responses <- function(x) {
  check_format(attr(x, "format_version"))
  attr(x, "about")
}

#' @export
`[.pitman_responses` <- function(x, ...) {
  part <- as.data.frame(x)[...]
  whole <- is.data.frame(part) && all(names(x) %in% names(part))
  if (whole) as_responses_table(part, attr(x, "about")) else part
}

#' @export
as.data.frame.pitman_responses <- function(x, ...) {
  structure(x, about = NULL, records = NULL, format_version = NULL, class = "data.frame")
}

#' @export
rbind.pitman_responses <- function(...) {
  do.call(rbind, lapply(list(...), function(x) if (is.data.frame(x)) as.data.frame(x) else x))
}

#' @rdname pitman_responses
#' @export
print.pitman_responses <- function(x, digits = 4, n = 20, ...) {
  digits <- check_whole(digits, 1, 22)
  n <- check_positive(n, finite = FALSE)
  about <- about_responses(x)
  shown <- as.data.frame(x)
  if (is.null(about) || !all(c("statistic", "p.value", "p.adjusted") %in% names(x))) {
    print(shown, digits = digits, ...)
    return(invisible(x))
  }
  by_cluster <- !is.null(x[["cluster"]])
  if (by_cluster) shown <- summary(x)
  count <- nrow(shown)
  if (count > n) {
    strength <- abs(shown[["mass"]] %||% shown$statistic)
    shown <- shown[order(shown$p.adjusted, -strength)[seq_len(n)], ]
  }
  shown <- shown[!vapply(shown, function(column) all(is.na(column)), NA)]
  shown[] <- Map(shown_column, shown, names(shown), "", digits)
  writeLines(c(responses_heading(about), ""))
  if (count > 0) print(shown, row.names = FALSE, ...)
  footing <- wrap_text(responses_footing(x, about, if (count > n) n))
  writeLines(c("", footing, describe_cautions(about$cautions), ""))
  invisible(x)
}

responses_heading <- function(about) {
  counting <- switch(about$p_method,
    exact = paste0(
      "exact, from ", format_count(round(exp(about$log_arrangements))), " arrangements"
    ),
    sequential = paste("up to", name_counting(about)), name_counting(about)
  )
  items <- c(
    statistic = about$statistic, alternative = setdiff(about$alternative, "two.sided"),
    estimate = describe_effect(about$effect),
    threshold = if (!is.null(about$threshold)) format(about$threshold, digits = 4),
    permuted = about$permuted
  )
  items <- items[nzchar(items)]
  data <- paste0(about$data_name, " (", describe_rows_used(about), ")")
  c(
    heading_lines(
      table_heading(about$method, data, describe_adjustment(about$adjustment, about$tested)), ""
    ),
    wrap_items(paste0(names(items), ": ", items), separator = ";"),
    paste0(if (about$mid_p) "mid-", "p-values: ", counting)
  )
}

describe_effect <- function(effect) {
  paste(c(effect$name, sprintf("(%s)", effect$contrast)), collapse = " ")
}

responses_footing <- function(x, about, shown) {
  floor <- if (!is.null(about$resamples)) 1 / (about$resamples + 1)
  at_floor <- sum(x$p.value <= floor * (1 + 1e-9))
  c(
    paste0(
      "Adjusted p-value of at most 0.05: ", format_count(sum(x$p.adjusted <= 0.05, na.rm = TRUE)),
      " of the ", format_count(nrow(x)), " responses in this table.",
      if (!is.null(shown)) paste(" The", shown, "most significant rows are shown.")
    ),
    if (at_floor > 0 && about$p_method != "given") {
      sprintf(
        "No draw was as extreme for %s, so a p-value of %s is an upper bound.",
        format_count(at_floor), format_p(floor, 3)
      )
    },
    if (about$untested > 0) {
      paste("Not tested, for want of variation:", format_count(about$untested))
    }
  )
}

#' @rdname pitman_responses
#' @export
summary.pitman_responses <- function(object, alpha = 0.05, ...) {
  about_responses(object)
  rows <- as.data.frame(object)
  if (is.null(rows[["cluster"]])) {
    return(object[which(rows$p.adjusted <= check_level(alpha)), ])
  }
  rows <- rows[!is.na(rows$cluster), ]
  first <- which(!duplicated(rows$cluster))
  last <- nrow(rows) + 1 - match(rows$cluster[first], rev(rows$cluster))
  data.frame(
    cluster = rows$cluster[first], first = rows$response[first], last = rows$response[last],
    size = tabulate(match(rows$cluster, rows$cluster[first]), length(first)),
    mass = rows$mass[first], p.adjusted = rows$p.adjusted[first]
  )
}

#' @rdname pitman_responses
#' @export
tidy.pitman_responses <- function(x, conf.int = FALSE, conf.level = NULL, ...) {
  about <- about_responses(x)
  shared <- c(about[names(about) != "statistic"], list(
    contrast = about$effect$contrast, arrangements = exp(as.double(about$log_arrangements))
  ))
  rows <- list2DF(lapply(test_row(shared), rep, nrow(x)), nrow(x))
  own <- intersect(names(rows), names(x))
  rows[own] <- as.data.frame(x)[own]
  rows[c("term", "log_p")] <- list(x$response, log(x$p.value))
  if (check_flag(conf.int)) confint(x)
  rows
}

#' @rdname pitman_responses
#' @export
confint.pitman_responses <- function(object, parm = NULL, level = NULL, ...) {
  warn_no_interval("For the interval of one response, use {.fn perm_regression}.")
  interval_matrix(rep(NA, 2 * nrow(object)), object$response, parm)
}
