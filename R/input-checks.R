# Checks of single arguments. Each returns the value in the plain form that the core expects.

# Only a formula and a few arguments look in `data`, so a column's name is not found elsewhere.
check_found <- function(value, arg) {
  withCallingHandlers(value, error = function(error) {
    hint <- if (arg == "weights") counts_hint else "It is not looked for in {.arg data}."
    as_input_error(error, c("Cannot find the value of {.arg {arg}}.", i = hint), environment())
  })
}

counts_hint <- paste(
  "Rows cannot be weighted. If each stands for {.code n} objects, write {.code n ~ a + b}",
  "in a test of a table, or repeat it {.code n} times."
)

# `valid` is a vectorised condition, and `wanted` describes it.
check_numbers <- function(value, wanted, valid, arg = deparse(substitute(value)), single = FALSE) {
  if (is_plain_scalar(check_found(value, arg)) && valid(value)) {
    return(as.double(value))
  }
  if (is.object(value)) check_no_unit(value, arg)
  shaped <- is.numeric(value) && (length(value) == 1 | length(value) > 1 & !single)
  numbers <- if (shaped) as_numbers(value, arg)
  bad <- if (shaped) numbers[is.na(numbers) | !valid(numbers)]
  if (!shaped || length(bad) > 0) {
    abort_input("{.arg {arg}} must be {wanted}, not {describe(if (shaped) bad[[1]] else value)}.")
  }
  numbers
}

# By now, a unit that could be matched to that of the data has been converted.
check_no_unit <- function(value, arg) {
  if (arg %in% measured_arguments && unit_kind(as_known(value, arg)) != "plain") {
    abort_input(c(
      "{.arg {arg}} has a unit that cannot be matched to the data.",
      i = "Give it as a plain number, in the unit of the data."
    ))
  }
}

is_plain_scalar <- function(value) {
  is.numeric(value) && length(value) == 1 && is.null(attributes(value)) && !is.na(value)
}

check_number <- function(value, wanted, valid, arg = deparse(substitute(value))) {
  check_numbers(value, wanted, valid, arg, single = TRUE)
}

check_positive <- function(value, arg = deparse(substitute(value)), finite = TRUE) {
  wanted <- if (finite) "a positive, finite number" else "a positive number"
  check_number(value, wanted, function(x) x > 0 & (!finite | is.finite(x)), arg)
}

check_whole <- function(value, least, most, arg = deparse(substitute(value)), single = TRUE) {
  check_numbers(
    value, paste(if (single) "a whole number" else "whole numbers", "from", least, "to", most),
    function(x) x >= least & x <= most & x == round(x), arg, single
  )
}

check_level <- function(value, arg = deparse(substitute(value))) {
  check_number(value, "a number between 0 and 1", function(x) x > 0 & x < 1, arg)
}

check_levels <- function(value, arg = deparse(substitute(value))) {
  check_numbers(value, "between 0 and 1", function(x) x > 0 & x < 1, arg)
}

check_flag <- function(value, arg = deparse(substitute(value))) {
  check_found(value, arg)
  if (!is.logical(value) || length(value) != 1 || is.na(value)) {
    abort_input("{.arg {arg}} must be {.code TRUE} or {.code FALSE}, not {describe(value)}.")
  }
  value[[1]]
}

# A name is looked up in `envir`, and then among pitman's own functions.
check_function <- function(value, envir, arg = deparse(substitute(value))) {
  check_found(value, arg)
  found <- if (rlang::is_string(value) && nzchar(value)) {
    get0(value, envir, mode = "function") %||% get0(value, topenv(), mode = "function")
  }
  if (!is.function(found %||% value)) {
    abort_input("{.arg {arg}} must be a function, not {describe(value)}.")
  }
  found %||% value
}

check_not_text <- function(formula) {
  if (is.character(formula) && length(formula) == 1 && grepl("~", formula, useBytes = TRUE)) {
    abort_input(c(
      "The formula {describe(formula)} is text.",
      i = "Write it without quotes, or convert it with {.fn as.formula}."
    ))
  }
}

check_formula <- function(formula) {
  check_found(formula, "formula")
  check_not_text(formula)
  if (!rlang::is_formula(formula, lhs = TRUE)) {
    problem <- "{.arg formula} must be like {.code y ~ x}, not {describe(formula)}."
    abort_input(c(problem, i = if (is.data.frame(formula)) pipe_hint))
  }
}

pipe_hint <- "After a pipe, name the formula: {.code formula = y ~ x}."

# As with match.arg(), the whole list stands for its first entry and a unique start is enough.
check_choice <- function(value, choices, arg = deparse(substitute(value)), hint = NULL) {
  if (identical(check_found(value, arg), choices) || identical(value, choices[[1]])) {
    return(choices[[1]])
  }
  chosen <- if (is.character(value) && length(value) == 1) pmatch(value, choices) else NA
  if (is.na(chosen)) {
    problem <- "{.arg {arg}} must be {listed(choices, 'or', Inf)}, not {describe(value)}."
    abort_input(c(problem, i = hint, i = if (arg == "weights" && !is.character(value)) counts_hint))
  }
  choices[[chosen]]
}

check_supplied <- function(..., frame = parent.frame()) {
  for (arg in c(...)) {
    if (eval(call("missing", as.name(arg)), frame)) {
      abort_input("{.arg {arg}} is needed, and has no default.")
    }
  }
}
