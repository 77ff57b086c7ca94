# Reads the doses of ordered groups.

# The dose of each group of a `design`. `column` is the variable that it was read from.
read_doses <- function(design, column, doses = NULL) {
  name <- design$labels[["group"]]
  column <- plain_variable(column, name)
  first <- design$rows[match(levels(design$group), design$group)]
  if (is.null(check_found(doses, "doses"))) {
    return(places_on_scale(column, name)[first])
  }
  # A factor's doses may include those of the levels that nobody has.
  unused <- is.factor(column) && length(doses) == nlevels(column)
  labels <- if (unused) levels(column) else levels(design$group)
  if (!all(labels %in% names(doses))) places_on_scale(column, name)
  doses <- check_doses(doses, labels)
  if (unused) doses[as.integer(column)[first]] else doses
}

check_doses <- function(doses, labels) {
  if (all(labels %in% names(doses))) doses <- doses[labels]
  doses <- check_numbers(doses, "finite", is.finite)
  if (length(doses) != length(labels)) {
    abort_input(
      "{.arg doses} needs a number for each of {length(labels)} levels, {listed(labels)}, not
       {length(doses)}."
    )
  }
  doses
}

# The scores of a table's two variables. `doses` are those of the second, or of the first if only
# they fit, or else a list with those of both.
table_doses <- function(design, doses) {
  variables <- design$variables
  labels <- Map(as_labels, variables, names(variables))
  if (!is.list(check_found(doses, "doses"))) {
    fits <- length(doses) == vapply(labels, nlevels, 0L)
    usual <- if (design$tabulated || design$response == 1) 2 else 1
    side <- if (sum(fits) == 1) which(fits) else usual
    doses <- replace(list(NULL, NULL), side, list(doses))
  }
  if (length(doses) != 2) {
    abort_input("A list of {.arg doses} must have two elements: for the rows and the columns.")
  }
  scores <- function(variable, name, labels, doses) {
    stated <- !is.null(doses) && (design$tabulated || all(levels(labels) %in% names(doses)))
    places <- if (!stated) places_on_scale(variable, name, design$tabulated)
    if (is.null(doses)) places else check_doses(doses, levels(labels))[labels]
  }
  Map(scores, variables, names(variables), labels, doses)
}

# Turns a response of ordered categories, or of any two, into numbers. Two become 0 and 1, so that
# their mean is a share. `rising` then says in words what a higher number means.
with_ordered_response <- function(input) {
  x <- input$columns$x
  name <- input$names[["x"]]
  if (inherits(x, "pitman_bound") && length(x) == 2) {
    abort_input(c(
      "This test takes one response, but {.arg {name}} has two columns.",
      i = "For censored times, write {.code Surv(time, status)}.",
      i = "For counts with and without an event, use {.code perm_trend(cbind(yes, no) ~ dose)}."
    ))
  }
  input$rising <- paste(name, "rises")
  labels <- (is.factor(x) || is.character(x)) && is.null(dim(x))
  if (labels && (is.ordered(x) || !any(starts_as_number(unique(as.character(x)))))) {
    x <- plain_variable(x, name)
    places <- places_on_scale(x, name)
    input$rising <- paste(name, "tends toward", x[which.max(places)])
    two <- length(unique(stats::na.omit(places))) == 2
    input$columns$x <- if (two) places == max(places, na.rm = TRUE) else places
  }
  input
}

# prop.trend.test() takes the events and the totals, where this test takes responses and doses.
doubt_totals_as_doses <- function(input) {
  x <- input$columns$x
  dose <- input$columns$group
  short <- all(!input$formula, is.numeric(x), is.numeric(dose), length(x) <= 8)
  counts <- short && length(x) == length(dose) && could_be_counts(cbind(x, dose))
  if (counts && isTRUE(all(x <= dose, dose >= 5)) && is.unsorted(dose)) {
    warn_pitman(c(
      "{.arg {input$names[['group']]}} is read as the doses, but it looks like group sizes.",
      i = "For events out of totals, give the table {.code rbind(totals - events, events)}."
    ), "pitman_warning_counts")
  }
}

# Whether a test of trend was given a table, and not a response. Counts in a plain matrix could also
# be ranks or ratings in blocks, which an explicit `statistic` of "rank" stands for.
holds_counts <- function(input, statistic) {
  columns <- Filter(Negate(is.null), input$columns)
  x <- columns[[1]]
  if (any(c("counts", "variable1") %in% names(columns), is_counts(x), length(dim(x)) > 2)) {
    return(TRUE)
  }
  if (length(columns) > 1 || length(dim(x)) < 2) {
    return(FALSE)
  }
  is.data.frame(x) && !is.null(counts_column(x)) ||
    !identical(statistic, "rank") && seems_a_table(x, input$names[["x"]])
}

seems_a_table <- function(x, name) {
  numbers <- as_labelled_matrix(x)
  whole <- !is.null(numbers) && could_be_counts(numbers)
  table <- whole && (!is.data.frame(x) || nrow(x) == 2)
  if (table && nrow(x) > 6 && ncol(x) > 2) {
    warn_pitman(c(
      "{.arg {name}} is read as a table of counts, but it looks like a row for each block.",
      i = "For blocks, use {.fn as.data.frame}. For counts, use {.fn as.table}."
    ), "pitman_warning_counts")
  }
  table
}

# Puts a list of samples, or the columns of some blocks, in long form. Their order is that of the
# doses, unless their names are numbers.
in_dose_order <- function(input) {
  if (!is.null(input$columns$group)) {
    return(input)
  }
  if (length(dim(input$columns$x)) == 2 && !is_censored(input$columns$x)) {
    doubt_columns(input$columns$x, input$names[["x"]], TRUE)
    long <- lengthen_blocks(input, ranked = TRUE)
    input <- rename_roles(long, treatment = "group", block = "strata")
    input$names[["group"]] <- "column"
  }
  input <- stack_list(input, ranked = TRUE)
  group <- input$columns$group
  if (is.null(group)) {
    abort_input("{.arg dose} is needed: give each observation's dose, or {.code y ~ dose}.")
  }
  if (!all(is_number(levels(group)))) input$columns$group <- as.ordered(group)
  input
}
