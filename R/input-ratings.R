# Puts ordered categories, and the ratings of several judges, on their scales.

# Numbers that have the order of each variable's categories.
ordinal_problem <- function(design) {
  variables <- design$variables
  table_problem(design, Map(places_on_scale, variables, names(variables), design$tabulated))
}

# The same for one variable that plain_variable() has read.
places_on_scale <- function(x, name, tabulated = FALSE) {
  if (is.double(x)) {
    return(x)
  }
  labels <- as_labels(x, name)
  given <- list(if (is.factor(x)) x else as.character(x))
  scale_of(given, levels(labels), name, tabulated)[labels]
}

# The place on the scale of each of the `levels` of some `variables`. Labels that are all numbers
# stand for themselves. Text has no order of its own, nor has a factor left in alphabetical order.
scale_of <- function(variables, levels, name, tabulated) {
  ordered <- any(vapply(variables, is.ordered, NA))
  numbers <- suppressWarnings(as.numeric(levels))
  if (!ordered && !anyNA(numbers) && all(vapply(variables, Negate(is.character), NA))) {
    return(numbers)
  }
  stated <- any(vapply(variables, function(x) is.factor(x) && is.unsorted(levels(x)), NA))
  if (!ordered && !stated && length(levels) > 2) {
    doubt_order(levels, name, tabulated)
  }
  as.double(seq_along(levels))
}

doubt_order <- function(levels, name, tabulated) {
  problem <- "The categories of {.arg {name}} are in alphabetical order: {listed(levels)}."
  if (!tabulated) {
    remedy <- "Give their order with {.code ordered(x, levels = c(...))}, or use numbers."
    abort_input(c("This needs ordered categories.", x = problem, i = remedy))
  }
  remedy <- "If that is not their true order, tabulate ordered factors or reorder the table."
  warn_pitman(c(problem, i = remedy), "pitman_warning_order")
}

# Gives the `values` of all judges' ratings, matched by label, and their `levels`. The values are
# places on the scale if `ordinal`, and otherwise the numbers of the levels.
read_ratings <- function(design, ordinal) {
  variables <- match_categories(design)
  if (ordinal && all(vapply(variables, is.double, NA))) {
    return(list(values = check_finite(do.call(cbind, variables))))
  }
  name <- names(variables)[[1]]
  labels <- Map(as_labels, variables, names(variables))
  factors <- vapply(variables, is.factor, NA)
  levels <- merge_levels(lapply(labels[factors], levels), lapply(labels[!factors], levels), ordinal)
  if (!ordinal && !any(factors) && !is.unsorted(levels)) levels <- levels[order_text(levels)]
  doubt_labels(levels[!is.na(levels)], name)
  places <- if (ordinal) scale_of(variables, levels, name, design$tabulated) else seq_along(levels)
  values <- lapply(labels, function(x) as.double(places[match(levels(x), levels)][x]))
  list(values = do.call(cbind, unname(values)), levels = levels)
}

# The variables, with one spelling for each category that they share.
match_categories <- function(design) {
  variables <- design$variables
  if (any(vapply(variables, is.double, NA))) {
    return(variables)
  }
  levels <- lapply(variables, function(x) if (is.factor(x)) levels(x) else unique(x))
  keys <- if (design$tabulated) {
    dimension_keys(variables, design$data_name)
  } else {
    lapply(levels, fold_case)
  }
  if (any(vapply(keys, anyDuplicated, 0) > 0)) {
    return(variables)
  }
  respell <- function(x, own, own_keys) {
    shared <- unlist(levels, use.names = FALSE)[match(own_keys, unlist(keys))]
    if (is.factor(x)) `attr<-`(x, "levels", shared) else shared[match(x, own)]
  }
  Map(respell, variables, levels, keys)
}

