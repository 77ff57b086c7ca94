# Reads the subjects that a formula names as lme4 or aov() would: `(1 | subject)`, `(time |
# subject)` or `Error(subject / time)`.

# The `formula` without its random term, and the `labels` with that term's `units`.
read_random_term <- function(formula, labels) {
  check_formula(formula)
  terms <- summands(formula[[3]])
  random <- vapply(terms, is_random_term, NA)
  if (!any(random)) {
    return(list(formula = formula, labels = labels))
  }
  formula[[3]] <- if (all(random)) 1 else Reduce(function(a, b) call("+", a, b), terms[!random])
  groupings <- unique(unlist(lapply(terms[random], groupings_of, all.vars(formula[[3]]))))
  if (length(groupings) != 1) abort_groupings(formula, groupings)
  if (!is.null(labels$units)) {
    abort_input(c(
      "The units are given twice: in {.arg formula} and as {.arg units}.",
      i = "Write {.code {deparse1(formula)}, units = ~ {deparse1(groupings[[1]])}}."
    ))
  }
  env <- environment(formula) %||% globalenv()
  labels$units <- rlang::new_quosure(groupings[[1]], env)
  list(formula = formula, labels = labels)
}

is_random_term <- function(term) {
  rlang::is_call(term, "Error", n = 1) ||
    rlang::is_call(term, "(") && rlang::is_call(term[[2]], c("|", "||"))
}

# A list of what a random term groups the rows by, from the outside in. Crossing the units with
# `fixed` variables adds nothing, since each term is judged against its own error.
groupings_of <- function(term, fixed) {
  nested <- function(part) {
    if (rlang::is_call(part, "(")) {
      nested(part[[2]])
    } else if (rlang::is_call(part, c("/", "+", "*"), n = 2)) {
      c(nested(part[[2]]), nested(part[[3]]))
    } else {
      list(part)
    }
  }
  without_fixed <- function(part) {
    left <- if (rlang::is_call(part, ":")) setdiff(all.vars(part), fixed)
    if (length(left) == 1 && rlang::is_call(term, "Error")) as.name(left) else part
  }
  parts <- nested(if (rlang::is_call(term, "Error")) term[[2]] else term[[2]][[3]])
  inner <- Filter(function(part) !all(all.vars(part) %in% fixed), parts[-1])
  c(parts[1], lapply(inner, without_fixed))
}

abort_groupings <- function(formula, groupings) {
  abort_input(c(
    "This test takes one kind of unit, but {.arg formula} has {.field {names}}.",
    i = "If they are nested, write {.code {deparse1(formula)}, strata = ~ {names[[1]]}, units =
         ~ {paste(names, collapse = ':')}}.",
    i = "If they are crossed, give one as {.arg units} and the other as a fixed term."
  ), names = vapply(groupings, deparse1, ""))
}

# The `formula` without the `| block` that ends it, and the `labels` with those `strata`.
read_strata_term <- function(formula, labels) {
  check_formula(formula)
  if (rlang::is_call(formula[[3]], "|")) {
    strata <- rlang::new_quosure(formula[[3]][[3]], environment(formula) %||% globalenv())
    labels <- merge_roles(list(strata = strata), labels)
    formula[[3]] <- formula[[3]][[2]]
  }
  list(formula = formula, labels = labels)
}
