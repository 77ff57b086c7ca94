# The one reader of columns that have a class or a unit. A class is never just stripped.

# Classes that the other readers understand.
known_classes <- c(
  "factor", "Date", "POSIXct", "difftime", "units", "haven_labelled", "integer64", "dist"
)

# Classes that only decorate the values. "labelled" is that of Hmisc.
decorations <- c(
  "AsIs", "noquote", "ts", "mts", "tukeysmooth", "table", "xtabs", "ftable", "Pair", "by",
  "labelled", "poly", "bs", "ns", "basis", "matrix", "array", "numeric", "integer", "logical",
  "character"
)

is_known <- function(x) {
  !is.object(x) || inherits(x, known_classes) || all(class(x) %in% decorations)
}

# The column as a plain vector or matrix, or else in one of the `known_classes`.
as_known <- function(x, name) {
  if (is_known(x) || inherits(x, c("data.frame", "pitman_bound"))) {
    return(x)
  }
  if (isS4(x)) requireNamespace(attr(class(x), "package"), quietly = TRUE)
  if (inherits(x, c("Surv", "Surv2"))) {
    abort_input(c(
      "{.arg {name}} holds censored times, which this test cannot use.",
      i = "Give them, alone, as the response of {.fn perm_logrank}."
    ))
  }
  if (inherits(x, "POSIXlt")) {
    as.POSIXct(x)
  } else if (inherits(x, "Timespan")) {
    as.difftime(as.numeric(x, "seconds"), units = "secs")
  } else {
    by_own_method(x, name)
  }
}

own_method <- function(x, generics) {
  for (class in setdiff(.class2(x), decorations)) {
    for (generic in generics) {
      method <- utils::getS3method(generic, class, optional = TRUE)
      if (!is.null(method)) {
        return(method)
      }
    }
  }
}

by_own_method <- function(x, name) {
  if (is.character(x)) {
    return(structure(as.character(x), dim = dim(x)))
  }
  generics <- c("as.double", "as.numeric", "as.matrix")
  method <- own_method(x, if (is.null(dim(x))) generics else rev(generics))
  problem <- "{.arg {name}} is of class {.cls {class(x)[[1]]}}, which pitman cannot read."
  remedy <- "Convert it to plain numbers, in the unit that you mean."
  values <- if (!is.null(method)) with_input_errors(method(x), c(problem, i = remedy))
  if (is.null(values) || !is_known(values)) abort_input(c(problem, i = remedy))
  if (is.null(dim(values)) && length(values) == prod(dim(x))) dim(values) <- dim(x)
  values
}

# Labels of an unknown class are what its own method prints them as.
as_known_labels <- function(x, name) {
  printable <- !is_known(x) && !isS4(x) && is.atomic(x) && is.null(dim(x)) &&
    !is.null(own_method(x, "as.character"))
  text <- if (printable) tryCatch(as.character(x), error = function(error) NULL)
  if (is.null(text) || is.character(x)) as_known(x, name) else factor(text, unique(text[order(x)]))
}

unit_kind <- function(x) {
  c(intersect(class(x), c("Date", "POSIXct", "difftime", "units")), "plain")[[1]]
}

# `columns` hold one quantity, such as two samples. Converts them all to the unit of the first.
in_one_unit <- function(columns, names = base::names(columns)) {
  if (!any(vapply(columns, is.object, NA))) {
    return(columns)
  }
  columns <- Map(as_known, columns, names)
  kinds <- vapply(columns, unit_kind, "")
  measured <- which(kinds != "plain")
  first <- measured[1]
  for (at in measured[-1]) {
    if (kinds[[at]] != kinds[[first]]) {
      abort_input(
        "{.arg {names[c(first, at)]}} must be of one kind, not {.cls {kinds[[first]]}} and
         {.cls {kinds[[at]]}}."
      )
    }
    columns[[at]] <- with_input_errors(
      in_unit_of(columns[[at]], columns[[first]]),
      "The units of {.arg {names[c(first, at)]}} do not match."
    )
  }
  bare <- names[kinds == "plain" & vapply(columns, is.numeric, NA)]
  if (length(measured) > 0 && length(bare) > 0) {
    warn_pitman(c(
      "{.arg {names[[first]]}} has a unit, but {.arg {bare[[1]]}} has none.",
      i = "Both are taken to be in that unit. Give both a unit, or neither, to be sure."
    ), "pitman_warning_units")
  }
  columns
}

in_unit_of <- function(x, model) {
  if (inherits(x, "units")) loadNamespace("units")
  if (inherits(x, "difftime")) x <- as.difftime(as.double(x), units = units(x))
  if (inherits(x, c("difftime", "units"))) units(x) <- units(model)
  x
}

# Arguments that are in the unit of the responses.
measured_arguments <- c(
  "mu", "delta", "estimate", "centers", "truncate", "period", "margin", "mean_change"
)

# Turns those of them that have a unit into plain numbers, in the `frame` of a test.
convert_arguments <- function(responses, frame) {
  if (!is.object(responses) || !inherits(responses, c("difftime", "units", "Timespan"))) {
    return(invisible())
  }
  for (arg in intersect(measured_arguments, names(frame))) {
    if (!eval(call("missing", as.name(arg)), frame) && is.object(frame[[arg]])) {
      both <- in_one_unit(list(responses, frame[[arg]]), c("the response", arg))
      frame[[arg]] <- as_numbers(both[[2]], arg)
    }
  }
}

# SPSS columns carry codes, and ranges of codes, that mean "missing". The labels are kept.
with_declared_missing <- function(x) {
  range <- attr(x, "na_range")
  if (!inherits(x, "haven_labelled") || is.null(attr(x, "na_values") %||% range)) {
    return(x)
  }
  values <- unclass(x)
  declared <- values %in% attr(x, "na_values")
  if (!is.null(range)) declared <- declared | (values >= range[[1]] & values <= range[[2]])
  `class<-`(replace(values, which(declared), NA), class(x))
}

without_value_labels <- function(x) {
  if (inherits(x, "haven_labelled")) as.vector(unclass(with_declared_missing(x))) else x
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
