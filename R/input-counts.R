# Reads one set of counts, and the shares that they are to be tested against.

# Whether a call gives one variable or one set of counts, and not two variables.
is_one_way <- function(input, p) {
  columns <- Filter(Negate(is.null), input$columns)
  doubt_shares_as_variable(columns)
  shape <- dim(columns[[1]])
  single <- length(columns) == 1 && length(shape) < 2 && !is.list(columns[[1]])
  single || !is.null(p) || identical(names(columns), c("variable1", "counts"))
}

doubt_shares_as_variable <- function(columns) {
  y <- columns$y
  shares <- rlang::is_bare_double(y) && !anyNA(y) && all(y > 0 & y < 1) && abs(sum(y) - 1) < 0.01
  if (shares && is.numeric(columns$x)) {
    abort_input(c(
      "{.arg y} holds shares, not a second variable.", i = "To test them, name them {.arg p}."
    ))
  }
}

# Gives the `counts` of the `categories`, with `n`, `n_missing` and `data_name`.
read_one_way <- function(input) {
  columns <- Filter(Negate(is.null), input$columns)
  if (input$formula && identical(names(columns), c("x", "y"))) {
    input <- rename_roles(input, x = "counts", y = "variable1")
    columns <- input$columns[2:1]
  }
  x <- columns[[1]]
  name <- input$names[[names(columns)[[1]]]]
  check_one_way(columns, input$permutations)
  table <- if (!input$formula && is.numeric(x) && !inherits(x, "haven_labelled")) {
    counts_as_cells(x, name)
  } else {
    list(variables = list(as_labels(x, name)), counts = columns$counts)
  }
  names(table$variables) <- name
  design <- complete_rows(table, input)
  labels <- design$variables[[1]]
  doubt_labels(stats::na.omit(levels(labels)), name)
  counts <- tapply(design$counts %||% rep(1, length(labels)), labels, sum, default = 0)
  list(
    counts = as.double(counts), categories = rlang::set_names(list(levels(labels)), name),
    n = design$n, n_missing = design$n_missing, data_name = name
  )
}

check_one_way <- function(columns, permutations) {
  alone <- length(setdiff(names(columns), "counts")) == 1 && is.null(permutations)
  if (!alone || is.list(columns[[1]]) || sum(dim(columns[[1]]) > 1) > 1) {
    abort_input(c(
      "{.arg p} is for one set of counts or one variable, with no strata or permutations.",
      i = "To test two variables for independence, leave {.arg p} out."
    ))
  }
}

counts_as_cells <- function(x, name) {
  x <- drop(x)
  if (!is_counts(x) && is.null(names(x)) && looks_coded(cbind(x), 20)) {
    warn_pitman(c(
      "{.arg {name}} is read as {length(x)} counts, but it looks like a value for each object.",
      i = "For values, use {.code table(x)}. For counts, use {.code as.table(x)}."
    ), "pitman_warning_counts")
  }
  table_cells(structure(x, dim = length(x), dimnames = list(names(x))), name)
}

# The share of each of the `labels`. Whole numbers are a ratio, such as 9:3:3:1.
check_shares <- function(p, labels) {
  if (setequal(names(p), labels)) {
    p <- p[labels]
  } else if (!is.null(names(p)) && !all(is_number(labels))) {
    abort_input("The names of {.arg p} must be the categories {listed(labels)}.")
  }
  p <- check_numbers(p, "finite and not negative", function(p) is.finite(p) & p >= 0)
  if (length(p) != length(labels)) {
    abort_input(c(
      "{.arg p} needs a share for each of {length(labels)} categories, not {length(p)}.",
      i = "The categories are {listed(labels)}. Give a factor all its levels, used or not."
    ))
  }
  if (abs(sum(p) - 1) > 0.005 && !(all(p == round(p)) && sum(p) > 0)) {
    abort_input(c(
      "The shares in {.arg p} must add up to 1, not {format(sum(p))}.",
      i = "To rescale them, write {.code p = p / sum(p)}."
    ))
  }
  p
}
