# Lays out one term for many responses, as perm_each() and perm_combine() test it.

# The `problem` of testing one term on each response, with the `design` and words for its result.
lay_out_family <- function(model, term, studentize, permutations, scores, request) {
  term <- check_one_term(term, model)
  whole <- whole_layout(model, model_permutations(permutations, model))
  rows <- model$objects[whole$places]
  whole$values <- new_mixture(length(rows))
  group <- sole_group(whole, term)
  blocked <- !is.null(group) && !is.null(whole$strata) &&
    !anyDuplicated(cell_codes(group, whole$strata))
  fitting <- list(fit = "ols", permute = "residuals", studentize = studentize && !blocked)
  family <- if (term == 0) signs_family(whole, model) else term_family(whole, model, term, fitting)
  if (family$df > 1 && request$alternative != "two.sided") {
    abort_input(
      "A term with {family$df} degrees of freedom has no direction for {.arg alternative}."
    )
  }
  objects <- list(values = model$values, rows = rows)
  if (!is.null(scores)) {
    values <- model$values[rows, , drop = FALSE]
    values <- score_columns(values, scores, term == 0, if (blocked) whole$strata, request$control)
    objects <- list(values = values, rows = seq_along(rows))
  }
  if (!blocked) family$cautions <- many_spreads_caution(objects$values, objects$rows, group)
  family$problem <- c(objects, family$problem)
  family$details <- c(describe_scores(scores), family$details)
  family$design$data_name <- model$data_name
  family
}

# The groups, if they are the only term and rows move singly. Numbers of two values count as groups.
sole_group <- function(whole, term) {
  single <- term == 1 && max(whole$terms) == 1 && length(whole$frame) == 1
  group <- if (single && is.null(whole$units)) whole$frame[[1]]
  if (is.factor(group) || is.numeric(group) && length(unique(group)) == 2) factor(group)
}

signs_family <- function(whole, model) {
  check_no_scheme(whole["permutations"])
  units <- whole$units
  design <- c(model[c("n", "n_missing")], list(
    permuted = paste("signs of", if (is.null(units)) "rows" else "units"),
    n_units = if (!is.null(units)) c(units = nlevels(units))
  ))
  list(
    problem = if (!is.null(units)) row_means(whole$values, units), design = design, df = 1,
    effect = list(name = "mean", scale = 1), statistic = "t"
  )
}

term_family <- function(whole, model, term, fitting) {
  name <- attr(model$terms, "term.labels")[[term]]
  layout <- term_layout(whole, term, fitting)
  if (!is_testable(layout, name)) abort_input("{.code {name}} has no test in this design.")
  laid_out <- basis_problem(layout, fitting)
  welch <- isTRUE(laid_out$welch)
  list(
    problem = c(mixture_problem(layout), list(term = laid_out)), df = layout$df,
    design = term_design(layout, model, name, laid_out), effect = term_effect(model, term),
    statistic = paste0(if (welch) "Welch's ", if (layout$df == 1) "t" else "F"),
    details = c(if (max(whole$terms) > 1) paste("term", name), fitting_details(fitting))
  )
}

# The scores of the values that are present, column by column and within any `blocks`.
score_columns <- function(values, scores, signed, blocks, control) {
  signs <- if (signed) sign(values) else 1
  used <- !is.na(values) & signs != 0
  sets <- (col(values)[used] - 1) * max(nlevels(blocks), 1) + as.integer(blocks %||% 1)[
    if (is.null(blocks)) 1 else row(values)[used]
  ]
  sizes <- if (signed) abs(values[used]) else values[used]
  if (!uses_ranks(scores)) check_finite(values)
  # A function is scored once for each size of set.
  counts <- if (is.function(scores)) tabulate(sets)[sets] else rep(0, length(sets))
  for (own in split(seq_along(sets), counts)) {
    codes <- as_codes(match(sets[own], unique(sets[own])))
    sizes[own] <- score_values(sizes[own], scores, "average", control, codes)
  }
  replace(values, used, sizes) * signs
}
