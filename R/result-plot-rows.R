# Draws a table of tests as one figure.

#' @rdname pitman_tests
#' @export
plot.pitman_tests <- function(x, ..., parm = NULL, alpha = 0.05, which = "table") {
  x <- open_tests(x)
  if (wants_ordination(which, "table")) {
    return(plot_ordination(ordination_row(x, parm), ...))
  }
  if (!is.null(parm)) {
    return(plot_null_rows(x, parm, ...))
  }
  alpha <- check_level(alpha)
  rows <- tidy(x)[c("term", "estimate", "conf.low", "conf.high", "p.value", "p.adjusted")]
  rows <- rows[!is.na(rows$p.value), ]
  if (nrow(rows) == 0) abort_input("This table has no P-value to draw.")
  adjusted <- !anyNA(rows$p.adjusted)
  p <- if (adjusted) rows$p.adjusted else rows$p.value
  axis <- if (anyNA(rows[2:4])) p_axis(p, alpha, adjusted) else estimate_axis(rows, row_tests(x))
  marks <- data.frame(term = valid_text(rows$term), axis$marks, p = p, significant = p <= alpha)
  key <- significance_key(alpha, adjusted)
  title <- sub("\n.*", "", unique(row_headings(x)))
  settings <- utils::modifyList(list(main = if (length(title) == 1) title), list(...))
  # The rows that can be labelled: each takes 0.15 inches, and the margins 1.2.
  room <- floor((graphics::par("fin")[[2]] - 1.2) / 0.15)
  draw <- if (nrow(marks) <= max(room, 5)) draw_labelled_rows else draw_ranked_rows
  draw(marks, axis, key, settings, room)
  invisible(rows)
}

significance_key <- function(alpha, adjusted) {
  paste0(if (adjusted) "adjusted ", "P ", c("<=", ">"), " ", format(alpha))
}

# An axis has the `marks` on it, their `limits`, a `reference` line, a `label`, and any own `ticks`.
p_axis <- function(p, alpha, adjusted) {
  at <- -log10(pmax(p, .Machine$double.xmin))
  most <- ceiling(max(at, -log10(alpha) + 0.1))
  powers <- unique(round(pretty(c(0, most))))
  list(
    marks = data.frame(at, low = at, high = at), limits = c(0, most), reference = -log10(alpha),
    label = paste(if (adjusted) "Adjusted P-value" else "P-value", "(log scale)"),
    ticks = rlang::set_names(powers, format_p(10^-powers, 1))
  )
}

estimate_axis <- function(rows, tests) {
  test <- Find(Negate(is.null), tests)
  reference <- unname(test$null.value %||% 0)[[1]]
  ends <- unlist(rows[2:4])
  level <- attr(test$conf.int, "conf.level")
  name <- if (length(test$estimate) == 1) names(test$estimate) else "estimate"
  list(
    marks = data.frame(at = rows$estimate, low = rows$conf.low, high = rows$conf.high),
    limits = grDevices::extendrange(
      c(ends[is.finite(ends)], reference), f = if (all(is.finite(ends))) 0 else 0.1
    ),
    reference = reference,
    label = paste0(
      toupper(substring(name, 1, 1)), substring(name, 2),
      if (!is.null(level)) paste0(" (", 100 * level, "% CI)")
    )
  )
}

mark_colours <- function(significant) {
  ifelse(significant, tail_colour, "grey35")
}

draw_marks <- function(x, y, significant, ...) {
  colours <- mark_colours(significant)
  graphics::points(x, y, pch = 21, col = colours, bg = ifelse(significant, colours, "white"), ...)
}

# Starts a figure with a title that fits, and the key to the marks under it.
open_rows_figure <- function(frame, key, settings) {
  settings <- utils::modifyList(c(frame, type = "n", bty = "n", axes = FALSE), settings)
  do.call(plot, c(list(NA), utils::modifyList(settings, list(main = ""))))
  centre <- graphics::grconvertX(0.5, "nfc")
  if (!is.null(settings$main)) {
    width <- graphics::strwidth(settings$main, "figure", font = 2)
    cex <- min(1, 0.95 / width) * graphics::par("cex")
    graphics::mtext(settings$main, line = 1.6, at = centre, font = 2, cex = cex)
  }
  draw_legend(
    function() c(graphics::grconvertX(0.5, "nfc"), graphics::par("usr")[[4]]),
    legend = key, pch = c(19, 1), col = mark_colours(c(TRUE, FALSE)),
    horiz = TRUE, cex = 0.8, xjust = 0.5, yjust = 0.1, xpd = NA
  )
}

