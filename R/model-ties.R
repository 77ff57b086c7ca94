# LAD on ratings and counts, whose fit passes through whole clumps of tied values.

# Whether the model without the term fits so many rows exactly that the term can seldom move it. A
# clump matters once it is wider than the sampling error of a quantile's rank, which grows as the
# root of the number of rows.
is_clumped <- function(problem, control) {
  rows <- nrow(problem$values)
  tied <- problem$fit == "lad" && ncol(problem$values) == 1 &&
    length(unique(c(problem$values))) <= rows / 2
  tied && run_core("exact_fits", problem, control)$count >= max(5, sqrt(rows) / 2)
}

# Smooths a LAD fit if it is clumped, unless its test is exact as it is. Within units it is always
# smoothed, since the signs of a unit's few rows say too little of its effect.
with_smoothing <- function(problem, layout, control) {
  by_units <- !is.null(problem$own_effects) && problem$fit == "lad" && ncol(problem$values) == 1
  if (!by_units && !is_clumped(problem, control)) {
    return(problem)
  }
  others <- problem$predictors[, -problem$tested, drop = FALSE]
  refits <- !by_units && is.null(problem$studentize)
  if (refits && is_constant(others, layout$strata %||% rep(1L, nrow(others)))) {
    warn_clumped("the test has little power")
    return(problem)
  }
  c(problem, smoothed = TRUE)
}

warn_clumped <- function(result) {
  warn_pitman(c(
    "The response has so many ties that a LAD fit seldom moves, and {result}.",
    i = "For ratings and counts, use OLS: {.code perm_regression(fit = \"ols\")}."
  ), "pitman_warning_ties")
}
