# A short way through the readers for the calls that simulations repeat: two named vectors of
# numbers, or a bare matrix of counts. It gives what the full readers would, and only where they
# could find nothing to convert, drop or doubt.

# NULL unless the first two `args` name variables that are bare numbers, and nothing else in the
# call describes the data.
capture_plain <- function(args, frame) {
  given <- substitute(list(x, y, data, subset, na.action, permutations, ...), frame)
  scheme <- if (length(args) > 2) c(substitute(strata, frame), if_argument_units(frame))
  alone <- identical(given[-(2:3)], quote(list(NULL, NULL, NULL, NULL))) && is.null(scheme)
  if (!alone || args[[2]] != "y") {
    return(NULL)
  }
  x <- bare_variable("x", frame)
  y <- if (!is.null(x) && !is.null(given[[3]])) bare_variable("y", frame)
  if (!is.null(x) && is.null(y) == is.null(given[[3]])) {
    columns <- if (is.null(y)) list(x = x$value) else list(x = x$value, y = y$value)
    names <- c(x = x$name, y = y$name)
    list(columns = columns, names = names, ids = list(), formula = FALSE, plain = TRUE)
  }
}

if_argument_units <- function(frame) {
  if (exists("units", frame, inherits = FALSE)) substitute(units, frame)
}

# The `name` and `value` of the variable that an argument names, if that holds finite numbers with
# no names or class. The argument is not evaluated, since the full readers need it as it was
# written.
bare_variable <- function(arg, frame) {
  quosure <- unclass(quoted_argument(arg, frame))
  name <- if (is.symbol(quosure[[2]])) as.character(quosure[[2]]) else ""
  value <- if (nzchar(name)) check_found(get0(name, environment(quosure)), arg)
  bare <- is.numeric(value) && length(attributes(value)) == is.matrix(value)
  if (bare && length(value) > 0 && all(is.finite(value))) list(name = name, value = value)
}

are_plain_samples <- function(input) {
  columns <- input$columns
  isTRUE(input$plain) && length(columns) == 2 && !is.matrix(columns$x) && !is.matrix(columns$y)
}

read_plain_samples <- function(input) {
  values <- as.double(c(input$columns$x, input$columns$y))
  shape <- list(dim = c(length(values), 1L), dimnames = list(NULL, input$names[["x"]]))
  list(
    responses = `attributes<-`(values, shape), rows = seq_along(values),
    group = stacked_groups(lengths(input$columns)), categories = sample_labels(input),
    n_missing = 0L, data_name = sample_names(input)
  )
}

# A 2 x 2 matrix of counts in which every row and column is used.
is_plain_table <- function(input) {
  x <- input$columns$x
  isTRUE(input$plain) && length(input$columns) == 1 && identical(dim(x), c(2L, 2L)) &&
    all(x >= 0 & x == round(x) & (x | x[c(2, 1, 4, 3)]) & (x | x[c(3, 4, 1, 2)]))
}

# Also gives the `codes`, `categories` and `sides` that would otherwise be worked out later.
read_plain_table <- function(input) {
  counts <- as.double(input$columns$x)
  used <- counts > 0
  name <- input$names[["x"]]
  codes <- cbind(c(1, 2, 1, 2), c(1, 1, 2, 2))[used, ]
  about <- list(levels = c("1", "2"), class = "factor", labelled = FALSE)
  variable <- function(column) `attributes<-`(as.integer(codes[, column]), about)
  categories <- `names<-`(list(about$levels, about$levels), c(name, name))
  list(
    variables = `names<-`(list(variable(1), variable(2)), c(name, name)), counts = counts[used],
    n = c(objects = sum(counts)), n_missing = 0, data_name = name, tabulated = TRUE,
    response = input$response, codes = codes,
    categories = `attr<-`(categories, "response", input$response),
    sides = list(groups = c("row 1", "row 2"), outcomes = c("column 1", "column 2"))
  )
}
