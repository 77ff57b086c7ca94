# Reads `cbind(events, others) ~ group`, the form in which glm() takes the counts of an outcome.

# Gives the input of `counts ~ group + outcome`, with a row for each count. Of two outcomes the
# event comes first, or with `event_last` second. Any other input is left as it is.
stack_outcomes <- function(input, event_last = FALSE) {
  if (inherits(input$columns$counts, "pitman_bound")) {
    abort_input(c(
      "Counts in {.fn cbind} need one variable on the right of the formula.",
      i = "Put strata after a bar: {.code cbind(events, others) ~ group | stratum}."
    ))
  }
  counts <- input$columns$x
  bound <- identical(class(counts), "pitman_bound") && length(counts) > 1
  if (!all(bound, input$formula, !is.null(input$columns$y))) {
    return(input)
  }
  counts <- Map(as_numbers, unclass(counts), names(counts))
  others <- Filter(Negate(is.null), input$columns[names(input$columns) != "x"])
  others <- Map(as_one_vector, others, input$names[names(others)])
  check_lengths(lengths(c(counts, others)), c(names(counts), input$names[names(others)]))
  if (length(counts) == 2) doubt_outcomes(counts, input$names[["x"]])
  counts <- Map(check_counts, counts, names(counts))
  size <- length(counts[[1]])
  outcomes <- make.unique(names(counts))
  levels <- if (event_last && length(outcomes) == 2) rev(outcomes) else outcomes
  outcome <- ordered(rep(outcomes, each = size), levels)
  others <- lapply(others, `[`, rep(seq_len(size), length(outcomes)))
  rows <- subset_rows(input$rows, size)
  input$columns <- c(
    list(variable1 = others$y, variable2 = outcome, counts = unlist(counts, use.names = FALSE)),
    others[names(others) != "y"]
  )
  input$names <- c(
    variable1 = input$names[["y"]], variable2 = "outcome", counts = input$names[["x"]],
    input$names[setdiff(names(others), "y")]
  )
  input$rows <- c(outer(rows, size * (seq_along(outcomes) - 1), "+"))
  input
}

# Two columns of whole numbers could also be times with their status, or events with their totals.
doubt_outcomes <- function(counts, name) {
  if (all(counts[[2]] %in% c(0:2, NA)) && !all(counts[[1]] + counts[[2]] == 1, na.rm = TRUE)) {
    abort_input(c(
      "{.arg {name}} has two columns that look like times and their status, not like counts.",
      i = "For censored times, write {.code Surv(time, status)} in {.fn perm_logrank} or
           {.fn perm_trend}.",
      i = "If they are counts, give their table, as from {.fn xtabs}, with any strata last."
    ))
  }
  named <- grepl("^(n|size|trials|totals?)$", names(counts)[[2]], ignore.case = TRUE)
  if (named && all(counts[[2]] >= counts[[1]], na.rm = TRUE)) {
    warn_pitman(c(
      "{.arg {names(counts)[[2]]}} is read as the count without the event.",
      i = "If it is the total, write {.code cbind(events, total - events)}."
    ), "pitman_warning_counts")
  }
}
