# Finds the columns that a call to a test refers to, whether by a formula or as plain arguments.

# `roles` names the parts of a formula `x ~ second | third`, and `args` the calling test's arguments
# that hold data: `x`, the one that follows it (which takes `data` after a formula), and any third.
# The result has `columns` and their `names`, by role after a `formula` and otherwise by argument,
# and the `rows` and `na.action` to apply to them. `parse` turns the formula into quosures.
capture_columns <- function(roles, args = roles, frame = parent.frame(), ...) {
  match_rows(capture_unmatched(roles, args, frame, ...))
}

# The same, before the columns are matched by their names.
capture_unmatched <- function(roles, args, frame, ...) {
  capture_plain(args, frame) %||% capture_in_full(roles, args, frame, ...)
}

# Unless `measured`, the first column may hold anything.
capture_in_full <- function(roles, args, frame, parse = formula_terms, measured = TRUE) {
  check_dots("formula", frame)
  supplied <- function(arg) !eval(call("missing", as.name(arg)), frame)
  value <- function(arg) {
    hint <- if (arg != "data" && supplied("data")) "{.arg data} is only for use with a formula."
    with_input_errors(frame[[arg]], c("Cannot find the value of {.arg {arg}}.", i = hint))
  }
  given <- Filter(supplied, args)
  first <- args[[1]]
  quosures <- lapply(rlang::set_names(given), quoted_argument, frame)
  named_formula <- eval(quote(list(...)), frame)[["formula"]]
  if (is.null(named_formula) && !first %in% given) {
    abort_input("{.arg {first}} is needed: a formula such as {.code y ~ group}, or the responses.")
  }
  formula <- named_formula %||% value(first)
  check_not_text(formula)
  by_formula <- inherits(formula, "formula")
  if (by_formula) {
    place <- if (is.null(named_formula)) args[[2]] else first
    data <- value("data") %||% if (place %in% given) value(place)
    parts <- parse(with_strata_bar(formula), roles, data)
    data <- check_data(if (is.null(parts$counts)) data else as_cells(data))
    others <- setdiff(given, c(first, if (is.null(frame$data)) place))
    others <- rlang::set_names(quosures[others], roles[match(others, args)])
    quosures <- expand_dot(merge_roles(parts, others), data, capture_units(frame))
    columns <- lapply(quosures, evaluate_term, data)
  } else {
    if (!is.null(value("data") %||% named_formula)) abort_no_formula()
    data <- NULL
    columns <- Map(as_evaluated, lapply(rlang::set_names(given), value), quosures)
    if (any(vapply(columns, inherits, NA, "formula"))) abort_no_formula(pipe_hint)
  }
  units <- capture_units(frame)
  columns <- c(columns, lapply(units, evaluate_labels, data))
  quosures <- c(quosures, units)
  input <- new_input(columns, quosures, data, quoted_argument("subset", frame), frame$na.action)
  input$permutations <- check_found(frame$permutations, "permutations")
  input$formula <- by_formula
  doubt_data_columns(input, quosures[[1]], measured)
  convert_arguments(columns[[1]], frame)
  input
}

# A list with the quosure of `units`, if the test has that argument and it was given.
capture_units <- function(frame) {
  given <- exists("units", frame, inherits = FALSE) && !eval(quote(missing(units)), frame)
  if (given) capture_labels("units", frame = frame)
}

# The `columns` of a call, with what the readers must know of where they came from.
new_input <- function(columns, quosures, data, subset, na.action) {
  rows <- evaluate(subset, data)
  frames <- Filter(function(column) length(dim(column)) == 2, columns)
  grouping <- c(attr(data, "grouping"), unlist(lapply(frames, grouping_of)))
  doubt_grouping(grouping, unlist(lapply(c(quosures, subset), all.vars)))
  ids <- Map(column_names, c(columns, list(subset = rows)), c(quosures, subset), list(data))
  list(
    columns = columns,
    names = vapply(names(quosures), function(role) label(quosures[[role]], role), ""),
    ids = c(ids, list(data = attr(data, "row_names"))),
    rows = rows,
    total = attr(data, "total") %||% if (length(frames) > 0) total_row(frames[[1]]),
    na.action = na.action
  )
}

# An argument that R has evaluated is evaluated again if it saw a code for a missing value.
as_evaluated <- function(value, quosure) {
  cleaned <- cleaned_variables(rlang::quo_get_expr(quosure), NULL, rlang::quo_get_env(quosure))
  if (length(cleaned) > 0) evaluate(quosure) else value
}

# Warns of columns that look like identifiers or totals, unless the user named them in cbind().
doubt_data_columns <- function(input, first, measured) {
  chosen <- inherits(input$columns[[1]], "pitman_bound") && is.null(attr(first, "label"))
  alone <- length(Filter(Negate(is.null), input$columns)) == 1 && !input$formula
  if (measured && !chosen) doubt_columns(input$columns[[1]], input$names[[1]], alone)
}

