#' The result of a power analysis
#'
#' The functions that find power give a data frame of class `pitman_power`. It has the sizes `n1`
#' and `n2`, the effect `delta`, the `power` with its Monte Carlo standard error `se`, the level
#' `alpha`, and the number of `replications`. Power that comes from a formula has an `se` of 0 and
#' `Inf` replications. For one sample or pairs `n2` is `NA`, and for several groups it is the size
#' of the last. Where the effect is a `pattern` of means, `delta` is the greatest difference in it.
#'
#' @param x,object A `pitman_power`.
#' @param conf.level,level The level of the interval.
#' @param parm The numbers of the rows. By default, all.
#' @param ... Not used.
#' @returns `confint()` gives a matrix of Clopper-Pearson intervals for the power. They allow for
#'   the error of the simulation, not for that of a pilot study. `tidy()` and `summary()` give a
#'   plain data frame that adds them, and has the same columns for every function. `glance()` gives
#'   one such row, with `NA` wherever the rows differ.
#' @seealso [plot.pitman_power()]
#' @examples
#' power <- power_unconditional(10, delta = c(0.5, 1))
#' power
#' confint(power)
#' @name pitman_power
NULL

new_power <- function(table) {
  structure(table, row.names = seq_len(nrow(table)), class = c("pitman_power", "data.frame"))
}

simulated_power <- function(rejections, replications, alpha) {
  power <- rejections / replications
  data.frame(power, se = sqrt(power * (1 - power) / replications), alpha, replications)
}

computed_power <- function(power, alpha) {
  data.frame(power, se = 0, alpha, replications = Inf)
}

power_columns <- c(
  "n1", "n2", "cycles", "set_size", "delta", "change", "alpha", "power", "se", "conf.low",
  "conf.high", "replications", "srs_power", "srs_se"
)

#' @rdname pitman_power
#' @export
tidy.pitman_power <- function(x, conf.level = 0.95, ...) {
  open_power(x)
  column <- function(name) as.double(x[[name]] %||% rep(NA, nrow(x)))
  rows <- as.data.frame(lapply(rlang::set_names(power_columns), column))
  drawn <- replace(rows$replications, rows$replications == Inf, NA)
  ends <- clopper_pearson(round(rows$power * drawn), drawn, check_level(conf.level))
  ends <- matrix(ifelse(rep(rows$replications %in% Inf, 2), rows$power, ends), ncol = 2)
  rows$conf.low <- ends[, 1]
  rows$conf.high <- ends[, 2]
  rows
}

#' @rdname pitman_power
#' @export
glance.pitman_power <- function(x, ...) {
  shared_row(tidy(x))
}

#' @rdname pitman_power
#' @export
summary.pitman_power <- function(object, ...) {
  tidy(object)
}

#' @rdname pitman_power
#' @export
confint.pitman_power <- function(object, parm = NULL, level = 0.95, ...) {
  check_dots()
  ends <- tidy(object, check_level(level))[c("conf.low", "conf.high")]
  interval_matrix(as.matrix(ends), rownames(object), parm)
}
