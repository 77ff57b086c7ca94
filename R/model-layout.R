# Lays out the test of one term: which rows are permuted, within what, and beside which columns.

# A layout has the `values`, the `predictors` and the `terms` of its columns, any `strata` and
# `units`, and says what is `permuted`. Its rows are sorted, so that a result keeps no trace of
# their order. While it has the rows of the data, it also has their `frame` of variables, and their
# `places` in the model. If it is `sequential`, a term is not adjusted for the later ones.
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
      terms = attr(model$predictors, "assign"), frame = model$frame[rows, , drop = FALSE],
      coding = attr(model$terms, "factors"), places = rows,
      permuted = if (is.null(permutations)) "rows" else "rows as given",
      permutations = reorder_permutations(permutations, rows)
    )
  )
}

# Adds the columns that are `tested`, and their `df`. `fitting` has the `fit` and `studentize`.
term_layout <- function(layout, term, fitting) {
  units <- layout$units
  if (is.null(units) || spans_units(layout, term)) {
    with_tested(with_strata(layout, term, fitting), term)
  } else if (is_constant(term_columns(layout, term), units)) {
    between_units(layout, term, fitting)
  } else {
    within_units(layout, term, fitting)
  }
}

with_tested <- function(layout, term) {
  if (isTRUE(layout$sequential)) {
    earlier <- layout$terms <= term
    df <- added_rank(layout$predictors[, earlier, drop = FALSE], layout$terms[earlier] == term)
    return(c(layout, list(tested = which(layout$terms == term), later = which(!earlier), df = df)))
  }
  added <- function(layout) added_rank(layout$predictors, layout$terms == term)
  df <- added(layout)
  if (df == 0) {
    layout <- before_nested(layout, term)
    df <- added(layout)
  }
  c(layout, list(tested = which(layout$terms == term), df = df))
}

# Gives each stratum an effect, unless the other terms already do or the term is one of theirs.
with_strata <- function(layout, term, fitting) {
  strata <- layout$strata
  if (nlevels(strata) < 2 || is_constant(term_columns(layout, term), strata)) {
    return(layout)
  }
  # Dividing last gives a group the very same value in all strata of one make-up.
  offsets <- from_first(layout$predictors, strata)
  sizes <- tabulate(strata)[strata]
  sums <- rowsum(offsets, as.integer(strata))[strata, , drop = FALSE]
  centred <- without_rounding(unname((sizes * offsets - sums) / sizes), layout$predictors)
  others <- function(predictors) predictor_rank(predictors[, layout$terms != term, drop = FALSE])
  if (others(layout$predictors) - others(centred) == nlevels(strata)) {
    return(layout)
  }
  with_levels(layout, centred, fitting)
}

# Each stratum gets an effect. The core needs only the `centred` predictors for that, except to
# refit several responses by LAD.
with_levels <- function(layout, centred, fitting) {
  if (fitting$fit == "ols" || ncol(layout$values) == 1) {
    return(replace(layout, c("predictors", "absorbed"), list(centred, TRUE)))
  }
  with_columns(layout, indicators(layout$strata))
}

# Puts further `columns` first, as part of the intercept.
with_columns <- function(layout, columns) {
  layout$predictors <- cbind(columns, layout$predictors)
  layout$terms <- c(rep(0, ncol(columns)), layout$terms)
  layout
}

without_terms <- function(layout, terms) {
  kept <- !layout$terms %in% terms
  layout$predictors <- layout$predictors[, kept, drop = FALSE]
  layout$terms <- layout$terms[kept]
  layout
}

indicators <- function(labels) {
  diag(nlevels(labels))[as.integer(labels), , drop = FALSE]
}

# Each row less the first that has its label, so that a large level cancels exactly.
from_first <- function(columns, labels) {
  columns - columns[match(as.integer(labels), as.integer(labels)), , drop = FALSE]
}

# Each row less the mean of those that have its label.
centred_within <- function(columns, labels) {
  offsets <- from_first(columns, labels)
  centred <- offsets - unit_means(offsets, labels)[as.integer(labels), , drop = FALSE]
  without_rounding(centred, columns)
}

term_columns <- function(layout, term) {
  layout$predictors[, layout$terms == term, drop = FALSE]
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
  all(without_rounding(from_first(columns, labels), columns) == 0)
}

# Sets to 0 the `values` that are rounding errors of the columns which they came from.
without_rounding <- function(values, columns, share = 1e-13) {
  largest <- vapply(seq_len(ncol(columns)), function(column) max(abs(columns[, column])), 0)
  replace(values, abs(values) <= share * largest[col(values)], 0)
}
