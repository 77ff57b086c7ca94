# Draws the objects of a test of distances on their first two principal coordinates.

# Whether `which` asks for this figure.
wants_ordination <- function(which, usual) {
  check_choice(which, c(usual, "ordination"), "which") == "ordination"
}

# More objects than this would take long, and would hide each other.
most_points <- 2000

plot_ordination <- function(test, ...) {
  objects <- ordination_objects(test$recipe)
  groups <- test$recipe$groups %||% test$recipe$problem$groups
  count <- if (is.null(objects$values)) length(objects$rows) else nrow(objects$values)
  shown <- thinned(count, most_points)
  objects[c("values", "rows")] <- list(objects$values[shown, , drop = FALSE], objects$rows[shown])
  ordination <- run_core("ordination", objects)
  axes <- matrix(ordination$axes, ncol = 2)
  points <- data.frame(
    group = groups[shown] %||% factor("all"), axis1 = axes[, 1], axis2 = axes[, 2]
  )
  labels <- sprintf("Principal coordinate %d (%.0f%%)", 1:2, 100 * ordination$shares)
  settings <- list(
    xlab = labels[[1]], ylab = labels[[2]], main = plot_title(test), bty = "l", asp = 1,
    sub = if (count > most_points) paste(length(shown), "of", count, "objects")
  )
  draw_groups(points, utils::modifyList(settings, list(...)))
  invisible(structure(points, shares = ordination$shares))
}

ordination_objects <- function(recipe) {
  problem <- recipe$objects %||% recipe$problem
  plain <- identical(recipe$task, "mrpp") && !is.null(problem$values) &&
    problem$commensurate == "none" && is.null(problem$periods)
  if (plain && is.null(problem$distance) && problem$p %in% 1:2) {
    problem$distance <- c("manhattan", "euclidean")[[problem$p]]
  }
  if (is.null(problem$distance %||% problem$triangle)) {
    abort_input(c(
      "This test holds no distances that can be drawn as an ordination.",
      i = "Use {.fn permanova}, {.fn perm_anosim}, {.fn perm_dispersion} or {.fn perm_mrpp}, with a
           {.arg distance} or a {.cls dist} object."
    ))
  }
  problem[intersect(c("values", "distance", "triangle", "size", "rows"), names(problem))]
}

# Each group has a colour, a symbol and an outline, and is named beside the figure.
draw_groups <- function(points, settings) {
  count <- nlevels(points$group)
  palette <- grDevices::palette.colors(8, "Okabe-Ito")[c(6, 7, 4, 8, 2, 3, 1)]
  colours <- if (count <= 7) unname(palette) else grDevices::hcl.colors(count, "Dark 3")
  symbols <- rep_len(c(16, 17, 15, 18, 1, 2, 0), count)
  keyed <- count > 1 && count <= 20
  labels <- fitted_labels(valid_text(levels(points$group)), 0.25, 0.85)
  old <- graphics::par(mar = c(5, 4.2, 3, if (keyed) lines_for(labels, 0.85) + 2.5 else 1))
  on.exit(graphics::par(old))
  do.call(plot, c(list(points$axis1, points$axis2, type = "n"), settings))
  for (group in seq_len(count)) {
    own <- points[as.integer(points$group) == group, -1]
    shade <- grDevices::adjustcolor(colours[[group]], 0.12)
    if (count > 1) graphics::polygon(own[grDevices::chull(own), ], col = shade, border = NA)
    graphics::points(own, pch = symbols[[group]], col = colours[[group]])
  }
  if (keyed) {
    corner <- function() graphics::par("usr")[c(2, 4)]
    draw_legend(corner, legend = labels, pch = symbols, col = colours, cex = 0.85, xpd = NA)
  }
}

# The test of a table whose groups are to be drawn: the row `parm`, or the first that has groups.
ordination_row <- function(table, parm) {
  tests <- row_tests(table)
  tests <- Filter(
    function(test) inherits(test, "pitman_test"), tests[check_parm(parm, names(tests))]
  )
  if (length(tests) == 0) abort_input("These rows hold none of pitman's tests.")
  if (is.null(parm) && is.null(table[["term"]]) && length(tests) > 1) {
    abort_input(c(
      "Each row of this table has its own objects.",
      i = "Name one as {.arg parm}, or draw the test of all the groups."
    ))
  }
  Find(function(test) !is.null(test$recipe$groups), tests) %||% tests[[1]]
}
