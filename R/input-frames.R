# The one reader of what a data frame or a matrix holds: counts or raw data, and any identifiers or
# totals beside them.

# Numbers, with the labels of any first column of text as their row names. NULL for other data.
as_labelled_matrix <- function(x) {
  if (is.data.frame(x)) {
    columns <- as.list(x)
    first <- if (length(columns) > 2) columns[[1]]
    labelled <- (is.character(first) || is.factor(first)) && !anyDuplicated(first)
    labels <- if (labelled) as.character(first) else object_names(x)
    columns <- if (labelled) columns[-1] else columns
    if (length(columns) > 0 && all(vapply(columns, is_plain_number, NA))) {
      `rownames<-`(do.call(cbind, columns), labels)
    }
  } else if (is.matrix(x) && is.numeric(x) && !is.object(x)) {
    x
  }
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
  seems <- if (is.data.frame(x)) frame_seems(numbers, usual, most) else matrix_seems(numbers)
  if (seems == "either") {
    abort_input(c(
      "{.arg {name}} could hold counts, or two variables coded as numbers.",
      i = "For counts use {.fn as.matrix}. For variables give {.arg x} and {.arg y}."
    ))
  }
  if (seems == "perhaps variables") {
    warn_pitman(c(
      "{.arg {name}} is read as a table of counts, but it looks like a row for each object.",
      i = "For variables, give {.arg x} and {.arg y}. For counts, use {.code as.table(as.matrix())}."
    ), "pitman_warning_counts")
  } else if (seems == "perhaps counts") {
    warn_pitman(c(
      "{.arg {name}} is read as a row for each of {nrow(x)} objects, but it looks like counts.",
      i = "For counts, use {.fn as.matrix}. For variables, name them in a formula."
    ), "pitman_warning_counts")
  }
  if (seems %in% c("counts", "perhaps variables")) list(table = numbers) else list(variables = as.list(x))
}

could_be_counts <- function(x) {
  nrow(x) > 1 && ncol(x) > 1 && !anyNA(x) && all(x >= 0 & x == round(x))
}

# Codes for categories repeat, as counts seldom do.
looks_coded <- function(x, least_rows) {
  kinds <- function(column) length(unique(column))
  nrow(x) >= max(least_rows, 3 * ncol(x)) && all(apply(x, 2, kinds) <= nrow(x) / 3)
}

matrix_seems <- function(x) {
  if (ncol(x) == 2 && looks_coded(x, 20)) "perhaps variables" else "counts"
}

# "counts" or "variables"; "perhaps" the one, if it is read as the other; or "either".
frame_seems <- function(x, usual, most) {
  labelled <- !is.null(rownames(x))
  if (usual == "counts") {
    if (ncol(x) == 2 && !labelled) "either" else if (looks_coded(x, 10)) "perhaps variables" else "counts"
  } else if (!could_be_counts(x)) {
    "variables"
  } else if (has_matching_margins(x) || ncol(x) > most && !looks_coded(x, 10) && nrow(x) <= 12) {
    "counts"
  } else if (nrow(x) == 2 && ncol(x) == 2) {
    "either"
  } else if (nrow(x) == ncol(x) && max(x) > 2 * ncol(x) || labelled && nrow(x) <= 5) {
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

# The last row, if a text column or its name calls it a total and no other row.
total_row <- function(x) {
  last <- NROW(x)
  labels <- c(list(object_names(x)), if (is.data.frame(x)) x)
  for (label in labels) {
    text <- (is.character(label) || is.factor(label)) && last > 2
    if (text && any(is_total(label[last - 0:2])) && sum(is_total(label)) == 1) {
      return(which(is_total(label)))
    }
  }
}

identifier_names <- paste0(
  "^(id|.*[._ ]id|id[._ ].*|(subj|subject|patient|participant|respondent|person|student|animal|",
  "item|record|sample|specimen|plot|site|block|pair|row|obs|index|name)[._ ]?(id|no|number)?)$"
)

is_identifier <- function(column, name) {
  if (length(column) < 4 || !is.atomic(column) || anyNA(column) || anyDuplicated(column)) {
    return(FALSE)
  }
  if (!is.numeric(column)) {
    return(grepl(identifier_names, name, ignore.case = TRUE))
  }
  column <- as.double(unclass(column))
  # write.csv() leaves the row numbers in a column with no name.
  unnamed <- name %in% c("X", "...1") && all(column == seq_along(column))
  serial <- !is.unsorted(column) || diff(range(column)) < length(column) || grepl("id$", tolower(name))
  unnamed || grepl(identifier_names, name, ignore.case = TRUE) && all(column == round(column)) && serial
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
  names <- if (is.matrix(x)) colnames(x) else if (is.list(x)) names(x)
  if (length(names) < 2 || is_counts(x)) {
    return(invisible())
  }
  column <- function(at) if (is.matrix(x)) x[, at] else .subset2(x, at)
  suspect <- grepl(identifier_names, names, ignore.case = TRUE, useBytes = TRUE) | names %in% c("X", "...1")
  found <- names[Filter(function(at) is_identifier(column(at), names[[at]]), which(suspect))]
  if (alike && is.data.frame(x) && is_row_number(as.list(x))) found <- names[[1]]
  if (length(found) > 0) {
    warn_pitman(c(
      "The column {listed(found[[1]])} of {.arg {name}} looks like identifiers, but is taken as data.",
      i = "Leave it out, or make it the row names."
    ), "pitman_warning_identifiers")
  }
  total <- names[is_total(names)]
  if (length(total) > 0 && alike && length(names) > 2) {
    warn_total("The column {listed(total[[1]])} of {.arg {name}} is taken as data.")
  }
}
