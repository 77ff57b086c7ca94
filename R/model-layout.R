# Lays out the test of one term: which rows are permuted, within what, and beside which columns.

# A layout has the `values`, the `predictors` and the `terms` of its columns, any `strata` and
# `units`, and says what is `permuted`. Its rows are sorted, so that a result keeps no trace of
# their order.
whole_layout <- function(model, permutations = NULL) {
  labels <- model$labels
  if (!is.null(labels$units) && !is_constant(cbind(as.double(labels$strata)), labels$units)) {
    abort_input(c(
      "Each of the {.arg units} must lie in one of the {.arg strata}.",
      i = "If their labels start anew in each stratum, write {.code units = ~ block:plot}."
    ))
  }
  problem <- model_problem(model)
  keys <- c(asplit(do.call(cbind, problem), 2), labels)
  rows <- do.call(order, unname(keys))
  c(
    lapply(problem, function(columns) unname(columns)[rows, , drop = FALSE]),
    lapply(labels, `[`, rows),
    list(
      terms = attr(model$predictors, "assign"),
      permuted = if (is.null(permutations)) "rows" else "rows as given",
      permutations = reorder_permutations(permutations, rows)
    )
  )
}

# Adds the columns that are `tested`, and their `df`.
term_layout <- function(layout, term, absorb) {
  units <- layout$units
  if (!is.null(units) && !spans_units(layout, term)) {
    whole <- is_constant(term_columns(layout, term), units)
    layout <- if (whole) between_units(layout, term) else within_units(layout, absorb)
  }
  added <- function(layout) added_rank(layout$predictors, layout$terms == term)
  df <- added(layout)
  if (df == 0) {
    layout <- before_nested(layout, term)
    df <- added(layout)
  }
  c(layout, list(tested = which(layout$terms == term), df = df))
}

term_columns <- function(layout, term) {
  layout$predictors[, layout$terms == term, drop = FALSE]
}

# Whether this is the term that, with those before it, tells all the units apart.
spans_units <- function(layout, term) {
  constant <- function(term) is_constant(term_columns(layout, term), layout$units)
  spanned <- function(last) {
    columns <- layout$terms %in% Filter(constant, 0:last)
    rank <- predictor_rank(layout$predictors[first_of_units(layout), columns, drop = FALSE])
    rank == nlevels(layout$units)
  }
  constant(term) && spanned(term) && !spanned(term - 1)
}

# Variation between units is the error term here, so any term that identifies the units is left out.
between_units <- function(layout, term) {
  named <- Filter(function(other) spans_units(layout, other), setdiff(layout$terms, c(0, term)))
  kept <- !layout$terms %in% named
  means <- function(values) unit_means(values, layout$units)
  list(
    values = means(layout$values), predictors = means(layout$predictors[, kept, drop = FALSE]),
    terms = layout$terms[kept], strata = layout$strata[first_of_units(layout)],
    permuted = "whole units"
  )
}

# Each unit gets an effect. If the core can `absorb` those, they need no columns.
within_units <- function(layout, absorb) {
  units <- as.integer(layout$units)
  within <- list(values = layout$values, strata = layout$units, permuted = "rows within units")
  if (absorb) {
    offsets <- layout$predictors - layout$predictors[first_of_units(layout)[units], , drop = FALSE]
    centred <- offsets - unit_means(offsets, layout$units)[units, , drop = FALSE]
    predictors <- without_rounding(centred, layout$predictors)
    return(c(within, list(predictors = predictors, terms = layout$terms, absorbed = TRUE)))
  }
  count <- nlevels(layout$units)
  predictors <- cbind(diag(count)[units, , drop = FALSE], layout$predictors)
  c(within, list(predictors = predictors, terms = c(rep(0, count), layout$terms)))
}

# If a later term is nested in this one, it is replaced by its residuals on the earlier terms, so
# that this term can still be tested.
before_nested <- function(layout, term) {
  earlier <- layout$terms <= term
  basis <- qr(layout$predictors[, earlier, drop = FALSE])
  for (later in unique(layout$terms[!earlier])) {
    own <- layout$terms == later
    both <- earlier | own
    if (added_rank(layout$predictors[, both, drop = FALSE], layout$terms[both] == term) == 0) {
      columns <- term_columns(layout, later)
      layout$predictors[, own] <- without_rounding(qr.resid(basis, columns), columns, 1e-9)
    }
  }
  layout
}

# The degrees of freedom that some `columns` add to the others.
added_rank <- function(predictors, columns) {
  predictor_rank(predictors) - predictor_rank(predictors[, !columns, drop = FALSE])
}

# qr() is quick, but takes a column far from zero for a dependent one. The core does not.
predictor_rank <- function(predictors) {
  decomposition <- qr(predictors)
  dropped <- decomposition$pivot[seq_len(ncol(predictors)) > decomposition$rank]
  if (all(predictors[, dropped] == 0)) {
    return(as.double(decomposition$rank))
  }
  run_core("rank", list(predictors = predictors, values = matrix(0, nrow(predictors))))$rank
}

# Whether each column has one value for each of the `labels`. Without labels it has not.
is_constant <- function(columns, labels) {
  if (is.null(labels) || length(columns) == 0) {
    return(!is.null(labels))
  }
  first <- match(as.integer(labels), as.integer(labels))
  all(without_rounding(columns - columns[first, , drop = FALSE], columns) == 0)
}

# Sets to 0 the `values` that are rounding errors of the columns which they came from.
without_rounding <- function(values, columns, share = 1e-13) {
  largest <- apply(abs(columns), 2, max)
  replace(values, abs(values) <= share * largest[col(values)], 0)
}
