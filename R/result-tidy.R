# Results as rows of a data frame, with the same columns for every test.

#' @rdname pitman_test
#' @export
tidy.pitman_test <- function(x, conf.int = FALSE, conf.level = NULL, ...) {
  x <- open_test(x)
  if (check_flag(conf.int)) x$conf.int <- c(confint(x, level = conf.level))
  test_row(x)
}

# Any htest will do, and a field that it lacks is NA.
test_row <- function(x) {
  number <- function(field, n = 1) as.double(x[[field]][n] %||% NA)
  text <- function(field) as.character(x[[field]][1] %||% NA)
  centres <- two_centres(x) %||% c(NA_real_, NA_real_)
  # t.test() gives two means, where its interval is for their difference.
  foreign_means <- !inherits(x, "pitman_test") && !anyNA(centres)
  data.frame(
    term = NA_character_,
    estimate = if (foreign_means) centres[[1]] - centres[[2]] else number("estimate"),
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
    n_missing = number("n_missing"),
    parameter = number("parameter"),
    num.df = if (length(x[["parameter"]]) == 2) number("parameter") else NA_real_,
    den.df = number("parameter", 2),
    estimate1 = centres[[1]],
    estimate2 = centres[[2]],
    contrast = text("contrast")
  )
}

# The means, medians or shares of two groups, if the test compares those.
two_centres <- function(x) {
  if (!inherits(x, "pitman_test")) {
    return(if (length(x[["estimate"]]) == 2) as.double(x$estimate))
  }
  task <- x$recipe$task %||% "none"
  of_two <- !is.null(x$contrast) && !task %in% c("cor", "ordinal", "trend", "table_trend")
  if (of_two && !pools_unlike_strata(x)) {
    groups <- describe_groups(x)
    centres <- "^(mean|median|trimmed_mean|iqr|proportion|share_.*)$"
    column <- grep(centres, names(groups), useBytes = TRUE)
    if (length(column) > 0) groups[[column[[1]]]][1:2]
  }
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
