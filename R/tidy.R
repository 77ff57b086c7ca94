# Results as rows of a data frame, with the same columns for every test.

#' @rdname pitman_test
#' @export
tidy.pitman_test <- function(x, ...) {
  data.frame(
    htest_row(x),
    p_method = x$p_method,
    log_p = x$log_p,
    count = x$count,
    arrangements = x$arrangements,
    resamples = nth_or_na(x$resamples),
    delta = nth_or_na(x[["delta"]]),
    mean_delta = nth_or_na(x[["mean_delta"]]),
    agreement = nth_or_na(x[["agreement"]]),
    n = sum(as.double(x$n)),
    n_missing = nth_or_na(x$n_missing)
  )
}

htest_row <- function(x) {
  data.frame(
    estimate = nth_or_na(x[["estimate"]]),
    statistic = nth_or_na(x[["statistic"]]),
    p.value = x$p.value,
    conf.low = nth_or_na(x[["conf.int"]]),
    conf.high = nth_or_na(x[["conf.int"]], 2),
    method = x$method,
    alternative = x[["alternative"]] %||% NA_character_
  )
}

nth_or_na <- function(values, n = 1) {
  as.double(values[n] %||% NA)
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

#' @rdname pitman_test
#' @importFrom stats confint
#' @export
confint.pitman_test <- function(object, parm, level = NULL, ...) {
  held <- attr(object$conf.int, "conf.level")
  level <- check_level(level %||% held %||% 0.95, "level")
  if (!is.null(held) && abs(level - held) > 1e-12) {
    abort_input(c(
      "This result holds an interval at the level {held}, not {level}.",
      i = "Run the test again with {.code conf.level = {level}}."
    ))
  }
  name <- names(object$estimate %||% object$statistic)[[1]]
  matrix(object$conf.int %||% NA_real_, 1, 2, dimnames = list(name, c("lower", "upper")))
}
