#' Plot power curves
#'
#' Draws power against the effect, or against the size if there is one effect, with a band of two
#' standard errors.
#'
#' @param x A [pitman_power].
#' @param y,... More of them, to draw on the same figure, and graphical parameters.
#' @param labels A name for each, for the legend. By default, the names of the arguments.
#' @returns Invisibly, the curves: a list of data frames of `at`, `power` and `se`.
#' @examples
#' plot(power_unconditional(c(10, 20), delta = 0:10 / 5))
#' @export
plot.pitman_power <- function(x, y = NULL, ..., labels = NULL) {
  given <- c(list(x, y), list(...))
  drawn <- vapply(given, inherits, NA, "pitman_power")
  results <- lapply(given[drawn], open_power)
  labels <- labels %||% rlang::names2(results)
  if (length(labels) != length(results)) {
    abort_input("{.arg labels} needs {length(results)} name{?s}.")
  }
  if (length(results) > 1) labels <- ifelse(nzchar(labels), labels, seq_along(labels))
  varies <- function(column) length(unique(x[[column]])) > 1
  axis <- Find(varies, names(power_axes)) %||% intersect(names(power_axes), names(x))[[1]]
  curves <- do.call(c, unname(Map(power_curves, results, labels, axis)))

  frame <- list(range(unlist(lapply(curves, `[[`, "at"))), 0:1, type = "n")
  settings <- list(xlab = power_axes[[axis]], ylab = "Power")
  do.call(plot, c(frame, utils::modifyList(settings, given[!drawn & nzchar(rlang::names2(given))])))
  colours <- rep_len(grDevices::palette.colors()[-5], length(curves))
  Map(draw_curve, curves, colours, seq_along(curves))
  if (length(curves) > 1) {
    corner <- function() "bottomright"
    draw_legend(corner, legend = names(curves), col = colours, lty = seq_along(curves), lwd = 2)
  }
  invisible(curves)
}

power_axes <- c(delta = "Effect", n1 = "Size of the first sample", alpha = "Level")

# A curve for each value of the other settings that vary, and another for simple random samples.
power_curves <- function(result, label, axis) {
  if (is.null(result[[axis]])) abort_input("Each curve needs a column {.field {axis}}.")
  settings <- setdiff(
    c("n1", "n2", "set_size", "stages", "delta", "alpha"), c(axis, if (axis == "n1") "n2")
  )
  settings <- Filter(function(name) length(unique(result[[name]])) > 1, settings)
  parts <- lapply(settings, function(name) paste(name, "=", result[[name]]))
  keys <- rep_len(do.call(paste, c(label, parts)), nrow(result))
  curves <- function(power, se, suffix) {
    own <- trimws(paste(keys, suffix))
    split(data.frame(at = result[[axis]], power = power, se = se), factor(own, unique(own)))
  }
  if (is.null(result[["srs_power"]])) {
    return(curves(result$power, result$se, ""))
  }
  c(
    curves(result$power, result$se, "ranked sets"),
    curves(result$srs_power, result$srs_se, "simple random")
  )
}

draw_curve <- function(curve, colour, type) {
  curve <- curve[order(curve$at), ]
  band <- pmin(pmax(c(curve$power - 2 * curve$se, rev(curve$power + 2 * curve$se)), 0), 1)
  shade <- grDevices::adjustcolor(colour, 0.2)
  graphics::polygon(c(curve$at, rev(curve$at)), band, col = shade, border = shade)
  graphics::lines(
    curve$at, curve$power, if (nrow(curve) > 1) "l" else "p", col = colour, lty = type, lwd = 2
  )
}
