#' Using a least absolute deviations fit
#'
#' These work beside [coef()], [fitted()], [residuals()] and [update()].
#'
#' @param x,object A result of [lad()].
#' @param newdata A data frame of predictors. By default, those of the fit.
#' @param digits The significant digits to print.
#' @param conf.int,conf.level Whether to find intervals by [confint.pitman_lad()], and their level.
#' @param row.names,optional Ignored.
#' @param ... For `plot()`, graphical parameters. Otherwise not used.
#'
#' @returns `predict()` gives a vector, or a matrix with a column for each response. `tidy()` and
#'   `as.data.frame()` give each `response`, `term` and `estimate`, with `conf.low` and `conf.high`.
#'   `glance()` gives one row about the fit, and `format()` one line of text.
#'   `summary()` adds the `quartiles` of the residuals to
#'   the `fit`. `plot()` draws the residuals against the fitted values.
#' @examples
#' fit <- lad(dist ~ speed, cars)
#' summary(fit)
#' predict(fit, data.frame(speed = c(10, 20)))
#' plot(fit)
#' @name lad_methods
NULL

#' @rdname lad_methods
#' @export
print.pitman_lad <- function(x, digits = 4, ...) {
  digits <- check_whole(digits, 1, 22)
  open_fit(x)
  loss <- if (is.matrix(x$residuals)) "Euclidean distances" else "absolute deviations"
  writeLines(c(
    "", paste0("\t", with_details(paste("Least sum of", loss), describe_tau(x))), "",
    paste0("model:  ", deparse1(x$formula), " (", describe_rows_used(x), ")"), ""
  ))
  print(x$coefficients, digits = digits)
  if (anyNA(x$coefficients)) writeLines("NA marks a column that depends on earlier ones.")
  writeLines(c("", paste0(
    "objective = ", format(x$objective, digits = digits),
    if (x$unique) ", which no other fit reaches" else ", which other fits also reach"
  )))
  invisible(x)
}

#' @rdname lad_methods
#' @export
format.pitman_lad <- function(x, digits = 3, ...) {
  rows <- tidy(x)
  names <- paste0(if (is.matrix(x$residuals)) paste0(rows$response, ":"), rows$term)
  coefficients <- equations(rlang::set_names(rows$estimate, names), check_whole(digits, 1, 22))
  title <- with_details(paste("LAD fit of", deparse1(x$formula)), describe_tau(x), describe_size(x))
  paste0(title, ": ", toString(coefficients))
}

describe_tau <- function(fit) {
  if (isTRUE(fit[["tau"]] != 0.5)) paste("tau =", format(fit$tau))
}

#' @rdname lad_methods
#' @export
summary.pitman_lad <- function(object, ...) {
  quartiles <- by_response(apply(as.matrix(open_fit(object)$residuals), 2, stats::quantile))
  structure(list(fit = object, quartiles = quartiles), class = "summary.pitman_lad")
}

#' @rdname lad_methods
#' @export
print.summary.pitman_lad <- function(x, digits = 4, ...) {
  print(x$fit, digits = digits)
  writeLines(c("", paste("Residuals, on", x$fit$df.residual, "degrees of freedom:")))
  print(x$quartiles, digits = digits)
  writeLines(c("", "For P-values, use perm_regression()."))
  invisible(x)
}

#' @rdname lad_methods
#' @export
predict.pitman_lad <- function(object, newdata = NULL, ...) {
  check_dots()
  open_fit(object)
  if (is.null(newdata)) {
    return(stats::fitted(object))
  }
  frame <- model_frame(object$terms, check_data(newdata), NULL)
  if (length(frame) == 0) frame <- model_frame(object$terms, NULL, newdata)
  for (name in names(object[["units"]])) {
    both <- list(object$units[[name]], attr(frame, "named")[[name]])
    frame[[name]] <- as.double(in_one_unit(both, paste(name, c("in the fit", "in newdata")))[[2]])
  }
  for (name in names(frame)) {
    frame[[name]] <- as_fitted(frame[[name]], object$xlevels[[name]], name)
  }
  coefficients <- as.matrix(object$coefficients)
  if (anyNA(coefficients)) {
    warn_pitman(c(
      "Some columns of the model depend on others.",
      i = "Predictions hold only for new data in which they do so in the same way."
    ), "pitman_warning_rank")
  }
  predictors <- model_matrix(frame, object$contrasts)
  known <- replace(coefficients, is.na(coefficients), 0)
  predicted <- predictors %*% known + model_offset(frame)
  by_response(predicted, rownames(newdata))
}

# A new predictor with the `levels` that it had in the fit, if any.
as_fitted <- function(x, levels, name) {
  if (is.null(levels)) {
    if (is.factor(x) && !all(is.na(x))) abort_text(x, name)
    return(if (is.factor(x)) as.double(x) else x)
  }
  new <- setdiff(as.character(x), c(levels, NA))
  if (length(new) > 0) {
    abort_input("{.arg {name}} was fitted with {listed(levels)}, but not with {listed(new)}.")
  }
  factor(x, levels)
}

#' @rdname lad_methods
#' @export
plot.pitman_lad <- function(x, ...) {
  fitted <- as.matrix(open_fit(x)$fitted.values)
  draw <- function(response) {
    settings <- list(xlab = "Fitted value", ylab = "Residual", main = response_names(x)[[response]])
    points <- list(fitted[, response], as.matrix(x$residuals)[, response])
    do.call(plot, c(points, utils::modifyList(settings, list(...))))
    graphics::abline(h = 0, lty = 3)
  }
  in_panels(ncol(fitted), lapply(seq_len(ncol(fitted)), draw))
  invisible(x)
}

#' @rdname lad_methods
#' @export
tidy.pitman_lad <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  coefficients <- as.matrix(open_fit(x)$coefficients)
  ends <- matrix(NA_real_, length(coefficients), 2)
  if (check_flag(conf.int)) ends[] <- confint(x, level = conf.level)
  data.frame(
    response = response_names(x)[col(coefficients)],
    term = as.character(rownames(coefficients))[row(coefficients)],
    estimate = c(coefficients), conf.low = ends[, 1], conf.high = ends[, 2]
  )
}

#' @rdname lad_methods
#' @export
as.data.frame.pitman_lad <- function(x, row.names = NULL, optional = FALSE, ...) {
  tidy(x)
}

#' @rdname lad_methods
#' @export
glance.pitman_lad <- function(x, ...) {
  open_fit(x)
  data.frame(x[c("objective", "unique", "rank", "df.residual")], n = nobs(x), x["n_missing"])
}

#' @rdname lad_methods
#' @importFrom stats nobs
#' @export
nobs.pitman_lad <- function(object, ...) {
  unname(object$n)
}

response_names <- function(fit) {
  colnames(fit$residuals) %||% deparse1(fit$formula[[2]])
}
