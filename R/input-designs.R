# Reads the designs that tests share. Each reader gives `responses`, `group`, `strata`, any `units`
# or `permutations`, `n_missing` and `data_name`.

read_groups <- function(input, ...) {
  if (is.null(input$columns$group)) {
    abort_input("{.arg group} is needed: give each observation's group, or {.code y ~ group}.")
  }
  table <- read_rows(input, ...)
  as_design(keep_rows(table, !table$incomplete, input$names), input$names, "group", "strata")
}

as_design <- function(table, names, group, strata) {
  levels <- levels(table$labels[[group]])
  if (length(levels) < 2) {
    found <- if (length(levels) == 0) "no complete observations" else "only {listed(levels)}"
    abort_input(c(
      paste0("{.arg {names[[group]]}} must have at least two levels, but has ", found, "."),
      i = if (table$n_missing > 0) "{dropped} row{?s} with missing values {?was/were} dropped."
    ), dropped = table$n_missing)
  }
  units <- table$labels$units
  if (!is.null(units)) check_units(table$labels, names, group, strata)
  rows <- c(used = length(table$labels[[group]]), missing = table$n_missing)
  scheme <- paste(collapse = "", c(
    if (!is.null(table$labels[[strata]])) paste(" within", names[[strata]]),
    if (!is.null(units)) paste(", with", names[["units"]], "as units")
  ))
  list(
    responses = table$responses,
    distances = table$distances,
    rows = table$rows,
    group = table$labels[[group]],
    strata = table$labels[[strata]],
    units = units,
    permutations = read_permutations(table$permutations, rows, table$labels[[strata]], units),
    scheme_name = scheme,
    labels = c(x = names[["x"]], group = names[[group]], strata = unname(names[strata])),
    categories = rlang::set_names(list(levels), names[[group]]),
    n_missing = table$n_missing,
    data_name = paste0(names[["x"]], " by ", names[[group]], scheme)
  )
}

# The treatments come back as `group` and the blocks as `strata`. A test that can use
# `incomplete` blocks says whether to "drop" or "keep" them.
read_blocks <- function(input, ..., least = 2, incomplete = NULL) {
  absent <- vapply(c("treatment", "block"), function(role) is.null(input$columns[[role]]), NA)
  wide <- all(absent) && length(dim(input$columns$x)) == 2
  if (!wide && any(absent) || inherits(input$columns$x, "dist")) {
    abort_input(c(
      "A block design needs responses, a {.arg treatment} and a {.arg block}.",
      i = "Write {.code y ~ treatment | block}, or give a matrix with a row for each block."
    ))
  }
  name <- input$names[["x"]]
  if (wide) input <- lengthen_blocks(input, ...)
  table <- read_rows(input, ...)
  check_responses(table$responses)
  blocks <- sum(tabulate(table$labels$block) > 0)
  table <- keep_rows(table, in_usable_block(table, input$names, incomplete), input$names)
  if (nlevels(table$labels$block) < least) {
    abort_input(c(
      "This test needs {least} complete block{?s}, but there {cli::qty(found)}{?is/are} {found}.",
      i = "A block is complete if it has one value for every treatment."
    ), found = nlevels(table$labels$block))
  }
  design <- as_design(table, input$names, "treatment", "block")
  if (wide) {
    design$data_name <- name
    names(design$categories) <- "column"
  }
  design$blocks_dropped <- blocks - nlevels(design$strata)
  design
}

# Turns a matrix with a row for each block into the long form.
lengthen_blocks <- function(input, categories = FALSE, ranked = FALSE) {
  x <- input$columns$x
  distances <- if (has_matching_margins(x)) as_distances(x, input$names[["x"]])
  if (!is.null(distances)) check_responses(NULL)
  if (is.data.frame(x)) x <- list2DF(in_one_unit(as.list(x)))
  values <- as_responses(x, input$names[["x"]], ranked = ranked)
  if (is.data.frame(x)) check_shared_scale(x)
  treatments <- make.unique(colnames(x) %||% as.character(seq_len(ncol(values))))
  blocks <- subset_rows(input$rows, nrow(values))
  values <- values[blocks, , drop = FALSE]
  incomplete_rows(asplit(is.na(values), 2), blocks, input)
  input$columns <- list(
    x = as.vector(values),
    treatment = factor(treatments, treatments)[col(values)],
    block = as.vector(row(values))
  )
  input$names <- c(input$names["x"], treatment = "columns", block = "rows")
  input[c("rows", "total")] <- NULL
  input
}

