#' A table of tests
#'
#' [perm_regression()], [permanova()] and [perm_pairwise()] give a data frame of class
#' `pitman_tests`, with a row for each test. It keeps the tests themselves, so the methods of a
#' [pitman_test] work on it too.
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
#' @param which `"table"`, or for [permanova()] `"ordination"`: see [plot.pitman_test()]. The groups
#'   are those of the term `parm`, or else of the first term that has a factor.
#' @param digits The number of significant digits to print.
#' @param row.names,optional Ignored.
#' @param ... For `plot()`, graphical parameters. For `rbind()`, the tables.
#' @param deparse.level As in [rbind()].
#'
#' @returns `tidy()` gives a row for each test, with the columns of every other test; `term` names
#'   the term or the pair. `glance()` gives one such row, with `NA` wherever the tests differ.
#'   `as.data.frame()` gives the table alone. `summary()` gives a named list of the tests, so
#'   `sapply(summary(x), format)` gives a line about each for a report.
#'   `confint()` gives a matrix with a row for each. `plot()` invisibly gives the rows that it drew,
#'   or with `parm` a list of the bars of each distribution.
#' @examples
#' pairs <- perm_pairwise(weight ~ group, data = PlantGrowth, test = perm_location, conf.int = TRUE)
#' pairs
#' plot(pairs)
#' plot(pairs, parm = "trt1 - trt2")
#' sapply(summary(pairs), format)
#' @name pitman_tests
NULL

# `tests` has the result behind each row of the `table`, or NULL. Each row gets a record, which is
# kept in step with it when the table is cut, sorted or bound to another.
new_tests <- function(table, tests, heading) {
  record <- function(term, figures, test, adjusted) {
    list(term = term, figures = figures, test = test, heading = heading, adjusted = adjusted)
  }
  adjusted <- table[["p.adjusted"]] %||% rep(NA, nrow(table))
  records <- Map(record, row_terms(table), row_figures(table), tests, adjusted, USE.NAMES = FALSE)
  class(table) <- c("pitman_tests", "data.frame")
  with_records(table, records)
}

with_records <- function(table, records) {
  structure(table, records = records, tests = NULL, format_version = format_version)
}

# The record of each row, or NULL. Its key is the row's place. If another package has moved or added
# rows, a row is instead recognised by the figures that it was given.
row_records <- function(table) {
  records <- attr(open_tests(table), "records") %||% list()
  field <- function(name) vapply(records, function(record) record[[name]] %||% NA_character_, "")
  figures <- row_figures(table)
  keys <- match(figures, field("figures"))
  if (length(records) == nrow(table)) {
    edited <- is.na(keys) & field("term") == row_terms(table)
    in_place <- which(field("figures") == figures | edited)
    keys[in_place] <- in_place
  }
  records[keys]
}

row_figures <- function(table) {
  paste(row_terms(table), table[["statistic"]], table[["p.value"]])
}

# A heading names the adjustment, so it no longer holds once that has been changed.
row_headings <- function(table) {
  heading <- function(record, adjusted) {
    holds <- isTRUE(record$adjusted == adjusted || is.na(record$adjusted) && is.na(adjusted))
    (if (holds) record$heading) %||% "Tests that were changed, or bound on from another table"
  }
  adjusted <- table[["p.adjusted"]] %||% rep(NA, nrow(table))
  as.character(Map(heading, row_records(table), adjusted))
}

row_terms <- function(table) {
  paired <- all(c("group1", "group2") %in% names(table))
  terms <- if (paired) sprintf("%s - %s", table$group1, table$group2) else table[["term"]]
  as.character(terms %||% rownames(table))
}

# The test behind each row, or NULL.
row_tests <- function(table) {
  open <- function(test) if (inherits(test, "pitman_test")) open_test(test) else test
  rlang::set_names(lapply(row_records(table), function(record) open(record$test)), row_terms(table))
}

#' @export
`[.pitman_tests` <- function(x, i, j, ..., drop) {
  part <- NextMethod()
  if (!is.data.frame(part)) {
    return(part)
  }
  if (!all(names(x) %in% names(part))) {
    return(as.data.frame(part))
  }
  places <- data.frame(place = seq_len(nrow(x)), row.names = row.names(x))
  by_row <- !missing(i) && nargs() - (!missing(drop)) > 2
  with_records(part, row_records(x)[if (by_row) places[i, ] else places$place])
}

#' @exportS3Method dplyr::dplyr_row_slice
dplyr_row_slice.pitman_tests <- function(data, i, ...) { # nolint: object_name_linter. A method.
  with_records(NextMethod(), row_records(data)[i])
}

#' @rdname pitman_tests
#' @export
rbind.pitman_tests <- function(..., deparse.level = 1) {
  parts <- list(...)
  # A table from an earlier release lacks the columns that were added since.
  ours <- vapply(parts, inherits, NA, "pitman_tests")
  added <- intersect(added_columns, unlist(lapply(parts[ours], names)))
  fill <- function(part) {
    for (name in setdiff(added, names(part))) part[[name]] <- rep(NA_real_, nrow(part))
    part
  }
  filled <- replace(parts, ours, lapply(parts[ours], fill))
  table <- do.call(rbind.data.frame, c(filled, deparse.level = deparse.level))
  records <- function(part) {
    if (inherits(part, "pitman_tests")) {
      row_records(part)
    } else {
      vector("list", if (length(dim(part)) == 2) nrow(part) else min(length(part), 1))
    }
  }
  with_records(table, do.call(c, lapply(unname(parts), records)))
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
  structure(x, tests = NULL, records = NULL, format_version = NULL, class = "data.frame")
}

#' @rdname pitman_tests
#' @export
summary.pitman_tests <- function(object, ...) {
  tests <- Filter(Negate(is.null), row_tests(object))
  structure(tests, names = valid_text(names(tests) %||% character()), class = "listof")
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
