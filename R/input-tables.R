# Reads variables that classify the same objects: from a table of counts, vectors or a formula.
# The result has the `variables` and their `names`, the `counts` that their rows stand for (NULL if
# each is one object), and whether they are `tabulated`.

# After a formula `y ~ x`, `response` says which of the two variables y is.
capture_variables <- function(response = 1, frame = parent.frame()) {
  input <- capture_columns(c("x", "y"), frame = frame, parse = variable_terms)
  if (input$formula && response == 2 && identical(names(input$columns)[1:2], c("x", "y"))) {
    swap <- function(parts) c(parts[2:1], parts[-(1:2)])
    input[c("columns", "names")] <- lapply(input[c("columns", "names")], swap)
  }
  input
}

summands <- function(term) {
  if (rlang::is_call(term, "+", n = 2)) c(summands(term[[2]]), term[[3]]) else list(term)
}

# A table's cells always have counts, but a data frame's rows only if the formula names them.
variable_terms <- function(formula, roles, data) {
  terms <- written_terms(formula, roles)
  if ("Freq" %in% all.vars(formula) || any(c("counts", "strata") %in% names(terms))) {
    return(terms)
  }
  if (is_counts(data)) {
    return(c(terms, counts = rlang::new_quosure(quote(Freq), emptyenv())))
  }
  if ("Freq" %in% names(data)) {
    warn_pitman(c(
      "Each row is taken as one object, though {.arg data} has a column {.field Freq}.",
      i = "If that holds counts, write {.code Freq ~ a + b}."
    ), "pitman_warning_counts")
  }
  terms
}

# The terms of `~ a + b` or `counts ~ a + b`, as in xtabs(), or else of `a ~ b`.
written_terms <- function(formula, roles) {
  terms <- summands(formula[[length(formula)]])
  if (rlang::is_call(terms[[1]], "|") && length(roles) == 2) {
    abort_input(c(
      "This test takes no strata, so the formula cannot hold {.code |}.",
      i = "Write {.code ~ a + b} or {.code counts ~ a + b}, and pick a stratum with {.arg subset}."
    ))
  }
  if (length(terms) == 1) {
    return(formula_terms(formula, roles))
  }
  names(terms) <- paste0("variable", seq_along(terms))
  terms <- c(terms, counts = if (length(formula) == 3) formula[[2]])
  lapply(terms, rlang::new_quosure, environment(formula) %||% globalenv())
}

# `frames` says what a data frame of numbers holds: "variables", or "either" if it may be counts.
read_variables <- function(input, frames = "either", most = 2) {
  columns <- Filter(Negate(is.null), input$columns)
  names <- input$names[names(columns)]
  data_name <- paste(names[names(names) != "counts"], collapse = " and ")
  table <- if (length(columns) == 1) {
    unpack_variables(columns[[1]], names[[1]], frames)
  } else {
    variables <- columns[names(columns) != "counts"]
    list(variables = rlang::set_names(variables, names[names(variables)]), counts = columns$counts)
  }
  count <- length(table$variables)
  if (count < 2 || count > most) {
    abort_input(c(
      "This test needs two variables{if (most > 2) ' or more' else ''}, not {count}.",
      i = "Give a table of counts, or {.arg x} and {.arg y}, or a formula such as {.code ~ a + b}.",
      i = if (count > 2 && isTRUE(table$tabulated)) {
        "Add over the other dimensions with {.code marginSums(x, 1:2)}, or take one layer."
      }
    ))
  }
  if (isTRUE(table$tabulated) && !is.null(input$rows)) {
    abort_input(c("{.arg subset} does not apply to a table.", i = "Index the table instead."))
  }
  c(complete_rows(table, input), list(data_name = data_name, tabulated = isTRUE(table$tabulated)))
}

unpack_variables <- function(x, name, frames) {
  if (inherits(x, "ftable")) x <- as.table(x)
  if (is.array(x) && is.character(x)) x <- as.data.frame(x)
  if (!is.data.frame(x)) {
    return(if (length(dim(x)) > 1) table_cells(x, name) else list(variables = list(x)))
  }
  if ("Freq" %in% names(x)) {
    return(list(variables = as.list(x)[names(x) != "Freq"], counts = x[["Freq"]]))
  }
  if (frames == "either" && all(vapply(x, is.numeric, NA))) {
    check_not_coded(x, name)
    return(table_cells(as.matrix(x), name))
  }
  list(variables = as.list(x))
}