# An interval with no end runs to the edge of the figure, and ends in an arrow there.
draw_intervals <- function(marks, places, limits, upright, ...) {
  edges <- grDevices::extendrange(limits, f = 0.03)
  colours <- mark_colours(marks$significant)
  for (side in 1:2) {
    ends <- marks[[c("low", "high")[[side]]]]
    open <- is.infinite(ends)
    line <- list(marks$at, places, replace(ends, open, edges[[side]]), places)
    if (upright) line <- line[c(2, 1, 4, 3)]
    do.call(graphics::segments, c(line, list(col = colours, ...)))
    tips <- lapply(line, `[`, open)
    do.call(graphics::arrows, c(tips, list(length = 0.05, col = colours[open], ...)))
  }
}

# Cuts labels that would take more than a share of the figure's width.
fitted_labels <- function(labels, share, cex) {
  widths <- graphics::strwidth(labels, "inches", cex) / (share * graphics::par("fin")[[1]])
  half <- floor(nchar(labels) / widths / 2) - 1
  cut <- paste0(substring(labels, 1, half), "...", substring(labels, nchar(labels) - half + 1))
  ifelse(widths > 1, cut, labels)
}

lines_for <- function(labels, cex) {
  max(graphics::strwidth(labels, "inches", cex)) / graphics::par("csi")
}

# A line for each row, in the order of the table.
draw_labelled_rows <- function(marks, axis, key, settings, room) {
  cex <- if (nrow(marks) > 0.7 * room) 0.8 else 1
  labels <- fitted_labels(marks$term, 0.4, cex)
  old <- graphics::par(mar = c(3.4, lines_for(labels, cex) + 1.2, 2.9, 1.5), mgp = c(2.1, 0.7, 0))
  on.exit(graphics::par(old))
  places <- rev(seq_len(nrow(marks)))
  frame <- list(xlim = axis$limits, ylim = c(0.5, nrow(marks) + 0.5), xlab = axis$label, ylab = "")
  open_rows_figure(frame, key, settings)
  graphics::abline(h = places, col = "grey92")
  graphics::abline(v = axis$reference, lty = 2)
  graphics::axis(1, axis$ticks, names(axis$ticks) %||% TRUE)
  graphics::mtext(labels, 2, 0.5, at = places, las = 1, cex = cex * graphics::par("cex"))
  draw_intervals(marks, places, axis$limits, upright = FALSE, lwd = 2)
  draw_marks(marks$at, places, marks$significant)
}

# Too many rows to label: they are ranked along the figure, and the first are named beside it.
draw_ranked_rows <- function(marks, axis, key, settings, room) {
  marks <- marks[order(marks$p, -abs(marks$at - axis$reference)), ]
  named <- seq_len(max(room - 2, 1))
  terms <- fitted_labels(marks$term[named], 0.27, 0.75)
  labels <- c("Smallest P first:", paste0(named, ". ", terms))
  old <- graphics::par(mar = c(3.4, 4.4, 2.9, lines_for(labels, 0.75) + 1.5), mgp = c(2.1, 0.7, 0))
  on.exit(graphics::par(old))
  places <- seq_len(nrow(marks))
  label <- paste("The", nrow(marks), "tests, ranked by P-value")
  frame <- list(xlim = range(places), ylim = axis$limits, xlab = label, ylab = "")
  open_rows_figure(frame, key, settings)
  graphics::title(ylab = if (is.null(settings$ylab)) axis$label, line = 3.3, cex.lab = 0.9)
  graphics::abline(h = axis$reference, lty = 2)
  graphics::axis(1, unique(c(1, setdiff(pretty(places), 0))))
  graphics::axis(2, axis$ticks, names(axis$ticks) %||% TRUE, las = 1, cex.axis = 0.8)
  draw_intervals(marks, places, axis$limits, upright = TRUE)
  draw_marks(places, marks$at, marks$significant, cex = 0.6)
  heights <- graphics::grconvertY(seq(1, 0, length.out = length(labels)), "npc")
  graphics::mtext(
    labels, 4, 0.7,
    at = heights, las = 1, cex = 0.75 * graphics::par("cex"), font = c(2, rep(1, length(named)))
  )
}

plot_null_rows <- function(x, parm, ...) {
  tests <- row_tests(x)
  tests <- tests[check_parm(parm, names(tests))]
  tests <- Filter(function(test) inherits(test, "pitman_test"), tests)
  if (length(tests) == 0) {
    abort_input(c(
      "These rows hold none of pitman's tests, so they have no null distribution to draw.",
      i = "A row loses its test if its figures are changed, or if dplyr binds it to another table."
    ))
  }
  draw <- function(test, term) {
    settings <- list(main = paste0(term, "\n", plot_title(test)), cex.main = 0.9)
    do.call(plot, c(list(test), utils::modifyList(settings, list(...))))
  }
  invisible(in_panels(length(tests), Map(draw, tests, names(tests))))
}
