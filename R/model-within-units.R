# Lays out the test of a term that varies within units. Each unit has a level of its own, and the
# term is judged by how its effect differs from unit to unit.

# Changing signs has too few arrangements for fewer units than this.
enough_for_signs <- 8

within_units <- function(layout, term, fitting) {
  within <- within_variables(layout)
  own <- within[layout$coding[within, term] > 0]
  naming <- terms_with(layout, naming_variables(layout))
  effects <- centred_within(own_columns(layout, own, term), layout$units)
  alike <- with_same_part(layout, within, term)
  shared <- !term %in% naming && is_replicated(layout, effects, setdiff(alike, naming))
  if (!shared || !fitting$studentize && is_saturated(effects, layout$units)) {
    layout$conditions <- if (shared) one_factor(layout, own)
    return(rows_within_units(layout, term, fitting))
  }
  layout <- without_terms(layout, naming)
  few <- nlevels(layout$units) < enough_for_signs & ncol(effects) > 1
  if (all(few, !fitting$studentize, are_factors(layout, own))) {
    return(cells_within_units(layout, term, own, fitting))
  }
  signs_of_units(layout, term, list(within = within, own = own, alike = alike), fitting)
}

# The factors that have a level for each unit.
naming_variables <- function(layout) {
  names_units <- function(x) {
    nlevels(x) == nlevels(layout$units) && is_constant(cbind(as.double(x)), layout$units)
  }
  which(vapply(layout$frame, names_units, NA))
}

are_factors <- function(layout, variables) {
  all(vapply(layout$frame[variables], is.factor, NA))
}

one_factor <- function(layout, variables) {
  if (length(variables) == 1 && are_factors(layout, variables)) layout$frame[variables]
}

# The terms that have the same variables `within` units as this one, such as `time` and `arm:time`.
with_same_part <- function(layout, within, term) {
  used <- layout$coding[within, , drop = FALSE] > 0
  which(colSums(used != used[, term]) == 0)
}

# The columns that the term would have if it held only these `variables`.
own_columns <- function(layout, variables, term) {
  coded <- function(at) {
    x <- layout$frame[[at]]
    if (!is.factor(x)) {
      return(matrix(as.double(x), NROW(x)))
    }
    by_contrasts <- layout$coding[at, term] == 1
    if (by_contrasts) unname(stats::contr.sum(nlevels(x)))[x, , drop = FALSE] else indicators(x)
  }
  products <- function(a, b) {
    a[, rep(seq_len(ncol(a)), ncol(b)), drop = FALSE] * b[, rep(seq_len(ncol(b)), each = ncol(a))]
  }
  Reduce(products, lapply(variables, coded))
}

# How many of the `effects` each unit can estimate for itself.
own_ranks <- function(effects, units) {
  vapply(split(seq_along(units), units), function(rows) qr(effects[rows, , drop = FALSE])$rank, 0)
}

# Whether each unit has no more rows than its own level and effects fit exactly.
is_saturated <- function(effects, units) {
  free <- tabulate(units) - 1
  all(free <= ncol(effects)) && all(free == own_ranks(effects, units))
}

# Whether the units have more effects between them than the `terms` fit. They have not if each has
# levels of its own, as with a nested factor.
is_replicated <- function(layout, effects, terms) {
  columns <- layout$predictors[, layout$terms %in% terms, drop = FALSE]
  varying <- sum(rowsum(rowSums(effects^2), as.integer(layout$units)) > 0)
  varying > ncol(columns) ||
    sum(own_ranks(effects, layout$units)) > predictor_rank(centred_within(columns, layout$units))
}

# With one row for each unit and level, the residuals are the differences between the units'
# effects.
rows_within_units <- function(layout, term, fitting, permuted = "rows within units") {
  layout[c("strata", "permuted")] <- list(layout$units, permuted)
  with_tested(with_levels(layout, centred_within(layout$predictors, layout$units), fitting), term)
}

# The layout of the means of each unit's rows at each combination of some factors.
cell_means <- function(layout, variables) {
  cells <- cells_of(layout, variables)
  first <- first_of_units(list(units = cells))
  layout[c("values", "predictors")] <- lapply(layout[c("values", "predictors")], row_means, cells)
  layout$frame <- layout$frame[first, , drop = FALSE]
  layout$units <- layout$units[first]
  layout
}

cells_of <- function(layout, variables) {
  codes <- as.double(layout$units)
  for (x in layout$frame[variables]) {
    codes <- codes * nlevels(x) + as.integer(x)
    codes <- match(codes, sort(unique(codes)))
  }
  as_codes(codes)
}

as_codes <- function(codes) {
  structure(codes, levels = as.character(seq_len(max(codes))), class = "factor")
}

# For an interaction of the factors that are the term's `own`, each unit has its own lower terms.
cells_within_units <- function(layout, term, own, fitting) {
  layout <- cell_means(layout, own)
  for (at in if (length(own) > 1) own[layout$coding[own, term] == 1]) {
    layout <- with_columns(layout, indicators(cells_of(layout, setdiff(own, at))))
  }
  rows_within_units(layout, term, fitting, "cell means within units")
}

# `parts` has the variables `within` units, the term's `own` among them, and the terms `alike` in
# those. The layout gains each unit's `own_effects`, with the other terms taken out.
signs_of_units <- function(layout, term, parts, fitting) {
  squares <- fitting$fit == "ols"
  replicates <- list(
    factor = one_factor(layout, which(layout$coding[, term] > 0)), layout = layout
  )
  if (squares && are_factors(layout, parts$within)) layout <- cell_means(layout, parts$within)
  effects <- centred_within(own_columns(layout, parts$own, term), layout$units)
  layout[c("strata", "permuted", "absorbed", "predictors", "replicates")] <- list(
    layout$units, "signs of units", TRUE, centred_within(layout$predictors, layout$units),
    replicates
  )
  layout <- with_tested(layout, term)
  others <- qr(layout$predictors[, !layout$terms %in% parts$alike, drop = FALSE])
  layout$own_effects <- without_rounding(qr.resid(others, effects), effects, 1e-9)
  if (squares && layout$df > 0) weigh_units(layout) else layout
}

# Scales each unit's rows so that all units weigh the same, and least squares averages their own
# estimates. A unit with under half the usual information on the term weighs less, in proportion.
weigh_units <- function(layout) {
  effects <- qr(layout$own_effects)
  leverages <- rowSums(qr.Q(effects)[, seq_len(effects$rank), drop = FALSE]^2)
  shares <- c(rowsum(leverages, as.integer(layout$units)))
  shares <- signif(shares / stats::median(shares[shares > 1e-12]), 12)
  if (all(shares == 1)) {
    return(layout)
  }
  scales <- pmax(shares, 0.5)[layout$units]^-0.5
  layout$values <- scaled_within(layout$values, layout$units, scales)
  layout$predictors <- layout$predictors * scales
  layout
}
