# What a layout does to the values of its rows.
#
# The values are a matrix of responses, or else a mixture of objects that are known only by their
# distances. A mixture records what the core is to do: take some `effects` from the objects, as
# their `estimators` find them, and then add each `into` a row, in the proportion of its `parts`.

new_mixture <- function(count) {
  list(into = seq_len(count), parts = rep(1, count))
}

# The mean of the rows that have each of the `labels`.
row_means <- function(values, labels) {
  if (is.matrix(values)) {
    return(unit_means(values, labels))
  }
  values$into <- as.integer(labels)[values$into]
  values$parts <- values$parts / tabulate(labels)[values$into]
  values
}

# Each row times its scale, which is that of its unit. The levels of the units may change.
scaled_within <- function(values, units, scales) {
  if (is.matrix(values)) {
    return(from_first(values, units) * scales)
  }
  values$parts <- values$parts * scales[values$into]
  values
}

# The values less the effects of some `terms`, as all the `predictors` are fitted within units.
less_fit <- function(values, predictors, terms, units, fit) {
  centred <- centred_within(predictors, units)
  removed <- attr(predictors, "assign") %in% terms
  if (is.matrix(values)) {
    problem <- list(values = centred_within(values, units), predictors = centred)
    effects <- fit_model(problem, fit, perm_control())$coefficients
    effects[is.na(effects) | !removed] <- 0
    return(values - unname(predictors %*% effects))
  }
  basis <- qr(centred)
  kept <- seq_len(basis$rank)
  estimators <- t(backsolve(qr.R(basis), t(qr.Q(basis)), basis$rank))
  chosen <- removed[basis$pivot[kept]]
  c(values, list(
    effects = unname(predictors[, basis$pivot[kept][chosen], drop = FALSE]),
    estimators = estimators[, chosen, drop = FALSE]
  ))
}

# The mixture of a layout for the core, or NULL if each object is a row.
mixture_problem <- function(layout) {
  if (!identical(layout$values, new_mixture(nrow(layout$predictors)))) layout$values
}

# The term of such a layout. One factor is studentized by its groups, and any other term by its
# rows.
basis_problem <- function(layout, fitting) {
  problem <- c(
    layout_problem(layout), fitting["permute"], if (length(layout$later) > 0) layout["later"]
  )
  if (fitting$studentize) {
    sizes <- tabulate(groups_of_term(problem))
    one_factor <- nlevels(layout$strata) <= 1 && min(sizes) > 1
    problem[[if (one_factor) "welch" else "studentize"]] <- TRUE
  }
  problem
}
