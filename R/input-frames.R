# The one reader of what a data frame or a matrix holds: counts or raw data, and any identifiers or
# totals beside them.

# Numbers, with the labels of any first column of text as their row names. NULL for other data.
as_labelled_matrix <- function(x) {
  if (!is.data.frame(x)) {
    return(if (is.matrix(x) && rlang::is_bare_numeric(x)) x)
  }
  columns <- as.list(x)
  labels <- object_names(x)
  if (starts_with_labels(columns)) {
    labels <- as.character(columns[[1]])
    columns <- columns[-1]
  }
  numbers <- if (all(vapply(columns, is_plain_number, NA))) do.call(cbind, columns)
  if (!is.null(numbers)) `rownames<-`(numbers, labels)
}

starts_with_labels <- function(columns) {
  length(columns) > 2 && is_text(columns[[1]]) && !anyDuplicated(columns[[1]])
}

is_plain_number <- function(x) {
  is.null(dim(x)) && (is.numeric(x) && !is.object(x) || is.logical(x) && all(is.na(x)))
}

# read.csv() turns a column name such as "1" into "X1", but leaves the row names.
label_keys <- function(labels) {
  fold_case(make.names(valid_text(trim_text(labels))))
}

has_matching_margins <- function(x) {
  labelled <- !is.null(rownames(x)) && !is.null(colnames(x))
  labelled && nrow(x) == ncol(x) && setequal(label_keys(rownames(x)), label_keys(colnames(x)))
}

# Gives a data frame or a matrix as a `table` of counts, or as raw `variables`. `usual` says which
# of the two the test takes a data frame of numbers for, and `most` how many variables it can use.
read_frame <- function(x, name, usual, most) {
  numbers <- as_labelled_matrix(x)
  if (is.null(numbers)) {
    return(if (is.data.frame(x)) list(variables = as.list(x)) else list(table = x))
  }
  seems <- if (!is.data.frame(x)) {
    if (ncol(x) == 2 && looks_coded(x, 20)) "perhaps variables" else "counts"
  } else if (usual == "counts") {
    seems_if_counts_are_usual(numbers)
  } else {
    seems_if_variables_are_usual(numbers, most)
  }
  doubt_reading(seems, name, nrow(x))
  as_counts <- seems %in% c("counts", "perhaps variables")
  if (as_counts) list(table = numbers) else list(variables = as.list(x))
}

doubt_reading <- function(seems, name, rows) {
  if (seems == "either") {
    abort_input(c(
      "{.arg {name}} could hold counts, or two variables coded as numbers.",
      i = "For counts use {.fn as.matrix}. For variables give {.arg x} and {.arg y}."
    ))
  }
  if (seems == "perhaps variables") {
    warn_pitman(c(
      "{.arg {name}} is read as a table of counts, but it looks like a row for each object.",
      i = "For variables, give {.arg x} and {.arg y}.",
      i = "For counts, use {.code as.table(as.matrix(x))}."
    ), "pitman_warning_counts")
  } else if (seems == "perhaps counts") {
    warn_pitman(c(
      "{.arg {name}} is read as a row for each of {rows} objects, but it looks like counts.",
      i = "For counts, use {.fn as.matrix}. For variables, name them in a formula."
    ), "pitman_warning_counts")
  }
}

could_be_counts <- function(x) {
  nrow(x) > 1 && ncol(x) > 1 && !anyNA(x) && all(x >= 0 & x == round(x))
}

# Whether the columns look like coded categories, whose values repeat far more than counts do.
looks_coded <- function(x, least_rows) {
  kinds <- function(column) length(unique(column))
  nrow(x) >= max(least_rows, 3 * ncol(x)) && all(apply(x, 2, kinds) <= nrow(x) / 3)
}

# These two say how to read a data frame: as "counts" or as "variables". "perhaps variables" is read
# as counts with a warning, and "perhaps counts" the reverse. "either" is an error.
seems_if_counts_are_usual <- function(x) {
  if (ncol(x) == 2 && is.null(rownames(x))) {
    "either"
  } else if (looks_coded(x, 10)) {
    "perhaps variables"
  } else {
    "counts"
  }
}

seems_if_variables_are_usual <- function(x, most) {
  too_wide <- ncol(x) > most & nrow(x) <= 12 & !looks_coded(x, 10)
  large_cells <- nrow(x) == ncol(x) & any(x > 2 * ncol(x))
  if (!could_be_counts(x)) {
    "variables"
  } else if (has_matching_margins(x) || too_wide) {
    "counts"
  } else if (all(dim(x) == 2)) {
    "either"
  } else if (large_cells || length(rownames(x)) %in% 1:5) {
    "perhaps counts"
  } else {
    "variables"
  }
}

