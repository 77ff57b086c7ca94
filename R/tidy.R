# Results as rows of a data frame, with the same columns for every test.

#' @rdname pitman_test
#' @export
tidy.pitman_test <- function(x, conf.int = FALSE, conf.level = NULL, ...) {
  if (check_flag(conf.int)) x$conf.int <- c(confint(x, level = conf.level))
  test_row(x)
}

# Any htest will do, and a field that it lacks is NA.
test_row <- function(x) {
  number <- function(field, n = 1) as.double(x[[field]][n] %||% NA)
  text <- function(field) as.character(x[[field]][1] %||% NA)
  data.frame(
    term = NA_character_,
    estimate = number("estimate"),
    statistic = number("statistic"),
    p.value = number("p.value"),
    p.adjusted = NA_real_,
    conf.low = number("conf.int"),
    conf.high = number("conf.int", 2),
    method = text("method"),
    alternative = text("alternative"),
    p_method = text("p_method"),
    log_p = number("log_p"),
    count = number("count"),
    arrangements = number("arrangements"),
    resamples = number("resamples"),
    delta = number("delta"),
    mean_delta = number("mean_delta"),
    agreement = number("agreement"),
    n = sum(as.double(x[["n"]] %||% NA)),
    n_missing = number("n_missing")
  )
}

# One row, with what all the `rows` have in common and NA for the rest.
shared_row <- function(rows) {
  shared <- function(column) column[if (length(unique(column)) == 1) 1 else NA_integer_]
  as.data.frame(lapply(rows, shared))
}

#' @rdname pitman_test
#' @export
as.data.frame.pitman_test <- function(x, row.names = NULL, optional = FALSE, ...) {
  tidy(x)
}

#' @rdname pitman_test
#' @export
glance.pitman_test <- function(x, ...) {
  tidy(x)
}
