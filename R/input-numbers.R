# Turns the columns that people have into the numbers that they mean.

# A matrix with a column for each response. With `categories`, factors give one indicator column
# for each level; `ranked` says that only the order of the values will be used.
as_responses <- function(x, name, categories = FALSE, ranked = FALSE, in_frame = FALSE) {
  if (inherits(x, c("data.frame", "pitman_bound"))) {
    more <- list(categories = categories, ranked = ranked, in_frame = is.data.frame(x))
    return(bind_responses(Map(as_responses, unclass(x), names(x), MoreArgs = more), name))
  }
  x <- as_known(x, name)
  if (categories && !ranked && is_nominal(x, in_frame)) {
    return(as_indicators(x, name))
  }
  if (length(dim(x)) > 2) {
    abort_input("{.arg {name}} must be a vector, a matrix or a data frame, not an array.")
  }
  values <- as_numbers(x, name, ranked)
  names <- if (is.matrix(x)) colnames(x) %||% rep(name, ncol(x)) else name
  bind_responses(list(matrix(values, NROW(x), length(names), dimnames = list(NULL, names))), name)
}

bind_responses <- function(parts, name) {
  rows <- unique(vapply(parts, nrow, 0L))
  if (length(rows) > 1) {
    abort_input("The columns of {.arg {name}} must have one length, not lengths {rows}.")
  }
  if (sum(vapply(parts, ncol, 0L)) == 0) {
    abort_input("{.arg {name}} has no columns.")
  }
  if (length(parts) == 1) parts[[1]] else do.call(cbind, unname(parts))
}

# A factor in a data frame is always taken at its word. A bare factor, or text in a data frame, is
# nominal unless it looks like numbers that were read wrongly.
is_nominal <- function(x, in_frame) {
  if (is.factor(x)) {
    in_frame || !any(starts_as_number(levels(x)))
  } else {
    in_frame && is.character(x) && !any(starts_as_number(x))
  }
}

as_indicators <- function(column, name) {
  column <- tidy_labels(as_labels(column, name), name)
  levels <- max(nlevels(column), 1)
  indicators <- outer(as.integer(column), seq_len(levels), "==") + 0
  `colnames<-`(indicators, rep(name, levels))
}

as_numbers <- function(x, name, ranked = FALSE) {
  x <- without_value_labels(as_known(x, name))
  if (inherits(x, "integer64")) {
    return(integer64_as_numbers(x, name))
  }
  if (ranked && is.ordered(x)) x <- as.integer(clean_text(x))
  if (inherits(x, "dist")) check_responses(NULL)
  if (is_text(x)) abort_text(x, name)
  if (!typeof(x) %in% c("double", "integer", "logical")) {
    abort_input("{.arg {name}} must hold numbers, not be {describe(x)}.")
  }
  as.double(unclass(x))
}

# Refuses a `dist` object, for which the readers give no responses.
check_responses <- function(responses) {
  if (is.null(responses)) {
    abort_input(c(
      "This test needs responses, not distances.",
      i = "To compare groups by their distances, use {.fn permanova} or {.fn perm_mrpp}."
    ))
  }
  responses
}

one_response <- function(responses, instead = "perm_mrpp") {
  if (ncol(check_responses(responses)) != 1) {
    abort_input(c(
      "This test takes one response, not {ncol(responses)}.",
      i = "Choose one, or use {.fn {instead}}."
    ))
  }
  responses
}

check_finite <- function(responses) {
  if (any(is.infinite(responses))) {
    at <- which(is.infinite(responses), arr.ind = TRUE)[1, ]
    abort_input(c(
      "{.arg {name}} must be finite, but it holds {value}.",
      i = "Make such values {.code NA}, or test the ranks."
    ), name = colnames(responses)[[at[[2]]]], value = responses[rbind(at)])
  }
  responses
}