# What matches the categories of a table's dimensions: their labels, without regard to case or to a
# prefix such as "before", or else their positions.
dimension_keys <- function(variables, name) {
  levels <- lapply(variables, levels)
  labelled <- all(vapply(variables, attr, NA, "labelled"))
  overlap <- function(keys) anyDuplicated(unlist(lapply(keys, unique))) > 0
  whole <- function(keys) length(unique(lapply(keys, sort))) == 1
  if (labelled) {
    folded <- lapply(levels, fold_case)
    others <- list(lapply(levels, label_keys), lapply(folded, distinctive_parts))
    keys <- Find(whole, c(list(folded), others)) %||% Find(overlap, list(folded, others[[1]]))
    if (!is.null(keys)) {
      return(keys)
    }
  }
  if (length(unique(lengths(levels))) > 1) {
    abort_input(c(
      "A table of ratings must be square, or have the categories as its {.fn dimnames}.",
      i = "If each column holds one judge's ratings, use {.fn as.data.frame}."
    ))
  }
  if (labelled) {
    warn_pitman(c(
      "The rows and columns of {.arg {name}} share no label, so they are matched by position:
       {listed(levels[[1]][[1]])} with {listed(levels[[2]][[1]])}, and so on.",
      i = "Give both the same labels to be sure."
    ), "pitman_warning_labels")
  }
  lapply(levels, seq_along)
}

# The labels without any start or end that they all have.
distinctive_parts <- function(labels) {
  shared <- function(part) length(labels) > 1 && all(nchar(labels) > 1) && all(part == part[[1]])
  while (shared(substring(labels, 1, 1))) labels <- substring(labels, 2)
  while (shared(substring(labels, nchar(labels)))) labels <- substring(labels, 1, nchar(labels) - 1)
  labels
}

# One list of levels that keeps the order of each of the `stated` ones, with the `others` after
# them.
merge_levels <- function(stated, others, ordinal) {
  merged <- unique(unlist(c(stated[order(-lengths(stated))], others)))
  numbers <- suppressWarnings(as.numeric(merged))
  complete <- any(lengths(stated) == length(merged))
  in_order <- function(levels) {
    all(vapply(stated, function(own) !is.unsorted(match(own, levels)), NA))
  }
  if (all(!anyNA(numbers), in_order(merged[order(numbers)]) | !complete)) {
    return(merged[order(numbers)])
  }
  if (!any(vapply(stated, is.unsorted, NA))) {
    return(if (complete) merged else sort(merged))
  }
  if (ordinal && !all(complete, in_order(merged))) {
    abort_input(c(
      "The judges' categories do not fit one scale: {listed(merged)}.",
      i = "Give every judge the same levels with {.code ordered(x, levels = c(...))}."
    ))
  }
  merged
}

outcome_labels <- function(columns, name) {
  lapply(columns, function(x) as_labels(if (is.logical(x)) x + 0 else x, name))
}

levels_in_use <- function(labels) {
  levels(labels)[tabulate(labels, nlevels(labels)) > 0]
}

count_outcomes <- function(columns, name) {
  length(unique(unlist(lapply(outcome_labels(columns, name), levels_in_use))))
}

# Outcomes of two kinds as 0 and 1. The `columns` must agree on what the two are. The attribute
# `event` is the label of the second.
as_outcomes <- function(columns, name) {
  labels <- outcome_labels(columns, name)
  used <- lapply(labels, levels_in_use)
  factors <- vapply(columns, is.factor, NA)
  levels <- merge_levels(lapply(labels[factors], levels), used[!factors], FALSE)
  levels <- if (all(unlist(used) %in% 0:1)) c("0", "1") else intersect(levels, unlist(used))
  doubt_labels(levels[!is.na(levels)], name)
  if (length(levels) > 2) {
    abort_input("{.arg {name}} must have two outcomes, not {length(levels)}: {listed(levels)}.")
  }
  outcomes <- lapply(labels, function(labels) match(levels(labels), levels)[labels] - 1)
  event <- if (is.logical(columns[[1]])) "TRUE" else c(levels[-1], "any other")[[1]]
  structure(outcomes, event = event)
}