# The codes of ordered factors can be compared across columns only if their levels are the same.
check_shared_scale <- function(columns) {
  scales <- lapply(columns, function(column) if (is.factor(column)) levels(clean_text(column)))
  other <- Position(function(scale) !identical(scale, scales[[1]]), scales)
  if (!is.na(other)) {
    abort_input(c(
      "{.arg {names(scales)[c(1, other)]}} must be on one scale, but their levels differ.",
      i = "Give all of them the same levels with {.code ordered(x, levels)}."
    ))
  }
}

# Incomplete blocks are also kept if fewer than two are complete, so long as two compare anything.
in_usable_block <- function(table, names, incomplete) {
  treatment <- as.integer(table$labels$treatment)
  block <- as.integer(table$labels$block)
  repeated <- anyDuplicated(as.double(block) * max(treatment, 0, na.rm = TRUE) + treatment, NA)
  if (repeated > 0) {
    abort_input(c(
      "Each {.arg {names[['block']]}} must hold each {.arg {names[['treatment']]}} once.",
      x = "Block {listed(table$labels$block[repeated])} holds
           {listed(table$labels$treatment[repeated])} more than once.",
      i = "Average the replicates, or keep them and use {.fn perm_anova} or {.fn perm_mrpp}."
    ))
  }
  blocks <- nlevels(table$labels$block)
  treatments <- sum(tabulate(treatment) > 0)
  sizes <- tabulate(block[!table$incomplete], blocks)
  complete <- sizes == treatments
  kept <- identical(incomplete, "keep") || !is.null(incomplete) && sum(complete) < 2
  if (kept && sum(sizes > 1) >= 2) {
    return(!table$incomplete)
  }
  rows <- tabulate(block, blocks)
  short <- levels(table$labels$block)[rows > 0 & rows < treatments]
  if (length(short) > 0) {
    # Labels that differ by a slip are the usual cause.
    if (sum(complete) < 2) Map(tidy_labels, table$labels, names[names(table$labels)])
    warn_pitman(
      "Dropped {length(short)} block{?s} with no row for some treatment: {listed(short)}.",
      "pitman_warning_blocks"
    )
  }
  !table$incomplete & complete[block]
}

# A matrix alone, or labels by which no block holds a treatment twice.
is_block_design <- function(input) {
  columns <- input$columns
  if (!is.null(columns$units)) {
    return(FALSE)
  }
  if (is.null(columns$block) || is.null(columns$group)) {
    return(is.null(columns$group) && is.null(columns$block) && length(dim(columns$x)) == 2)
  }
  roles <- c("group", "block")
  cells <- cross_labels(Map(as_labels, columns[roles], input$names[roles]))
  !anyDuplicated(as.integer(cells)[subset_rows(input$rows, length(cells))], NA)
}

# Gives a role another name, as in `block = "strata"`.
rename_roles <- function(input, ...) {
  new_name <- function(role) list(...)[[role]] %||% role
  names(input$columns) <- vapply(names(input$columns), new_name, "")
  names(input$ids) <- vapply(names(input$ids), new_name, "")
  names(input$names) <- vapply(names(input$names), new_name, "")
  input
}

# Puts a plain list of samples one above another.
stack_list <- function(input, ranked = FALSE) {
  samples <- input$columns$x
  if (!is.list(samples) || is.object(samples) || !is_one_sample(input)) {
    return(input)
  }
  labels <- make.unique(names(samples) %||% as.character(seq_along(samples)))
  if (ranked) check_shared_scale(rlang::set_names(samples, labels))
  samples <- Map(as_numbers, in_one_unit(samples, labels), labels, ranked)
  input$columns$x <- as.double(unlist(samples, use.names = FALSE))
  input$columns$group <- factor(rep(labels, lengths(samples)), labels)
  input$names[["group"]] <- "sample"
  input
}

has_complete_blocks <- function(design) {
  length(design$group) == nlevels(design$group) * nlevels(design$strata)
}
