# Finds the columns that a call to a test refers to, whether by a formula or as plain arguments.

# `roles` names the parts of a formula `x ~ second | third`, and `args` the calling test's arguments
# that hold data: `x`, the one that follows it (which takes `data` after a formula), and any third.
# The result has `columns` and their `names`, by role after a `formula` and otherwise by argument,
# and the `rows` and `na.action` to apply to them. `parse` turns the formula into quosures.
capture_columns <- function(roles, args = roles, frame = parent.frame(), parse = formula_terms) {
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
  if (inherits(formula, "formula")) {
    place <- if (is.null(named_formula)) args[[2]] else first
    data <- value("data") %||% if (place %in% given) value(place)
    parts <- parse(formula, roles, data)
    data <- check_data(if (is.null(parts$counts)) data else as_cells(data))
    others <- setdiff(given, c(first, if (is.null(frame$data)) place))
    others <- rlang::set_names(quosures[others], roles[match(others, args)])
    quosures <- expand_dot(merge_roles(parts, others), data)
    columns <- lapply(quosures, evaluate_term, data)
  } else {
    if (!is.null(value("data") %||% named_formula)) abort_no_formula()
    data <- NULL
    columns <- lapply(rlang::set_names(given), value)
    if (any(vapply(columns, inherits, NA, "formula"))) abort_no_formula(pipe_hint)
  }
  list(
    formula = inherits(formula, "formula"),
    columns = columns,
    names = vapply(names(quosures), function(role) label(quosures[[role]], role), ""),
    rows = evaluate(quoted_argument("subset", frame), data),
    na.action = frame$na.action
  )
}

quoted_argument <- function(arg, frame) {
  eval(as.call(list(rlang::enquo0, as.name(arg))), frame)
}

evaluate <- function(quosure, data = NULL) {
  with_input_errors(rlang::eval_tidy(quosure, data), c(
    "Cannot find the value of {.code {label(quosure, 'an argument')}}.",
    i = spelling_hint(c(setdiff(all.vars(quosure), names(data)), "")[[1]], names(data))
  ))
}

label <- function(quosure, otherwise) {
  expression <- rlang::quo_get_expr(quosure)
  written <- if (is.language(expression)) deparse(expression, 200L, nlines = 1L)
  attr(quosure, "label") %||% written %||% otherwise
}

check_data <- function(data) {
  if (is_counts(data)) {
    abort_input(c(
      "{.arg data} is a table of counts, which this function does not read.",
      i = "Use {.fn as.data.frame}, and repeat each row {.field Freq} times if they count objects."
    ))
  }
  if (is.matrix(data)) data <- as.data.frame(data)
  if (is.environment(data)) data <- as.list(data)
  if (!is.null(data) && !(is.list(data) && (length(data) == 0 || !is.null(names(data))))) {
    abort_input("{.arg data} must be a data frame, not {describe(data)}.")
  }
  as.list(data)[nzchar(names(data)) & !duplicated(names(data))]
}

is_counts <- function(data) {
  inherits(data, c("table", "ftable"))
}

as_cells <- function(data) {
  if (is_counts(data)) as.data.frame(data) else data
}

abort_no_formula <- function(hint = "Write, for example, {.code y ~ group, data = d}.") {
  abort_input(c("{.arg data} is only for use with a formula, which must come first.", i = hint))
}

# A dot on the left stands for the columns that the formula does not name, as in aggregate(), unless
# a pipe has bound it to something other than the data.
expand_dot <- function(quosures, data) {
  left <- quosures[[1]]
  if (!rlang::quo_is_symbol(left, ".")) {
    return(quosures)
  }
  piped <- get0(".", rlang::quo_get_env(left))
  others <- setdiff(names(data), unlist(lapply(quosures, all.vars)))
  if (length(others) > 0 && (is.null(piped) || identical(names(piped), names(data)))) {
    columns <- rlang::quo_set_expr(left, as.call(c(quote(cbind), rlang::syms(others))))
    quosures[[1]] <- structure(columns, label = "the other columns")
  }
  quosures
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
      i = "To test several terms, use {.fn perm_regression}."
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

# cbind() would turn factors into codes and lose declared missing values, and `a:b` is a sequence
# unless both are factors. So their parts are evaluated one by one.
evaluate_term <- function(quosure, data) {
  term <- rlang::quo_get_expr(quosure)
  if (!rlang::is_call(term, c("cbind", ":"))) {
    value <- evaluate(quosure, data)
    one_sided <- rlang::is_formula(value, lhs = FALSE)
    return(if (one_sided) evaluate_term(rlang::as_quosure(value), data) else value)
  }
  parts <- lapply(as.list(term)[-1], rlang::quo_set_expr, quo = quosure)
  names <- ifelse(nzchar(rlang::names2(parts)), rlang::names2(parts), vapply(parts, label, "", "x"))
  values <- rlang::set_names(lapply(parts, evaluate_term, data), names)
  if (rlang::is_call(term, "cbind")) {
    structure(values, class = "pitman_bound")
  } else if (all(lengths(values) == 1)) {
    evaluate(quosure, data)
  } else {
    structure(values, class = "pitman_crossed")
  }
}