quoted_argument <- function(arg, frame) {
  eval(as.call(list(rlang::enquo0, as.name(arg))), frame)
}

label <- function(quosure, otherwise) {
  expression <- rlang::quo_get_expr(quosure)
  written <- if (is.language(expression)) deparse(expression, 200L, nlines = 1L)
  attr(quosure, "label") %||% written %||% otherwise
}

abort_no_formula <- function(hint = "Write, for example, {.code y ~ group, data = d}.") {
  abort_input(c("{.arg data} is only for use with a formula, which must come first.", i = hint))
}

# A dot on the left stands for the columns that the formula does not name, as in aggregate(), unless
# a pipe has bound it to something other than the data.
expand_dot <- function(quosures, data, units = NULL) {
  left <- quosures[[1]]
  if (!rlang::quo_is_symbol(left, ".")) {
    return(quosures)
  }
  piped <- get0(".", rlang::quo_get_env(left))
  others <- setdiff(names(data), unlist(lapply(c(quosures, units), all.vars)))
  if (length(others) > 0 && (is.null(piped) || identical(names(piped), names(data)))) {
    columns <- rlang::quo_set_expr(left, as.call(c(quote(cbind), rlang::syms(others))))
    quosures[[1]] <- structure(columns, label = "the other columns")
  }
  quosures
}

# The survival package writes `y ~ group | site` as `y ~ group + strata(site)`.
with_strata_bar <- function(formula) {
  right <- if (length(formula) == 3) formula[[3]]
  if (rlang::is_call(right, "+", n = 2)) {
    terms <- as.list(right)[-1]
    marked <- vapply(terms, rlang::is_call, NA, "strata")
    if (sum(marked) == 1) formula[[3]] <- as.call(c(quote(`|`), terms[order(marked)]))
  }
  formula
}

# The sides of `y ~ 1`, `y ~ group` or `y ~ group | stratum`, named by their roles.
formula_terms <- function(formula, roles, data = NULL) {
  right <- formula[[length(formula)]]
  split <- rlang::is_call(right, "|")
  factors <- if (split) as.list(right)[-1] else if (!identical(right, 1)) right
  terms <- c(list(formula[[2]]), factors)
  modelled <- function(term) {
    rlang::is_call(term, c("+", "*", "/", "-", "|")) || identical(term, quote(.))
  }
  too_many <- length(terms) > length(roles) || any(vapply(terms[-1], modelled, NA))
  if (length(formula) < 3 || too_many) {
    abort_input(c(
      "The formula must have the form {.code y ~ {shape}}, not {.code {deparse1(formula)}}.",
      i = "To use the combinations of two factors, write {.code a:b}.",
      i = if (length(roles) > 2) "Put strata or blocks after {.code |}.",
      i = if (!rlang::is_call(formula[[2]], "Surv")) {
        "To test several terms, use {.fn perm_regression}."
      },
      i = if ("cluster" %in% all.names(right)) "Name whole clusters as {.arg units}."
    ), shape = paste(sub("^y$", "x", roles[-1]), collapse = " | "))
  }
  quosures <- lapply(terms, rlang::new_quosure, environment(formula) %||% globalenv())
  rlang::set_names(quosures, roles[seq_along(terms)])
}

merge_roles <- function(from_formula, from_arguments) {
  from_arguments <- Filter(Negate(rlang::quo_is_null), from_arguments)
  twice <- intersect(names(from_formula), names(from_arguments))
  if (length(twice) > 0) {
    abort_input("{.arg {twice[[1]]}} is given twice: by the formula and as an argument.")
  }
  c(from_formula, from_arguments)
}

# cbind() and Pair() would turn factors into codes and lose units and declared missing values, and
# `a:b` is a sequence unless both are factors. So their parts are evaluated one by one.
evaluate_term <- function(quosure, data) {
  term <- rlang::quo_get_expr(quosure)
  if (!rlang::is_call(term, c("cbind", ":", "Pair"))) {
    value <- evaluate(quosure, data)
    one_sided <- rlang::is_formula(value, lhs = FALSE)
    return(if (one_sided) evaluate_term(rlang::as_quosure(value), data) else value)
  }
  parts <- lapply(as.list(term)[-1], rlang::new_quosure, rlang::quo_get_env(quosure))
  names <- ifelse(nzchar(rlang::names2(parts)), rlang::names2(parts), vapply(parts, label, "", "x"))
  roles <- as.character(seq_along(parts))
  values <- rlang::set_names(lapply(parts, evaluate_term, data), roles)
  if (rlang::is_call(term, ":") && all(lengths(values) == 1)) {
    return(evaluate(quosure, data))
  }
  matched <- match_rows(list(
    columns = values, names = rlang::set_names(names, roles),
    ids = Map(column_names, values, parts, list(data))
  ))
  class <- switch(rlang::call_name(term),
    cbind = "pitman_bound", Pair = c("Pair", "pitman_bound"), "pitman_crossed"
  )
  structure(matched$columns, names = names, class = class, ids = matched$ids$data)
}
