# Reads variables that classify the same objects: from a table of counts, vectors or a formula.
# The result has the `variables` and their `names`, the `counts` that their rows stand for (NULL if
# each is one object), any `strata`, and whether they are `tabulated`.

# After a formula `y ~ x`, `response` says which of the two variables y is. With `outcomes`, y may
# also be the counts with and without an event.
capture_variables <- function(response = 1, frame = parent.frame(), outcomes = FALSE) {
  stratified <- exists("strata", frame, inherits = FALSE)
  roles <- c("x", "y", if (stratified) "strata")
  input <- capture_columns(roles, frame = frame, parse = variable_terms)
  as_variables(if (outcomes) stack_outcomes(input) else input, response, stratified)
}

as_variables <- function(input, response, stratified) {
  input$stratified <- stratified
  two_sided <- input$formula && identical(names(input$columns)[1:2], c("x", "y"))
  input$response <- if (two_sided) response else 2
  if (two_sided && response == 2) {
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
  by_subject <- all(c("group", "strata") %in% names(terms))
  if (by_subject || "counts" %in% names(terms) || "Freq" %in% all.vars(formula)) {
    return(terms)
  }
  if (is_counts(data)) {
    return(c(terms, counts = rlang::new_quosure(quote(Freq), emptyenv())))
  }
  counts <- setdiff(if (is.list(data)) counts_column(data), all.vars(formula))
  if (length(counts) > 0) {
    warn_pitman(c(
      "Each row is taken as one object, though {.arg data} has a column {.field {counts}}.",
      i = "If that holds counts, write {.code {counts} ~ a + b}."
    ), "pitman_warning_counts")
  }
  terms
}

# The terms of `~ a + b | s` or `counts ~ a + b | s`, as in xtabs(), or else of `a ~ b | s`.
written_terms <- function(formula, roles) {
  right <- formula[[length(formula)]]
  split <- rlang::is_call(right, "|")
  if (split && length(roles) == 2) {
    abort_input(c(
      "This test takes no strata, so the formula cannot hold {.code |}.",
      i = "Write {.code ~ a + b} or {.code counts ~ a + b}, and pick a stratum with {.arg subset}."
    ))
  }
  split <- split && roles[[2]] == "y"
  terms <- summands(if (split) right[[2]] else right)
  if (length(terms) == 1 && (length(formula) == 3 || rlang::is_call(right, "|"))) {
    return(formula_terms(formula, roles))
  }
  names(terms) <- paste0("variable", seq_along(terms))
  terms <- c(terms, strata = if (split) right[[3]], counts = if (length(formula) == 3) formula[[2]])
  lapply(terms, rlang::new_quosure, environment(formula) %||% globalenv())
}

# `usual` says what the test takes a data frame of numbers for: "counts" or "variables". Variables
# that are `alike` hold one quantity, as the ratings of several judges do. With `gaps`, a row needs
# only two of them.
read_variables <- function(input, usual = "counts", most = 2, alike = FALSE, gaps = FALSE) {
  if (is_plain_table(input)) {
    return(read_plain_table(input))
  }
  columns <- Filter(Negate(is.null), input$columns)
  columns$strata <- NULL
  names <- input$names[names(columns)]
  table <- if (length(columns) == 1) {
    unpack_variables(columns[[1]], names[[1]], usual, most)
  } else {
    variables <- columns[names(columns) != "counts"]
    list(variables = rlang::set_names(variables, names[names(variables)]), counts = columns$counts)
  }
  table$names <- names[names(names) != "counts"]
  table <- check_variables(split_off_strata(table, input), input, most)
  if (isTRUE(table$tabulated)) input$total <- NULL
  if (alike) table$variables <- in_one_unit(table$variables)
  about <- list(
    data_name = paste(c(paste(table$names, collapse = " and "), table$within), collapse = " "),
    tabulated = isTRUE(table$tabulated), response = input$response
  )
  design <- c(complete_rows(table, input, gaps), about)
  c(design, given_pairings(design, input))
}

# The strata are given as such, or are the third margin of a table or the third term of a formula.
split_off_strata <- function(table, input) {
  given <- input$columns$strata
  if (!is.null(given) && isTRUE(table$tabulated)) {
    abort_input(c(
      "{.arg strata} does not apply to a table.", i = "Make the strata its third dimension."
    ))
  }
  third <- isTRUE(input$stratified) && length(table$variables) == 3 &&
    (input$formula || !is.null(table$counts))
  if (!is.null(given)) {
    table$strata <- rlang::set_names(list(given), input$names[["strata"]])
  } else if (third) {
    table[c("variables", "strata")] <- list(table$variables[1:2], table$variables[3])
    table$names <- utils::head(table$names, 2)
  }
  if (!is.null(table$strata)) {
    name <- names(table$strata)
    table$within <- paste("within", if (name %in% table$names) "its layers" else name)
  }
  table
}

check_variables <- function(table, input, most) {
  count <- length(table$variables)
  if (count < 2 || count > most) {
    abort_input(c(
      "This test needs two variables{if (most > 2) ' or more' else ''}, not {count}.",
      i = "Give a table of counts, or {.arg x} and {.arg y}, or a formula such as {.code ~ a + b}.",
      i = if (count > 2 && isTRUE(table$tabulated)) {
        "Add over the other dimensions with {.code marginSums(x, 1:2)}, or take one layer. If the
         layers are strata, adding them can reverse an effect: use {.fn perm_fisher}."
      }
    ))
  }
  if (isTRUE(table$tabulated) && !is.null(input$rows)) {
    abort_input(c("{.arg subset} does not apply to a table.", i = "Index the table instead."))
  }
  table
}

# Any `permutations` of the rows, and the variable that is `moved` by them.
given_pairings <- function(design, input) {
  if (!is.null(design$counts) && length(input$permutations) > 1) {
    abort_input(c(
      "{.arg permutations} needs a row for each object, but these data are counts.",
      i = "Give the two variables, with the objects in their own order."
    ))
  }
  rows <- c(used = length(design$variables[[1]]), missing = design$n_missing)
  orders <- read_permutations(input$permutations, rows, design$strata)
  if (!is.null(orders)) list(given = list(permutations = orders, moved = input$response))
}

unpack_variables <- function(x, name, usual, most) {
  if (inherits(x, "ftable")) x <- as.table(x)
  if (is.array(x) && is.character(x)) x <- as.data.frame(x)
  if (length(dim(x)) < 2) {
    return(list(variables = list(x)))
  }
  counts <- if (is.data.frame(x)) counts_column(x)
  if (!is.null(counts)) {
    return(list(variables = as.list(x)[names(x) != counts], counts = x[[counts]]))
  }
  frame <- read_frame(as_known(x, name), name, usual, most)
  if (is.null(frame$table)) frame else table_cells(frame$table, name)
}

# Each cell of a table as a row, with a factor for each dimension. Those are named if the table's
# dimensions are.
table_cells <- function(x, name) {
  counts <- check_counts(x, name)
  labels <- dimnames(x) %||% vector("list", length(dim(x)))
  check_no_totals(unlist(labels), name)
  doubt_margins(x, name)
  dimension <- function(axis) {
    levels <- labels[[axis]] %||% character(dim(x)[[axis]])
    # rbind() leaves a blank for a row with no name, where table() counts blank cells.
    unnamed <- levels %in% "" & (!is_counts(x) || is.null(labels[[axis]]))
    levels[unnamed] <- which(unnamed)
    levels[!is.na(levels)] <- make.unique(levels[!is.na(levels)])
    categories <- clean_text(factor(levels, levels))[slice.index(x, axis)]
    structure(categories, labelled = !all(unnamed))
  }
  names <- rlang::names2(labels)
  names[!nzchar(names)] <- name
  variables <- rlang::set_names(lapply(seq_along(labels), dimension), names)
  list(variables = variables, counts = counts, tabulated = TRUE)
}

check_no_totals <- function(labels, name) {
  total <- labels[is_total(labels)]
  if (length(total) > 0) {
    abort_input(c(
      "{.arg {name}} still has its totals, in the row or column {listed(total[[1]])}.",
      i = "Leave them out, so that each object is counted once."
    ))
  }
}

# Warns if the last row and column hold totals, though they are not labelled so.
doubt_margins <- function(x, name) {
  ends_in_sums <- function(x) all(2 * x[nrow(x), ] == colSums(x))
  large <- length(dim(x)) == 2 && min(dim(x)) > 2 && sum(x) > 0
  if (large && ends_in_sums(x) && ends_in_sums(t(x))) {
    warn_total("The last row and column of {.arg {name}} are the sums of the others.")
  }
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
complete_rows <- function(table, input, gaps = FALSE) {
  strata <- Map(as_labels, table$strata, names(table$strata), FALSE)
  variables <- c(Map(plain_variable, table$variables, names(table$variables)), strata)
  names <- names(variables)
  counts <- if (!is.null(table$counts)) check_counts(table$counts, "the table")
  check_lengths(c(lengths(variables), if (!is.null(counts)) length(counts)), c(names, "counts"))
  rows <- subset_rows(input$rows, length(variables[[1]]))
  if (!is.null(counts)) rows <- rows[counts[rows] > 0]
  missing <- lapply(variables, function(variable) is.na(unclass(variable)[rows]))
  incomplete <- incomplete_rows(missing, rows, input)
  complete <- rows[if (gaps) length(missing) - Reduce(`+`, missing) >= 2 else !incomplete]
  if (length(complete) == 0) {
    abort_input("There is no complete observation in {.arg {unique(names)}}.")
  }
  if (!is.null(counts)) Map(doubt_total_cells, variables, names, list(counts), list(complete))
  objects <- function(rows) if (is.null(counts)) length(rows) else sum(counts[rows])
  keep <- function(variable) `attr<-`(variable[complete], "labelled", attr(variable, "labelled"))
  design <- list(
    variables = lapply(variables[seq_along(table$variables)], keep), counts = counts[complete],
    n = c(objects = objects(complete)), n_missing = objects(rows) - objects(complete)
  )
  if (length(strata) > 0) design$strata <- tidy_labels(strata[[1]][complete], names(strata))
  design
}

# Refuses a category that is labelled as a total and whose count is the sum of the others.
doubt_total_cells <- function(variable, name, counts, rows) {
  total <- !is.double(variable) & is_total(variable[rows])
  if (any(total) && 2 * sum(counts[rows][total]) == sum(counts[rows])) {
    check_no_totals(as.character(variable[rows]), name)
  }
}

# A factor, or a plain vector of numbers or of text.
plain_variable <- function(x, name) {
  x <- without_value_labels(as_one_vector(x, name))
  if (is.factor(x)) {
    `attr<-`(clean_text(x), "labelled", attr(x, "labelled"))
  } else if (is.character(x)) {
    clean_text(as.character(x))
  } else {
    as_numbers(x, name)
  }
}

table_problem <- function(design, values) {
  problem <- c(list(values = do.call(cbind, unname(values)), counts = design$counts), design$given)
  problem$strata <- design$strata
  problem
}

# For a test that ignores the order of the categories, unless that is `meaningful` for its sign.
nominal_problem <- function(design, meaningful = FALSE) {
  if (!is.null(design$codes)) {
    return(list(values = design$codes, counts = design$counts))
  }
  codes <- function(x, name) {
    if (is.double(x)) x else as.double(tidy_labels(as_labels(x, name, meaningful), name))
  }
  table_problem(design, Map(codes, design$variables, names(design$variables)))
}

# The number of categories that each variable uses.
categories_used <- function(problem) {
  apply(problem$values, 2, function(values) length(unique(values)))
}
