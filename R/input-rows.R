# Chooses the rows that a test uses: `subset` first, then the rule for missing values.

check_lengths <- function(lengths, names) {
  other <- which(lengths != lengths[[1]])
  if (length(other) > 0) {
    other <- other[[1]]
    abort_input(c(
      "{.arg {names[[1]]}} and {.arg {names[[other]]}} must describe the same observations.",
      x = "The first has {lengths[[1]]} and the second {lengths[[other]]}."
    ))
  }
}

subset_rows <- function(subset, count) {
  rows <- seq_len(count)
  if (is.null(subset)) {
    return(rows)
  }
  if (is.logical(subset) && length(subset) %in% c(1, count)) {
    return(rows[rep_len(subset & !is.na(subset), count)])
  }
  positions <- is.numeric(subset) && !anyNA(subset) && all(abs(subset) <= count)
  if (!positions || !(all(subset >= 0) || all(subset <= 0))) {
    abort_input(c(
      "{.arg subset} must pick among {count} rows, not be {describe(subset)}.",
      i = "Give a logical value for each row, or row numbers."
    ))
  }
  rows[subset]
}

# `missing` has a named logical vector for each column. The rows with any are always dropped, so
# `na.action` matters only if it objects.
check_missing <- function(missing, rows, na.action) {
  action <- na.action %||% getOption("na.action", stats::na.omit)
  if (is.character(action) && length(action) == 1) {
    action <- get0(action, asNamespace("stats"), mode = "function") %||% action
  }
  if (!is.function(action)) {
    abort_input("{.arg na.action} must be a function like {.fn na.fail}, not {describe(action)}.")
  }
  for (column in seq_along(missing)) {
    at <- rows[missing[[column]]]
    if (length(at) > 0 && inherits(try(action(data.frame(value = NA)), TRUE), "try-error")) {
      abort_input(c(
        "{.arg {names(missing)[[column]]}} has a missing value in row {at[[1]]}.",
        i = "Supply it, or use {.code na.action = na.omit} to drop such rows."
      ))
    }
  }
}

# Which of the `rows` are incomplete, given what is `missing` in each column.
incomplete_rows <- function(missing, rows, input) {
  check_missing(missing, rows, input$na.action)
  incomplete <- Reduce(`|`, missing)
  if (isTRUE(input$total %in% rows[!incomplete])) {
    warn_total("Row {input$total} is labelled as a total, but is taken as an observation.")
  }
  incomplete
}

# Converts the captured columns and applies `subset`. Gives the `responses`, the `labels` by role,
# the original `rows`, and which of them are `incomplete`. For `distances`, the responses are NULL.
read_rows <- function(input, ...) {
  columns <- Filter(Negate(is.null), input$columns[-1])
  names <- input$names[c("x", names(columns))]
  labels <- Map(as_labels, columns, names[-1], names(columns) %in% c("group", "treatment"))
  distances <- as_distances(input$columns$x, names[[1]])
  given <- !is.null(distances)
  responses <- if (!given) as_responses(input$columns$x, names[[1]], ...)
  count <- if (given) attr(distances, "Size") else nrow(responses)
  check_lengths(c(count, lengths(labels)), names)

  rows <- subset_rows(input$rows, count)
  if (!is.null(input$rows)) {
    labels <- lapply(labels, `[`, rows)
    responses <- responses[rows, , drop = FALSE]
  }
  missing <- lapply(labels, function(labels) is.na(as.integer(labels)))
  lacking <- if (given) {
    lacking_distances(distances, rows, names[[1]])
  } else {
    rowSums(is.na(responses)) > 0
  }
  list(
    responses = responses, distances = distances, labels = labels, rows = rows,
    permutations = input$permutations,
    incomplete = incomplete_rows(rlang::set_names(c(list(lacking), missing), names), rows, input)
  )
}

# Keeps some of the rows that read_rows() gave, and counts the others as missing.
keep_rows <- function(table, keep, names) {
  labels <- lapply(table$labels, `[`, keep)
  list(
    responses = table$responses[keep, , drop = FALSE],
    distances = table$distances,
    labels = Map(tidy_labels, labels, names[names(labels)]),
    rows = table$rows[keep],
    permutations = table$permutations,
    n_missing = sum(!keep)
  )
}
