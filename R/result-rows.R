#' A table of tests
#'
#' [perm_regression()] and [perm_pairwise()] give a data frame of class `pitman_tests`, with a row
#' for each test. It keeps the tests themselves, so the methods of a [pitman_test] work on it too.
#'
#' @details
#' The table prints under a heading that names the test, the fit, the adjustment and how P was
#' found. Columns that are empty, or that the heading covers, are not printed but are still there.
#'
#' Rows may be picked, sorted, or bound with [rbind()], and keep their tests. Leaving out columns
#' gives a plain data frame. Of rows that `dplyr::bind_rows()` adds, or whose figures are changed,
#' the methods know only what the table shows.
#'
#' `plot()` draws the estimates and their intervals if the table holds them, and otherwise the
#' P-values. If there are too many rows to label, they are ranked by P and the first are named.
#'
#' @param x,object A `pitman_tests`.
#' @param conf.int Whether to find each test's interval: see [confint.pitman_test()].
#' @param conf.level,level Its level.
#' @param parm The rows, by number or by `term`. For `confint()` the default is all. For `plot()`,
#'   the rows whose null distributions are to be drawn in place of the table.
#' @param alpha The level up to which `plot()` marks a P-value, adjusted if the table has that.
#' @param digits The number of significant digits to print.
#' @param row.names,optional Ignored.
#' @param ... For `plot()`, graphical parameters. For `rbind()`, the tables.
#' @param deparse.level As in [rbind()].
#'
#' @returns `tidy()` gives a row for each test, with the columns of every other test; `term` names
#'   the term or the pair. `glance()` gives one such row, with `NA` wherever the tests differ.
#'   `as.data.frame()` gives the table alone. `summary()` gives a named list of the tests, and
#'   `confint()` a matrix with a row for each. `plot()` invisibly gives the rows that it drew, or
#'   with `parm` a list of the bars of each distribution.
#' @examples
#' pairs <- perm_pairwise(weight ~ group, data = PlantGrowth, test = perm_location, conf.int = TRUE)
#' pairs
#' plot(pairs)
#' plot(pairs, parm = "trt1 - trt2")
#' sapply(summary(pairs), format)
#' @name pitman_tests
NULL

# `tests` has the result behind each row of the `table`, or NULL.
new_tests <- function(table, tests, heading) {
  rownames(table) <- NULL
  tests <- rlang::set_names(tests, row_keys(table))
  with_heading(structure(table, tests = tests, class = c("pitman_tests", "data.frame")), heading)
}

# Each row has a heading of its own, since tables can be bound together.
with_heading <- function(table, heading) {
  headings <- rlang::set_names(rep(heading, nrow(table)), heading_keys(table))
  structure(table, headings = headings, format_version = format_version)
}

# A heading names the adjustment, so it no longer holds once that has been changed.
heading_keys <- function(table) {
  paste(row_keys(table), table[["p.adjusted"]])
}

row_headings <- function(table) {
  headings <- unname(attr(table, "headings")[heading_keys(table)])
  replace(headings, is.na(headings), "Tests that were changed, or bound on from another table")
}

row_terms <- function(table) {
  paired <- all(c("group1", "group2") %in% names(table))
  terms <- if (paired) sprintf("%s - %s", table$group1, table$group2) else table[["term"]]
  as.character(terms %||% rownames(table))
}

# A row finds its test by its figures, since it may have been moved or bound to another table.
row_keys <- function(table) {
  paste(row_terms(table), table[["statistic"]], table[["p.value"]])
}

# The test behind each row, or NULL.
row_tests <- function(table) {
  tests <- attr(open_tests(table), "tests") %||% list()
  open <- function(test) if (inherits(test, "pitman_test")) open_test(test) else test
  rlang::set_names(lapply(tests[match(row_keys(table), names(tests))], open), row_terms(table))
}

#' @export
`[.pitman_tests` <- function(x, ...) {
  part <- NextMethod()
  if (!is.data.frame(part)) {
    return(part)
  }
  if (!all(names(x) %in% names(part))) {
    return(as.data.frame(part))
  }
  tests <- attr(x, "tests")
  structure(
    part, tests = tests[names(tests) %in% row_keys(part)], headings = attr(x, "headings"),
    format_version = attr(x, "format_version")
  )
}

#' @rdname pitman_tests
#' @export
rbind.pitman_tests <- function(..., deparse.level = 1) {
  tables <- lapply(Filter(function(part) inherits(part, "pitman_tests"), list(...)), open_tests)
  joined <- function(name) do.call(c, lapply(unname(tables), attr, name))
  structure(
    rbind.data.frame(..., deparse.level = deparse.level),
    tests = joined("tests"), headings = joined("headings"), format_version = format_version
  )
}

#' @rdname pitman_tests
#' @export
tidy.pitman_tests <- function(x, conf.int = FALSE, conf.level = NULL, ...) {
  rows <- do.call(rbind, c(list(test_row(NULL)[0, ]), lapply(unname(row_tests(x)), test_row)))
  shown <- intersect(names(rows), names(x))
  rows[shown] <- as.data.frame(x)[shown]
  rows$term <- row_terms(x)
  if (check_flag(conf.int)) rows[c("conf.low", "conf.high")] <- confint(x, level = conf.level)
  rows
}

#' @rdname pitman_tests
#' @export
glance.pitman_tests <- function(x, ...) {
  rows <- tidy(x)
  shared_row(rows[!is.na(rows$p.value), ])
}

#' @rdname pitman_tests
#' @export
as.data.frame.pitman_tests <- function(x, row.names = NULL, optional = FALSE, ...) {
  structure(x, tests = NULL, headings = NULL, format_version = NULL, class = "data.frame")
}

#' @rdname pitman_tests
#' @export
summary.pitman_tests <- function(object, ...) {
  structure(Filter(Negate(is.null), row_tests(object)), class = "listof")
}

#' @rdname pitman_tests
#' @export
confint.pitman_tests <- function(object, parm = NULL, level = NULL, ...) {
  check_dots()
  tests <- row_tests(object)
  tests <- tests[check_parm(parm, names(tests))]
  ends <- function(test) {
    if (inherits(test, "pitman_test")) {
      return(c(confint(test, level = level)))
    }
    held <- test[["conf.int"]]
    if (!is.null(held) && isTRUE(all(level == attr(held, "conf.level")))) {
      return(as.double(held)[1:2])
    }
    warn_no_interval("A row that holds none of pitman's tests has only the interval that it shows.")
    rep(NA_real_, 2)
  }
  interval_matrix(t(warning_once(vapply(tests, ends, numeric(2)))), names(tests))
}