check_not_coded <- function(x, name) {
  if (length(x) == 2 && .row_names_info(x) <= 0) {
    abort_input(c(
      "{.arg {name}} could hold counts, or two variables coded as numbers.",
      i = "For counts use {.fn as.matrix}. For variables give {.arg x} and {.arg y}."
    ))
  }
}

# Each cell of a table as a row, with a factor for each dimension.
table_cells <- function(x, name) {
  counts <- check_counts(x, name)
  labels <- dimnames(x) %||% vector("list", length(dim(x)))
  for (label in unlist(labels)) {
    if (grepl("^\\s*(grand |row |column )?(totals?|sums?)\\s*$", label, TRUE, useBytes = TRUE)) {
      abort_input(c(
        "{.arg {name}} still has its totals, in the row or column {listed(label)}.",
        i = "Leave them out, so that each object is counted once."
      ))
    }
  }
  dimension <- function(axis) {
    levels <- labels[[axis]] %||% as.character(seq_len(dim(x)[[axis]]))
    codes <- replace(seq_along(levels), is.na(levels), NA)[slice.index(x, axis)]
    structure(
      codes, levels = make.unique(levels), class = "factor", labelled = !is.null(labels[[axis]])
    )
  }
  variables <- rlang::set_names(lapply(seq_along(labels), dimension), rep(name, length(labels)))
  list(variables = variables, counts = counts, tabulated = TRUE)
}

check_counts <- function(counts, name) {
  counts <- as_numbers(counts, name)
  bad <- counts[!is.finite(counts) | counts < 0 | abs(counts - round(counts)) > 1e-9]
  if (length(bad) > 0) {
    abort_input(c(
      "The counts in {.arg {name}} must be whole and not negative, but one is {bad[[1]]}.",
      i = "Give the numbers of objects, not shares, percentages or weights."
    ))
  }
  round(counts)
}

# Applies `subset`, and drops the rows that are incomplete or stand for no object.
complete_rows <- function(table, input) {
  names <- names(table$variables)
  variables <- Map(plain_variable, table$variables, names)
  counts <- if (!is.null(table$counts)) check_counts(table$counts, "the table")
  check_lengths(c(lengths(variables), if (!is.null(counts)) length(counts)), c(names, "counts"))
  rows <- subset_rows(input$rows, length(variables[[1]]))
  if (!is.null(counts)) rows <- rows[counts[rows] > 0]
  missing <- lapply(variables, function(variable) is.na(unclass(variable)[rows]))
  check_missing(missing, rows, input$na.action)
  complete <- rows[!Reduce(`|`, missing)]
  if (length(complete) == 0) {
    abort_input("There is no complete observation in {.arg {unique(names)}}.")
  }
  objects <- function(rows) if (is.null(counts)) length(rows) else sum(counts[rows])
  keep <- function(variable) `attr<-`(variable[complete], "labelled", attr(variable, "labelled"))
  list(
    variables = lapply(variables, keep), counts = counts[complete],
    n = c(objects = objects(complete)), n_missing = objects(rows) - objects(complete)
  )
}

# A factor, or a plain vector of numbers or of text.
plain_variable <- function(x, name) {
  x <- without_declared_missing(as_one_vector(x, name))
  if (is.factor(x)) {
    x
  } else if (is.character(x)) {
    as.character(x)
  } else {
    as_numbers(x, name)
  }
}

table_problem <- function(design, values) {
  list(values = do.call(cbind, unname(values)), counts = design$counts)
}

# For a test that ignores any order of the categories.
nominal_problem <- function(design) {
  codes <- function(x, name) {
    if (is.double(x)) x else as.double(tidy_labels(as_labels(x, name), name))
  }
  table_problem(design, Map(codes, design$variables, names(design$variables)))
}

# The number of categories that each variable uses.
categories_used <- function(problem) {
  apply(problem$values, 2, function(values) length(unique(values)))
}
