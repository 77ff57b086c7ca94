# Reads a model of many responses. Their matrix may be very large, so it is never copied: the model
# is read with a number for each row in its place.

# The model of read_model(), with the `values` of all the responses and the `objects`, which are
# their rows. `prepare` turns what the formula gives into a matrix, if it is not a plain one.
read_many <- function(formula, data, subset, na.action, labels, prepare) {
  fixed <- read_strata_term(formula, labels)
  fixed <- read_random_term(fixed$formula, fixed$labels)
  left <- rlang::new_quosure(formula[[2]], environment(formula) %||% globalenv())
  name <- label(left, "x")
  columns <- check_data(data)
  x <- evaluate_term(left, columns)
  input <- list(columns = list(x = x), names = c(x = name), formula = TRUE)
  if (!is.matrix(x) || ncol(x) <= 1000) doubt_data_columns(input, left, TRUE)
  values <- if (is.matrix(x) && is.double(x) && !is.object(x)) x else prepare(x, name)
  if (length(values) == 0) abort_flaw("NoData")
  check_orientation(x, name, fixed$formula, columns)
  gaps <- if (anyNA(values)) which(is.na(values), arr.ind = TRUE)[1, 1]
  check_missing(rlang::set_names(list(rep(TRUE, length(gaps))), name), gaps, na.action)
  # The draws follow this order, and so do not depend on that of the rows.
  ranking <- do.call(
    order, unname(asplit(values[, seq_len(min(ncol(values), 5)), drop = FALSE], 2))
  )
  places <- replace(order(ranking), empty_rows(values), NA)
  model <- read_model(
    fixed$formula, data, subset, na.action, fixed$labels, TRUE,
    response = rlang::set_names(places, object_names(x))
  )
  if (attr(model$terms, "intercept") == 0 || !is.null(attr(model$terms, "offset"))) {
    abort_input("This model needs an intercept, and can have no offset.")
  }
  model$data_name <- deparse1(formula)
  c(model, list(values = values, objects = ranking[model$responses[, 1]]))
}

empty_rows <- function(values) {
  Filter(function(row) all(is.na(values[row, ])), which(is.na(values[, 1])))
}

# Expression data often come with a row for each gene.
check_orientation <- function(x, name, formula, data) {
  terms <- as.list(attr(stats::terms(formula[-2], allowDotAsName = TRUE), "variables"))[-1]
  # read_model() reports a term that cannot be evaluated.
  value <- function(term) tryCatch(eval(term, data, environment(formula)), error = function(e) NULL)
  variables <- c(suppressWarnings(lapply(utils::head(terms, 1), value)), data)
  count <- count_rows(Find(function(x) is.atomic(x) && length(x) > 1, variables) %||% x)
  ids <- attr(data, "row_names")
  named <- !is.null(ids) && setequal(ids, colnames(x)) && !setequal(ids, rownames(x))
  if (length(dim(x)) == 2 && (named || nrow(x) != count && ncol(x) == count)) {
    abort_input(c(
      "{.arg {name}} needs a row for each of the {count} observations, but it has a column for
       each.",
      i = "If its rows are the responses, such as genes, write {.code t({name})}."
    ))
  }
}

# The place of the `term` to test; 0 if the model has none.
check_one_term <- function(term, model) {
  known <- attr(model$terms, "term.labels")
  if (is.null(check_found(term, "term")) && length(known) <= 1) {
    return(length(known))
  }
  chosen <- if (!is.null(term)) check_terms(term, model, "term")
  if (length(chosen) != 1) {
    abort_input("{.arg term} must name the one term to test: {listed(known, 'or', 20)}.")
  }
  chosen
}

# The pairs of columns that are neighbours, one pair after another; NULL for a line.
read_neighbours <- function(neighbours, names) {
  count <- length(names)
  if (is.null(check_found(neighbours, "neighbours"))) {
    return(NULL)
  }
  if (is.data.frame(neighbours)) neighbours <- as.matrix(neighbours)
  if (!is.matrix(neighbours)) {
    return(grid_neighbours(check_whole(neighbours, 1, count, single = FALSE), count))
  }
  pairs <- match(t(neighbours), if (is.character(neighbours)) names else seq_len(count))
  if (ncol(neighbours) != 2 || anyNA(pairs)) {
    abort_input(c(
      "A matrix of {.arg neighbours} needs two columns, with the numbers or names of responses.",
      i = "For an adjacency matrix {.code a}, give {.code which(a != 0, arr.ind = TRUE)}."
    ))
  }
  pairs
}

# Cells that share a face, with the first dimension running fastest, as in an array.
grid_neighbours <- function(sizes, count) {
  if (prod(sizes) != count) {
    abort_input(
      "{.arg neighbours} gives a grid of {prod(sizes)} cells, but there are {count} responses."
    )
  }
  cells <- seq_len(count)
  along <- function(size, step) {
    first <- cells[(cells - 1) %/% step %% size < size - 1]
    rbind(first, first + step)
  }
  as.integer(unlist(Map(along, sizes, cumprod(c(1, sizes))[seq_along(sizes)])))
}
