# Draws a table of many responses.

#' @rdname pitman_responses
#' @export
plot.pitman_responses <- function(x, ..., alpha = 0.05, which = NULL) {
  about <- about_responses(x)
  clustered <- isTRUE(about$adjustment %in% c("cluster", "tfce") && about$on_line)
  which <- check_choice(
    which %||% if (clustered) "signal" else "effects", c("effects", "signal"), "which"
  )
  rows <- as.data.frame(x)
  if (all(is.na(rows$statistic))) abort_input("This table has no statistic to draw.")
  rows$significant <- rows$p.adjusted <= check_level(alpha)
  draw <- if (which == "signal") draw_signal else draw_effects
  invisible(draw(rows, about, alpha, list(...)))
}

draw_effects <- function(rows, about, alpha, settings) {
  rows <- rows[!is.na(rows$statistic), ]
  estimated <- !all(is.na(rows$estimate))
  effects <- pmin(if (estimated) rows$estimate else rows$statistic, .Machine$double.xmax)
  axis <- p_axis(rows$p.adjusted, alpha, TRUE)
  label <- if (estimated) describe_effect(about$effect) else about$statistic
  old <- graphics::par(mar = c(3.6, 4.6, 2.9, 1), mgp = c(2.2, 0.7, 0))
  on.exit(graphics::par(old))
  frame <- list(
    xlim = range(effects, 0, finite = TRUE), ylim = axis$limits, xlab = label, ylab = "",
    main = describe_adjustment(about$adjustment, about$tested)
  )
  frame$main <- sub("p.adjusted: ", "Adjusted by ", frame$main, fixed = TRUE)
  open_rows_figure(frame, significance_key(alpha, TRUE), settings)
  graphics::title(ylab = if (is.null(settings$ylab)) axis$label, line = 3.5)
  graphics::axis(1)
  graphics::axis(2, axis$ticks, names(axis$ticks), las = 1, cex.axis = 0.8)
  graphics::abline(h = axis$reference, lty = 2)
  draw_marks(effects, axis$marks$at, rows$significant, cex = if (nrow(rows) > 100) 0.5 else 1)
  if (nrow(rows) <= 20) label_points(effects, axis$marks$at, valid_text(rows$response))
  data.frame(response = rows$response, effect = effects, p.adjusted = rows$p.adjusted)
}

# Writes each label under its point, unless it would overlap an earlier one.
label_points <- function(x, y, labels, cex = 0.7) {
  half <- graphics::strwidth(labels, cex = cex) / 2
  height <- abs(graphics::strheight("M", cex = cex))
  apart <- abs(outer(x, x, "-")) > outer(half, half, "+") | abs(outer(y, y, "-")) > 1.3 * height
  shown <- integer()
  for (at in seq_along(x)) if (all(apart[at, shown], na.rm = TRUE)) shown <- c(shown, at)
  graphics::text(x[shown], y[shown], labels[shown], pos = 1, cex = cex, xpd = NA)
}

draw_signal <- function(rows, about, alpha, settings) {
  places <- suppressWarnings(as.double(rows$response))
  if (anyNA(places) || is.unsorted(places, strictly = TRUE)) places <- seq_len(nrow(rows))
  frame <- list(
    places, rows$statistic, type = "n", xlab = "Response", ylab = about$statistic, bty = "l",
    main = paste("Shaded: adjusted P <=", format(alpha)),
    ylim = range(rows$statistic, 0, finite = TRUE)
  )
  do.call(plot, utils::modifyList(frame, settings))
  runs <- rle(rows$significant)
  last <- cumsum(runs$lengths)[runs$values]
  first <- last - runs$lengths[runs$values] + 1
  half <- if (length(places) > 1) stats::median(diff(places)) / 2 else 0.5
  edges <- graphics::par("usr")
  if (length(first) > 0) {
    shade <- grDevices::adjustcolor(tail_colour, 0.25)
    graphics::rect(
      places[first] - half, edges[[3]], places[last] + half, edges[[4]], col = shade, border = NA
    )
  }
  graphics::abline(h = 0, col = "grey60")
  graphics::abline(h = c(-1, 1) %o% as.double(about$threshold), lty = 2)
  graphics::lines(places, rows$statistic)
  data.frame(first = rows$response[first], last = rows$response[last])
}
