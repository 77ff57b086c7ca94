#' Least absolute deviations regression
#'
#' Fits a linear model by minimising the sum of absolute residuals, so that an outlying response has
#' little influence. With several responses it minimises the sum of the residuals' Euclidean
#' lengths.
#'
#' @details
#' For one response the fit is exact, and passes through as many observations as it has
#' coefficients. For several it is found by iteration, to about nine digits. As in [lm()], a column
#' that depends on earlier ones gets an `NA` coefficient. Unlike there, one that is merely far from
#' zero, such as a time in seconds or the cube of a year, is kept.
#'
#' Many fits can be equally good, above all in designed experiments. `unique` says whether this one
#' is the only optimum. If not, it is the one that is reached from the least-squares fit once the
#' rows are sorted, so it does not depend on their order. Other software may give other
#' coefficients, with the same `objective`.
#'
#' @inheritParams perm_mrpp
#' @param formula A model formula, as for [lm()]. Several responses go in `cbind()`.
#' @param data A data frame in which to find the variables.
#' @param tau The quantile of one response to fit by LAD. A positive residual then counts `2 * tau`
#'   times in the objective, and a negative one `2 * (1 - tau)` times.
#'
#' @returns An object of class `pitman_lad`, with the `coefficients`, `residuals`, `fitted.values`,
#'   `objective`, `unique`, `rank` and `tau`. See [lad_methods], and [perm_regression()] for
#'   P-values.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, chapter 4. Springer. \doi{10.1007/978-3-319-28770-6}
#' @examples
#' lad(stack.loss ~ ., stackloss)
#' lad(dist ~ speed, cars, tau = 0.9)
#' lad(cbind(Sepal.Length, Sepal.Width) ~ Species, iris)
#' @export
lad <- function(formula, data = NULL, ..., tau = 0.5, subset = NULL, na.action = NULL,
                control = perm_control()) {
  check_dots()
  check_supplied("formula")
  model <- read_model(formula, data, rlang::enquo0(subset), na.action, signed = TRUE)
  tau <- check_tau(tau)
  fit <- fit_model(model_problem(model, move = FALSE), "lad", check_control(control), tau)
  if (ncol(model$responses) > 1 && has_wild_value(list(values = model$responses))) warn_precision()
  framed <- is.data.frame(data) && nrow(data) >= max(model$rows)
  rows <- if (framed) attr(data, "row.names")[model$rows] else model$rows
  rank <- sum(!is.na(fit$coefficients[, 1]))
  structure(class = "pitman_lad", list(
    coefficients = by_response(fit$coefficients),
    residuals = by_response(fit$residuals, rows),
    fitted.values = by_response(-fit$residuals + model$responses, rows),
    objective = fit$objective,
    unique = fit$unique,
    rank = rank,
    df.residual = length(model$rows) - rank,
    n = model$n,
    n_missing = model$n_missing,
    na.action = omitted_rows(model$dropped, na.action),
    call = match.call(),
    formula = formula,
    terms = model$terms,
    design = `rownames<-`(model$predictors, NULL),
    xlevels = model$levels,
    units = model$units,
    tau = tau %||% 0.5,
    contrasts = attr(model$predictors, "contrasts"),
    format_version = format_version
  ))
}

# A vector for one response, and a matrix for several.
by_response <- function(values, rows = rownames(values)) {
  if (ncol(values) == 1) stats::setNames(c(values), rows) else `rownames<-`(values, rows)
}

# What makes residuals() and fitted() keep a place for each dropped row, after na.exclude.
omitted_rows <- function(rows, na.action) {
  action <- na.action %||% getOption("na.action")
  padded <- identical(action, "na.exclude") || identical(action, stats::na.exclude)
  if (length(rows) > 0) structure(rows, names = rows, class = if (padded) "exclude" else "omit")
}
