#' Plot the null distribution of a test
#'
#' Draws the permutation distribution of the statistic, with a line at the observed value and the
#' tail that gives the P-value shaded.
#'
#' @details
#' A result does not store its draws, so they are made again. A resampled test is shown on its own
#' draws, or the first 99,999 of them. Any other is shown exactly if that is quick, and otherwise on
#' 99,999 draws. R's random numbers are left alone. With more than 60 distinct values, neighbours
#' are pooled.
#'
#' For a test of groups by their distances, `which = "ordination"` draws the objects on their first
#' two principal coordinates, with an outline around each group. Each axis gives its share of the
#' positive eigenvalues. Of more than 2,000 objects, an evenly spaced 2,000 are used.
#'
#' @param x The result of a test.
#' @param ... Graphical parameters.
#' @param which `"null"` or `"ordination"`.
#' @returns Invisibly, a data frame of the bars: each one's `value`, its `probability`, and the part
#'   of that in the `tail`. For an ordination, it has each object's `group`, `axis1` and `axis2`,
#'   and the attribute `shares`.
#' @seealso [perm_distribution()]
#' @examples
#' plot(perm_location(score ~ group, data = reading))
#' plot(perm_anosim(iris[1:4], iris$Species, resamples = 999), which = "ordination")
#' @export
plot.pitman_test <- function(x, ..., which = "null") {
  x <- open_test(x)
  if (wants_ordination(which, "null")) {
    return(plot_ordination(x, ...))
  }
  drawn <- x$p_method %in% drawing_methods
  request <- check_request(
    if (drawn) x$p_method else "auto", min(x$resamples, 99999), perm_control()
  )
  bars <- null_bars(null_outcomes(x$recipe, request, fixed_seed), x$statistic[[1]])
  half <- attr(bars, "width") / 2
  frame <- list(
    range(bars$value - half, bars$value + half, attr(bars, "observed")),
    c(0, max(bars$probability)), type = "n"
  )
  settings <- list(xlab = names(x$statistic), ylab = "Probability", bty = "l", main = plot_title(x))
  do.call(plot, c(frame, utils::modifyList(settings, list(...))))
  shade <- function(left, width, colour) {
    graphics::rect(left, 0, left + width, bars$probability, col = colour, border = NA)
  }
  shade(bars$value - half, 2 * half, "grey75")
  # A bar that is only partly in the tail is shaded from its outer edge.
  extreme <- 2 * half * bars$tail / bars$probability
  shade(bars$value + ifelse(attr(bars, "upper"), half - extreme, -half), extreme, tail_colour)
  graphics::abline(v = attr(bars, "observed"), lty = 2)
  invisible(bars)
}

tail_colour <- "#D55E00"

plot_title <- function(test) {
  paste0(describe_p(test, 3, c("P", "Mid-P")), " (", name_counting(test), ")")
}

# Evaluates `drawing` with room for `count` figures, at most nine to a page.
in_panels <- function(count, drawing) {
  if (count > 1) {
    old <- graphics::par(mfrow = rev(grDevices::n2mfrow(min(count, 9))))
    on.exit(graphics::par(old))
  }
  drawing
}

# Infinite values stand just past the finite ones, and undefined ones at 0.
null_bars <- function(outcomes, observed) {
  values <- c(observed, outcomes$value)
  values[is.na(values)] <- 0
  ends <- range(values[is.finite(values)], if (!any(is.finite(values))) 0)
  margin <- if (ends[[2]] > ends[[1]]) ends[[2]] / 10 - ends[[1]] / 10 else max(abs(ends), 1) / 10
  values <- pmin(pmax(values, ends[[1]] - margin), ends[[2]] + margin)
  places <- values[-1]
  width <- margin / 8
  if (length(places) > 60) {
    # A bar spans a whole number of the steps between values, or a lattice would look like a comb.
    step <- stats::median(diff(places))
    span <- diff(range(places)) / 60
    width <- if (step > 0) step * ceiling(span / step) else span
    start <- min(places) - step / 2
    places <- start + width * (floor((places - start) / width) + 0.5)
  }
  distinct <- sort(unique(places))
  bar <- match(places, distinct)
  sums <- rowsum(outcomes$probability * cbind(1, outcomes$extreme), bar)
  bars <- data.frame(value = distinct, probability = sums[, 1], tail = sums[, 2], row.names = NULL)
  highest <- order(bar, -values[-1])
  upper <- outcomes$extreme[highest][!duplicated(bar[highest])]
  structure(bars, width = width, observed = values[[1]], upper = upper)
}

# A legend at the x and y that `place()` gives. It is laid out again when the figure is resized.
draw_legend <- function(place, ...) {
  settings <- list(..., bty = "n")
  draw <- function() do.call(graphics::legend, c(as.list(place()), settings))
  grDevices::recordGraphics(draw(), list(draw = draw), baseenv())
}
