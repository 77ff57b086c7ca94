# Lays out the test of a term that is constant within units: on their means, with the variation
# between units as its error.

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

# The means of the terms within units are covariates. If missing rows make those cost over 15% of
# the information on the term, the effects of the planned ones are taken from the rows instead.
between_units <- function(layout, term, fitting) {
  named <- Filter(function(other) spans_units(layout, other), setdiff(layout$terms, c(0, term)))
  layout <- without_terms(layout, named)
  of_means <- function(layout) {
    means <- lapply(layout[c("values", "predictors")], row_means, layout$units)
    about <- list(
      terms = layout$terms, strata = layout$strata[first_of_units(layout)],
      permuted = "whole units", sequential = layout$sequential
    )
    with_tested(with_strata(c(means, about), term, fitting), term)
  }
  averaged <- of_means(layout)
  planned <- planned_variables(layout)
  terms <- terms_with(layout, planned)
  if (length(terms) == 0) {
    return(averaged)
  }
  bare <- of_means(without_terms(layout, terms))
  if (information(averaged) >= 0.85 * information(bare)) {
    return(averaged)
  }
  of_means(less_effects(layout, planned, terms, fitting))
}

# The places in the frame of the variables that vary within units.
within_variables <- function(layout) {
  varies <- function(x) !is_constant(cbind(unclass(x)) + 0, layout$units)
  which(vapply(layout$frame, varies, NA, USE.NAMES = FALSE))
}

# Those among them whose values the units share, as they do conditions and the times of visits.
planned_variables <- function(layout) {
  shared <- function(x) is.factor(x) || NROW(unique(x)) <= 2 * max(tabulate(layout$units))
  Filter(function(at) shared(layout$frame[[at]]), within_variables(layout))
}

# The terms of the layout that hold any of some `variables`.
terms_with <- function(layout, variables) {
  intersect(which(colSums(layout$coding[variables, , drop = FALSE]) > 0), layout$terms)
}

# What the other columns leave of the term, times the degrees of freedom of its error.
information <- function(layout) {
  others <- qr(layout$predictors[, -layout$tested, drop = FALSE])
  levels <- if (isTRUE(layout$absorbed)) nlevels(layout$strata) else 0
  left <- sum(qr.resid(others, layout$predictors[, layout$tested, drop = FALSE])^2)
  left * max(nrow(layout$predictors) - levels - others$rank - layout$df, 0) * layout$df
}

# Takes out some `terms`, as they are estimated within units. The values are then those of each
# unit at the mean of the `variables` that are numbers, and averaged over those that are factors.
less_effects <- function(layout, variables, terms, fitting) {
  frame <- layout$frame
  about_mean <- function(x) if (is.factor(x)) x else x - rep(colMeans(cbind(x)), each = NROW(x))
  frame[variables] <- lapply(frame[variables], about_mean)
  predictors <- model_matrix(frame, sum_contrasts(frame))
  layout$values <- less_fit(layout$values, predictors, terms, layout$units, fitting$fit)
  without_terms(layout, terms)
}
