#' A table of tests
#'
#' [perm_regression()] and [perm_pairwise()] give a data frame of class `pitman_tests`, with a row
#' for each test. It keeps the tests themselves, so the methods of a [pitman_test] work on it too.
#'
#' @details
#' Rows may be picked or reordered. Leaving out columns gives a plain data frame. Of rows that were
#' bound on from another table, the methods know only what the table shows.
#'
#' @param x,object A `pitman_tests`.
#' @param conf.int Whether to find each test's interval: see [confint.pitman_test()].
#' @param conf.level,level Its level.
#' @param parm The rows, by number or by `term`. By default, all.
#' @param row.names,optional Ignored.
#' @param ... For `plot()`, graphical parameters. Otherwise not used.
#'
#' @returns `tidy()` gives a row for each test, with the columns of every other test; `term` names
#'   the term or the pair. `glance()` gives one such row, with `NA` wherever the tests differ.
#'   `as.data.frame()` gives the table alone. `summary()` gives a named list of the tests, and
#'   `confint()` a matrix with a row for each. `plot()` draws their null distributions, and
#'   invisibly gives a list of their bars.
#' @examples
#' pairs <- perm_pairwise(weight ~ group, data = PlantGrowth, test = perm_location)
#' confint(pairs)
#' summary(pairs)[["trt1 - trt2"]]
#' plot(pairs)
#' @name pitman_tests
NULL

# `tests` has the result behind each row of the `table`, or NULL.
new_tests <- function(table, tests) {
  rownames(table) <- NULL
  tests <- rlang::set_names(tests, row_keys(table))
  structure(table, tests = tests, class = c("pitman_tests", "data.frame"))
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
  tests <- attr(table, "tests") %||% list()
  rlang::set_names(tests[match(row_keys(table), names(tests))], row_terms(table))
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
  structure(part, tests = tests[names(tests) %in% row_keys(part)])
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
  structure(x, tests = NULL, class = "data.frame")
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
    if (isTRUE(all(level == attr(held, "conf.level")))) as.double(held)[1:2] else rep(NA_real_, 2)
  }
  interval_matrix(t(vapply(tests, ends, numeric(2))), names(tests))
}

#' @rdname pitman_tests
#' @export
plot.pitman_tests <- function(x, ...) {
  tests <- Filter(function(test) inherits(test, "pitman_test"), row_tests(x))
  if (length(tests) == 0) {
    abort_input(c(
      "This table holds none of pitman's tests to draw.",
      i = "Plot it before you change it or bind it to another."
    ))
  }
  draw <- function(test, term) {
    settings <- utils::modifyList(list(main = paste0(term, "\n", plot_title(test))), list(...))
    do.call(plot, c(list(test), settings))
  }
  invisible(in_panels(length(tests), Map(draw, tests, names(tests))))
}
