# Reads `data`, and evaluates the user's expressions in it.

# The columns as a list. Its attributes keep the `row_names` and any dplyr `grouping`.
check_data <- function(data) {
  if (is_counts(data)) {
    abort_input(c(
      "{.arg data} is a table of counts, which this function does not read.",
      i = "Use {.fn as.data.frame}, and repeat each row {.field Freq} times if they count objects."
    ))
  }
  if (is.matrix(data)) data <- as.data.frame(data)
  if (is.environment(data)) data <- as.list(data)
  if (!is.null(data) && !(is.list(data) && (length(data) == 0 || !is.null(names(data))))) {
    abort_input("{.arg data} must be a data frame, not {describe(data)}.")
  }
  columns <- as.list(data)[nzchar(names(data)) & !duplicated(names(data))]
  if (is.data.frame(data)) {
    attr(columns, "row_names") <- object_names(data)
    attr(columns, "grouping") <- grouping_of(data)
    attr(columns, "total") <- total_row(data)
  }
  columns
}

is_counts <- function(data) {
  inherits(data, c("table", "ftable"))
}

as_cells <- function(data) {
  if (is_counts(data)) as.data.frame(data) else data
}

grouping_of <- function(data) {
  groups <- if (inherits(data, "grouped_df")) as.list(attr(data, "groups"))
  names(Filter(function(column) length(unique(column)) > 1, groups[names(groups) != ".rows"]))
}

# A column that the call itself uses is not ignored.
doubt_grouping <- function(grouping, used) {
  ignored <- setdiff(grouping, used)
  if (length(ignored) > 0) {
    warn_pitman(c(
      "The data are grouped by {.field {ignored}}, but all the rows are tested together.",
      i = "For a test of each group, use {.fn dplyr::group_modify}.",
      i = "To pool them without this warning, use {.fn dplyr::ungroup}."
    ), "pitman_warning_grouped")
  }
}

evaluate <- function(quosure, data = NULL) {
  expression <- rlang::quo_get_expr(quosure)
  if (is.null(expression)) {
    return(NULL)
  }
  cleaned <- cleaned_variables(expression, data, rlang::quo_get_env(quosure))
  value <- with_unfound_errors(
    rlang::eval_tidy(quosure, replace(as.list(data), names(cleaned), cleaned)),
    "Cannot find the value of {.code {label(quosure, 'an argument')}}.", quosure, data
  )
  # A column that is absent may share its name with a function, as `time` does.
  if (is.function(value) && is.symbol(expression) && length(data) > 0) {
    abort_input(c(
      "Cannot find the value of {.code {label(quosure, '')}}.", unfound_hints(quosure, data)
    ))
  }
  value
}

with_unfound_errors <- function(value, problem, quosure, data, .envir = parent.frame()) {
  with_input_errors(value, c(problem, unfound_hints(quosure, data)), .envir)
}

# The names in an expression that stand for variables, unlike the `y` of `d$y`.
variable_names <- function(expression) {
  if (!is.call(expression)) {
    return(if (is.symbol(expression)) setdiff(as.character(expression), ""))
  }
  parts <- as.list(expression)[-1]
  if (rlang::is_call(expression, c("$", "@"))) parts <- parts[1]
  unique(unlist(lapply(parts, variable_names), use.names = FALSE))
}

find_variable <- function(name, data, env) {
  data[[name]] %||% tryCatch(get0(name, env), error = function(error) NULL)
}

# An expression such as `log(y)` or `arm == "a"` would see a code for a missing value, or the spaces
# around a label, before any reader does. This gives the variables that it must see cleaned.
cleaned_variables <- function(expression, data, env) {
  if (!is.call(expression)) {
    return(list())
  }
  names <- rlang::set_names(as.character(variable_names(expression)))
  old <- lapply(names, find_variable, data, env)
  own <- names(old) %in% names(data)
  # If the expression itself spells a label with outer spaces, labels are left as they are.
  named <- c(literal_text(expression), unlist(Filter(is.character, old[!own])))
  text <- own & !any(trim_text(as.character(named)) != named, na.rm = TRUE)
  new <- Map(clean_variable, old, text)
  new[!as.logical(Map(identical, new, old))]
}

literal_text <- function(expression) {
  if (is.call(expression)) {
    unlist(lapply(as.list(expression)[-1], literal_text))
  } else if (is.character(expression)) {
    replace(expression, !nzchar(expression), " ")
  }
}

clean_variable <- function(x, text) {
  if (is.data.frame(x)) {
    coded <- vapply(x, inherits, NA, "haven_labelled_spss")
    if (any(coded)) x[coded] <- lapply(as.list(x)[coded], with_declared_missing)
    return(x)
  }
  labels <- is.factor(x) || rlang::is_bare_character(x)
  if (text && labels) clean_text(x) else with_declared_missing(x)
}

# Says why a variable may be absent from `data`, which is most often that a file was misread.
unfound_hints <- function(quosure, data) {
  absent <- function(name) {
    value <- find_variable(name, data, rlang::quo_get_env(quosure))
    is.null(value) || is.function(value)
  }
  name <- Find(absent, variable_names(rlang::quo_get_expr(quosure)))
  if (is.null(name) || length(data) == 0) {
    return(NULL)
  }
  columns <- valid_text(names(data))
  c(
    i = why_misread(name, data, columns) %||% spelling_hint(name, columns),
    i = paste0(
      "{.arg data} has the column", if (length(data) > 1) "s", " ",
      as_is(listed(columns, most = 12)), "."
    )
  )
}

why_misread <- function(name, data, columns) {
  first_cells <- function(column) if (is.atomic(column)) as.character(utils::head(column, 10))
  cells <- lapply(c(data, list(attr(data, "row_names"), "")), first_cells)
  cells <- valid_text(unlist(cells, use.names = FALSE))
  in_one_column <- length(data) == 1 && grepl(name, columns, fixed = TRUE)
  words <- make.names(trimws(unlist(strsplit(cells, "[;,\t]"))))
  if (name %in% words || name %in% cells) {
    "That name is in one of its first rows, so a title or another row stands above the header. Read
     the file with {.arg skip}."
  } else if (any(grepl("^(X\\.\\.+|\u00ef\\.\\.|\u00ff\u00fe|\ufeff|X\\.ff\\.\\.fe)", columns))) {
    "The file may begin with a byte-order mark. Read it with {.code fileEncoding = \"UTF-8-BOM\"} or
     {.code \"UTF-16\"}."
  } else if (in_one_column || any(grepl("[;\t]", cells))) {
    "The file may have another separator. Read it with {.fn read.csv2}, {.fn read.delim} or
     {.arg sep}."
  }
}
