#' Confidence intervals of a least absolute deviations fit
#'
#' Each interval holds the values of a coefficient that the test of [perm_regression()] does not
#' reject, with the other coefficients free.
#'
#' @details
#' The test is run some 25 times for each coefficient, always on the same draws. It is exact if
#' there are no more arrangements than `resamples`. The ends are found to about a thousandth of a
#' standard error, and are infinite if there are too few rows or draws to reach the `level`.
#'
#' No permutation moves an intercept, so its interval is `NA`. So are those of a fit with several
#' responses, whose test gives a region, and of a fit with a coefficient for each row. A warning
#' says why, except of an intercept that stands beside slopes.
#'
#' @param object A result of [lad()].
#' @param parm The coefficients, by name or by number. By default, all.
#' @param level The confidence level.
#' @param resamples The number of permutations for each test.
#' @param control Settings from [perm_control()].
#' @param ... Must be empty.
#' @returns A matrix with a row for each coefficient, and the columns `lower` and `upper`.
#' @examples
#' confint(lad(dist ~ speed, cars))
#' @export
confint.pitman_lad <- function(object, parm = NULL, level = 0.95, ..., resamples = 999,
                               control = perm_control()) {
  check_dots()
  request <- check_request("unique", resamples, control, interval = check_interval(TRUE, level))
  coefficients <- tidy(object)
  several <- is.matrix(object$residuals)
  names <- paste0(if (several) paste0(coefficients$response, ":"), coefficients$term)
  wanted <- check_parm(parm, names)
  fitted <- which(!is.na(coefficients$estimate))
  ends <- function(at) {
    why <- if (several) {
      "The test of several responses gives a region, not an interval for each coefficient."
    } else if (object$df.residual == 0) {
      "The fit has a coefficient for each row, so no error is left to judge them by."
    } else if (!at %in% fitted) {
      "A column that depends on earlier ones has no coefficient."
    } else if (names[[at]] == "(Intercept)") {
      if (length(wanted) > 1) {
        return(rep(NA_real_, 2))
      }
      "No permutation moves an intercept. For the interval of a median, use {.fn perm_sign}."
    }
    if (!is.null(why)) {
      warn_no_interval(why)
      return(rep(NA_real_, 2))
    }
    doubt_interval(
      list(problem = list(values = signif(object$fitted.values + object$residuals, 10)))
    )
    coefficients$estimate[[at]] + slope_interval(object, fitted, match(at, fitted), request)
  }
  interval_matrix(t(warning_once(vapply(wanted, ends, numeric(2)))), names[wanted])
}

# How far the coefficient of one of some `columns` of the model matrix can fall and rise.
slope_interval <- function(fit, columns, tested, request) {
  if (is.null(fit[["design"]])) {
    abort_input("This fit does not hold its model matrix. Fit it again with {.fn update}.")
  }
  model <- list(responses = cbind(unname(fit$residuals)), offset = 0)
  problem <- model_problem(model, fit$design[, columns, drop = FALSE])
  settings <- request[c("method", "resamples", "conf_level")]
  fitting <- c(list(fit = "lad", tested = tested), tau = check_tau(fit$tau %||% 0.5))
  responses <- list(values = signif(model$responses + unname(fit$fitted.values), 10))
  if (is_clumped(c(fitting, responses, problem["predictors"], permute = "term"), request$control)) {
    warn_clumped("its intervals can be too short")
  }
  run_core("slope", c(problem, fitting, settings), request$control)$interval
}
