# Turns the columns that people have into the numbers that they mean.

# A matrix with a column for each response. With `categories`, factors give one indicator column
# for each level; `ranked` says that only the order of the values will be used.
as_responses <- function(x, name, categories = FALSE, ranked = FALSE, in_frame = FALSE) {
  if (inherits(x, c("data.frame", "pitman_bound"))) {
    more <- list(categories = categories, ranked = ranked, in_frame = is.data.frame(x))
    return(bind_responses(Map(as_responses, unclass(x), names(x), MoreArgs = more), name))
  }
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
    in_frame || is.null(first_number(levels(x)))
  } else {
    in_frame && is.character(x) && is.null(first_number(x))
  }
}

as_indicators <- function(column, name) {
  column <- tidy_labels(as_labels(column, name), name)
  levels <- max(nlevels(column), 1)
  indicators <- outer(as.integer(column), seq_len(levels), "==") + 0
  `colnames<-`(indicators, rep(name, levels))
}

# The first of some text values that reads as a number, as in "12", "1,5", "<0.1" or "3 kg".
first_number <- function(text) {
  found <- grep("^\\s*[-+<>$]?\\s*[.,]?[0-9]", text, value = TRUE, useBytes = TRUE)
  if (length(found) > 0) found[[1]]
}

as_numbers <- function(x, name, ranked = FALSE) {
  x <- without_declared_missing(x)
  if (inherits(x, "integer64")) {
    return(integer64_as_numbers(x, name))
  }
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (ranked && is.ordered(x)) x <- as.integer(x)
  if (is.character(x) || is.factor(x)) abort_text(x, name)
  if (!typeof(x) %in% c("double", "integer", "logical") || inherits(x, "dist")) {
    abort_input("{.arg {name}} must hold numbers, not be {describe(x)}.")
  }
  as.double(unclass(x))
}

abort_text <- function(x, name) {
  text <- as.character(if (is.factor(x)) x else unclass(x))
  text <- text[!is.na(text)]
  unreadable <- text[is.na(suppressWarnings(as.numeric(text))) & nzchar(trimws(text))]
  remedy <- if (is.null(first_number(text))) {
    "Give numbers, or make it an ordered factor for a test on ranks or a factor for MRPP."
  } else if (length(unreadable) > 0) {
    "Correct that value or make it {.code NA}, then convert with {.code as.numeric()}."
  } else if (is.factor(x)) {
    "Convert it with {.code as.numeric(as.character())}."
  } else {
    "Convert it with {.code as.numeric()}."
  }
  abort_input(
    c("{.arg {name}} must hold numbers, but it is {kind}, such as {.val {example}}.", i = remedy),
    example = c(unreadable, text, NA)[[1]], kind = if (is.factor(x)) "a factor" else "text"
  )
}

# SPSS columns carry codes, and ranges of codes, that mean "missing".
without_declared_missing <- function(x) {
  if (!inherits(x, "haven_labelled")) {
    return(x)
  }
  values <- as.vector(unclass(x))
  range <- attr(x, "na_range")
  declared <- values %in% attr(x, "na_values")
  if (!is.null(range)) declared <- declared | (values >= range[[1]] & values <= range[[2]])
  replace(values, which(declared), NA)
}

# The bits of an integer64 are read directly, so that bit64 need not be loaded. Gives the `high` and
# `low` 32 bits as doubles.
integer64_halves <- function(x) {
  bytes <- writeBin(as.double(unclass(x)), raw(), endian = "little")
  words <- matrix(readBin(bytes, "integer", 4 * length(x), 2, signed = FALSE, endian = "little"), 4)
  high <- words[3, ] + 2^16 * words[4, ]
  low <- words[1, ] + 2^16 * words[2, ]
  high[high == 2^31 & low == 0] <- NA
  list(high = high - 2^32 * (high >= 2^31), low = low)
}

integer64_as_numbers <- function(x, name) {
  halves <- integer64_halves(x)
  values <- halves$high * 2^32 + halves$low
  rounded <- which(values - halves$high * 2^32 != halves$low)
  if (length(rounded) > 0) {
    abort_input(c(
      "{.arg {name}} has more digits than a double holds, in row {rounded[[1]]}.",
      i = "Subtract a baseline from it first."
    ))
  }
  values
}

# A `dist` object has none.
check_responses <- function(responses) {
  if (is.null(responses)) {
    abort_input(c("This test needs responses, not distances.", i = "Use {.fn perm_mrpp}."))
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
