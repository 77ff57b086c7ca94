# Checks of single arguments. Each returns the value in the plain form that the core expects.

# `valid` is a vectorised condition, and `wanted` describes it.
check_numbers <- function(value, wanted, valid, arg = deparse(substitute(value)), single = FALSE) {
  shaped <- is.numeric(value) && length(value) >= 1 && (!single || length(value) == 1)
  numbers <- if (shaped) as_numbers(value, arg)
  bad <- if (shaped) numbers[is.na(numbers) | !valid(numbers)]
  if (!shaped || length(bad) > 0) {
    abort_input("{.arg {arg}} must be {wanted}, not {describe(if (shaped) bad[[1]] else value)}.")
  }
  numbers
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

check_flag <- function(value, arg = deparse(substitute(value))) {
  if (!isTRUE(value) && !isFALSE(value)) {
    abort_input("{.arg {arg}} must be {.code TRUE} or {.code FALSE}, not {describe(value)}.")
  }
  isTRUE(value)
}

# As with match.arg(), the whole list stands for its first entry and a unique start is enough.
check_choice <- function(value, choices, arg = deparse(substitute(value)), hint = NULL) {
  if (identical(value, choices)) {
    return(choices[[1]])
  }
  chosen <- if (is.character(value) && length(value) == 1) pmatch(value, choices) else NA
  if (is.na(chosen)) {
    problem <- "{.arg {arg}} must be {listed(choices, 'or', Inf)}, not {describe(value)}."
    abort_input(c(problem, i = hint))
  }
  choices[[chosen]]
}

# `given` holds the names in `...`, with "" for an unnamed argument.
check_no_extras <- function(given, known) {
  if (length(given) == 0) {
    return(invisible())
  }
  extra <- given[[1]]
  if (!nzchar(extra)) {
    abort_input(c("There are too many unnamed arguments.", i = "Name the last of them."))
  }
  known <- setdiff(known, "...")
  gaps <- utils::adist(extra, known, ignore.case = TRUE)
  nearest <- known[gaps == min(gaps) & gaps <= max(2, nchar(extra) / 3)]
  abort_input(c(
    "There is no argument {.arg {extra}}.",
    i = if (length(nearest) > 0) "Did you mean {.arg {nearest[[1]]}}?",
    i = if (length(nearest) == 0) "The arguments are {.arg {known}}."
  ))
}

# Refuses anything in the `...` of the calling function, apart from `allowed`.
check_dots <- function(allowed = NULL, frame = parent.frame()) {
  count <- eval(quote(...length()), frame)
  if (count == 0) {
    return(invisible())
  }
  given <- eval(quote(...names()), frame) %||% character(count)
  given[is.na(given)] <- ""
  check_no_extras(setdiff(given, allowed), names(formals(rlang::frame_fn(frame))))
}

check_supplied <- function(..., frame = parent.frame()) {
  for (arg in c(...)) {
    if (eval(call("missing", as.name(arg)), frame)) {
      abort_input("{.arg {arg}} is needed, and has no default.")
    }
  }
}
