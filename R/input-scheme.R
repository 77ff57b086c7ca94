# Reads the scheme of randomisation beyond strata: whole units, or given permutations.

# Each unit must lie in one group, and in one stratum. `labels` and their `names` are by role.
check_units <- function(labels, names, group, strata) {
  units <- as.integer(labels$units)
  for (role in intersect(c(group, strata), names(labels))) {
    own <- as.integer(labels[[role]])
    split <- which(own != own[match(units, units)])
    if (length(split) == 0) next
    abort_input(c(
      "{.arg {names[[role]]}} varies within unit {listed(unit)} of {.arg {names[['units']]}}, which
       holds {listed(unique(labels[[role]][labels$units == unit]))}.",
      i = if (role == group) {
        "If each unit received several treatments, give the units as strata or blocks instead."
      },
      i = "If the labels of units start anew in each level, write
           {.code units = {names[[role]]}:{names[['units']]}}."
    ), unit = labels$units[[split[[1]]]])
  }
}

# The design of the objects that are moved: each unit with its mean responses, or else as it is.
by_unit <- function(design) {
  if (is.null(design$units)) {
    return(design)
  }
  first <- first_of_units(design)
  means <- if (!is.null(design$responses)) unit_means(design$responses, design$units)
  replace(design, c("responses", "group", "strata", "units"), list(
    means, design$group[first], design$strata[first], NULL
  ))
}

# The same for the `groups` and `strata` that the core was given.
problem_by_unit <- function(problem) {
  if (!is.null(problem$units)) {
    first <- first_of_units(problem)
    means <- if (!is.null(problem$values)) unit_means(problem$values, problem$units)
    problem[c("values", "groups", "strata", "units")] <- list(
      means, problem$groups[first], problem$strata[first], NULL
    )
  }
  problem
}

# The first row of each of the `units` in `x`.
first_of_units <- function(x) {
  match(seq_len(nlevels(x$units)), as.integer(x$units))
}

unit_means <- function(values, units) {
  sums <- rowsum(values, as.integer(units))
  cancelled <- is.finite(sums) & abs(sums) <= 1e-13 * rowsum(abs(values), as.integer(units))
  replace(sums, cancelled, 0) / tabulate(units)
}

# Gives an integer matrix with a permutation in each column and no identity, or NULL. `rows` says
# how many are `used` and how many were dropped as `missing`.
read_permutations <- function(permutations, rows, strata = NULL, units = NULL) {
  if (is.null(check_found(permutations, "permutations"))) {
    return(NULL)
  }
  if (is.numeric(permutations) && length(permutations) == 1) {
    abort_input(c(
      "{.arg permutations} must be a matrix or a {.fn permute::how}, not a number.",
      i = "The number of draws is {.arg resamples}."
    ))
  }
  if (!is.null(units)) {
    abort_input(c(
      "Give {.arg units} or {.arg permutations}, not both.",
      i = "{.code permute::how(plots = permute::Plots(...))} can also move whole plots."
    ))
  }
  if (inherits(permutations, "how")) permutations <- draw_how(permutations, rows, strata)
  orders <- check_orders(permutations, rows)
  check_within_strata(orders, strata)
  orders <- orders[, colSums(orders != seq_len(nrow(orders))) > 0, drop = FALSE]
  if (ncol(orders) == 0) {
    abort_input(c(
      "{.arg permutations} holds only the observed order, so there is nothing to compare it with.",
      i = "Allow some rows to move."
    ))
  }
  orders
}

# As in vegan, `strata` become the blocks of a design that has none.
draw_how <- function(how, rows, strata) {
  if (!requireNamespace("permute", quietly = TRUE)) {
    abort_input("A {.cls how} object needs the {.pkg permute} package. Install it.")
  }
  for (labels in list(permute::getBlocks(how), permute::getStrata(how, which = "plots"))) {
    if (!is.null(labels)) check_row_count(length(labels), "The blocks or plots are for", rows)
  }
  if (!is.null(strata) && is.null(permute::getBlocks(how))) permute::setBlocks(how) <- strata
  with_input_errors(
    permute::shuffleSet(rows[["used"]], control = how, quietly = TRUE),
    "Cannot draw the {.arg permutations} of this design."
  )
}

check_row_count <- function(count, what, rows) {
  if (count != rows[["used"]]) {
    abort_input(c(
      "{.arg permutations} does not fit the {rows[['used']]} rows that are tested.",
      x = "{what} {count} rows.",
      i = if (rows[["missing"]] > 0) {
        "{rows[['missing']]} row{?s} with missing values {?was/were} dropped. Drop such rows before
         making the permutations."
      } else {
        "Give each permutation as a row of the matrix, for the rows that {.arg subset} leaves."
      }
    ))
  }
}

check_orders <- function(permutations, rows) {
  if (is.data.frame(permutations)) permutations <- as.matrix(permutations)
  if (!is.matrix(permutations) || !is.numeric(permutations)) {
    abort_input(
      "{.arg permutations} must be a matrix with a permutation in each row, or a
       {.fn permute::how}, not {describe(permutations)}."
    )
  }
  count <- ncol(permutations)
  check_row_count(count, "Each permutation is of", rows)
  orders <- t(matrix(match(permutations, seq_len(count)), ncol = count))
  # A row number that is absent from a permutation shows that another is repeated or invalid.
  absent <- which(tabulate(orders + count * (col(orders) - 1), length(orders)) == 0)
  if (length(absent) > 0) {
    abort_input(c(
      "Row {(absent[[1]] - 1) %/% count + 1} of {.arg permutations} is not a permutation: it lacks
       {(absent[[1]] - 1) %% count + 1}.",
      i = "Each row must hold every number from 1 to {count} once."
    ))
  }
  orders
}

check_within_strata <- function(orders, strata) {
  codes <- as.integer(strata)
  crossing <- if (!is.null(strata)) which(codes[orders] != codes)
  if (length(crossing) > 0) {
    abort_input(c(
      "Row {col(orders)[[crossing[[1]]]]} of {.arg permutations} moves observation
       {orders[[crossing[[1]]]]} out of its stratum or block.",
      i = "Permute within them, as {.code permute::how(blocks = ...)} does."
    ))
  }
}

# The same permutations, once the rows have been put in the order `rows`.
reorder_permutations <- function(orders, rows) {
  if (!is.null(orders)) matrix(order(rows)[orders[rows, ]], length(rows))
}

# Given permutations are each used once, so nothing else may say how P is to be found.
check_given_request <- function(request) {
  if (!request$method %in% c("auto", "resample")) {
    abort_input(c(
      "{.code method = \"{request$method}\"} assumes that observations are exchanged freely, so it
       cannot be combined with {.arg permutations}.",
      i = "Leave {.arg method} out: each of the permutations is then used once."
    ))
  }
  if (request$resamples != formals(perm_mrpp)$resamples) {
    abort_input(c(
      "{.arg resamples} cannot be combined with {.arg permutations}, which sets their number.",
      i = "Give a matrix with that many rows, or write {.code permute::how(nperm = ...)}."
    ))
  }
}

# Pairs have their signs changed, so there are no rows or units to move.
check_no_scheme <- function(input) {
  if (!is.null(input$columns$units)) {
    abort_input(c(
      "{.arg units} does not apply to one sample or to pairs.",
      i = "If a unit gives several differences, test the mean difference of each unit."
    ))
  }
  if (!is.null(input$permutations)) {
    abort_input(c(
      "{.arg permutations} does not apply to one sample or to pairs, whose signs are changed.",
      i = "The number of draws is {.arg resamples}."
    ))
  }
}