# The name of the column that says how many objects each row stands for, if there is one.
counts_column <- function(data) {
  if ("Freq" %in% names(data)) {
    return("Freq")
  }
  name <- names(data)[tolower(names(data)) %in% c("n", "count", "counts", "freq", "frequency")]
  counts <- if (length(name) == 1 && length(data) > 2) data[[name]]
  others <- as.list(data)[names(data) != name[1]]
  whole <- is.numeric(counts) && isTRUE(all(counts >= 0 & counts == round(counts)))
  # Cells of a table repeat the values of each variable, but never a combination of them.
  in_cells <- function() {
    all(vapply(others, anyDuplicated, 0) > 0) && !anyDuplicated(do.call(paste, unname(others)))
  }
  if (whole && in_cells()) name
}

# One of the last rows, if a text column or its name calls it a total, and no other row.
total_row <- function(x) {
  last <- NROW(x)
  marks_one <- function(label) {
    is_text(label) && any(is_total(label[last - 0:2])) && sum(is_total(label)) == 1
  }
  label <- if (last > 2) Find(marks_one, c(list(object_names(x)), if (is.data.frame(x)) x))
  if (!is.null(label)) which(is_total(label))
}

names_identifiers <- function(names) {
  things <- c(
    "subj", "subject", "patient", "participant", "respondent", "person", "student", "animal",
    "item", "record", "sample", "specimen", "plot", "site", "block", "pair", "row", "obs", "name"
  )
  things <- paste(things, collapse = "|")
  pattern <- sprintf("^(id|.*[._ ]id|id[._ ].*|(%s)[._ ]?(id|no|number)?)$", things)
  grepl(pattern, names, ignore.case = TRUE, useBytes = TRUE)
}

# Whether a column holds identifiers. Only columns whose names suggest that are checked.
is_identifier <- function(column, name) {
  distinct <- is.atomic(column) && length(column) >= 4 && !anyNA(column) && !anyDuplicated(column)
  # write.csv() leaves the row numbers in a column with no name.
  if (name %in% unnamed_columns) {
    distinct && all(as.vector(column) == seq_along(column))
  } else {
    distinct && (!is.numeric(column) || is_serial(as.double(column), name))
  }
}

unnamed_columns <- c("X", "...1")

is_serial <- function(numbers, name) {
  consecutive <- diff(range(numbers)) < length(numbers)
  all(numbers == round(numbers)) &&
    (consecutive || !is.unsorted(numbers) || grepl("id$", name, ignore.case = TRUE))
}

# Row numbers beside columns that are all on another scale.
is_row_number <- function(columns) {
  count <- length(columns[[1]])
  numbered <- length(columns) > 2 && count >= 6 && all(vapply(columns, is_plain_number, NA)) &&
    isTRUE(all(columns[[1]] == seq_len(count)))
  others <- if (numbered) unlist(columns[-1], use.names = FALSE)
  numbered && (all(others <= count / 2, na.rm = TRUE) || all(others > count, na.rm = TRUE))
}

# Warns of columns that are no measurements. If `alike`, all columns should hold the same quantity.
doubt_columns <- function(x, name, alike) {
  names <- if (is.list(x)) names(x) else if (length(dim(x)) == 2 && !is_counts(x)) colnames(x)
  if (length(names) > 1) {
    doubt_identifiers(x, name, names, alike)
    total <- names[is_total(names)]
    if (length(total) > 0 && alike && length(names) > 2) {
      warn_total("The column {listed(total[[1]])} of {.arg {name}} is taken as data.")
    }
  }
}

doubt_identifiers <- function(x, name, names, alike) {
  column <- function(at) if (is.list(x)) .subset2(x, at) else x[, at]
  suspect <- which(names_identifiers(names) | names %in% unnamed_columns)
  found <- names[Filter(function(at) is_identifier(column(at), names[[at]]), suspect)]
  if (alike && is.data.frame(x) && is_row_number(as.list(x))) found <- names[[1]]
  if (length(found) > 0) {
    warn_pitman(c(
      "The column {listed(found[[1]])} of {.arg {name}} looks like identifiers, but is taken as
       data.",
      i = "Leave it out, or make it the row names."
    ), "pitman_warning_identifiers")
  }
}
