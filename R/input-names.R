# The one reader of names. Columns that name the same objects in another order are matched by name.

# Automatic row names, which are whole numbers, are not names.
object_names <- function(x) {
  names <- if (inherits(x, c("pitman_bound", "pitman_crossed"))) {
    attr(x, "ids")
  } else if (inherits(x, "dist")) {
    attr(x, "Labels")
  } else if (is.data.frame(x)) {
    .row_names_info(x, 0L)
  } else if (is.atomic(x)) {
    if (is.null(dim(x))) names(x) else rownames(x)
  }
  if (is.character(names)) names
}

# The names of the objects in a column. One that was taken from a data frame has its row names.
column_names <- function(column, quosure, data) {
  object_names(column) %||%
    frame_names(rlang::quo_get_expr(quosure), data, rlang::quo_get_env(quosure))
}

frame_names <- function(expression, data, env) {
  if (!is.call(expression)) {
    in_data <- is.symbol(expression) && as.character(expression) %in% names(data)
    if (in_data) attr(data, "row_names")
  } else if (takes_whole_column(expression)) {
    frame <- find_variable(as.character(expression[[2]]), data, env)
    if (is.data.frame(frame)) object_names(frame)
  } else if (!rlang::is_call(expression, c("$", "[[", "[", reordering))) {
    # A function is taken to work row by row, unless it is known to move rows.
    Find(Negate(is.null), lapply(as.list(expression)[-1], frame_names, data, env))
  }
}

# As `d$y`, `d[["y"]]` and `d[, "y"]` do.
takes_whole_column <- function(call) {
  all_rows <- rlang::is_call(call, "[") && length(call) > 3 && rlang::is_missing(call[[3]])
  (all_rows || rlang::is_call(call, c("$", "[["))) && is.symbol(call[[2]])
}

reordering <- c(
  "c", "rep", "rev", "sort", "order", "sample", "match", "head", "tail", "unique", "tapply",
  "split", "setNames", "structure", "unname", "function"
)

# Where each of the `wanted` names is among the `names`; NULL unless they are one set in two orders.
places_of <- function(wanted, names) {
  if (length(wanted) == length(names) && !identical(wanted, names)) {
    places <- match(wanted, names)
    if (!anyNA(places) && !anyDuplicated(places)) places
  }
}

# Puts the `columns` of the `input` in the order of the `reference`, and its `rows` with them.
# `ids` holds the names of each column's objects, by role, and those of `subset` and of `data`.
match_rows <- function(input, reference = NULL) {
  if (length(input$ids) == 0) {
    return(input)
  }
  ids <- Filter(Negate(is.null), input$ids[names(input$columns)])
  if (length(ids) == 0) {
    return(input)
  }
  leader <- if (is.null(reference)) input$names[[names(ids)[[1]]]] else "data"
  reference <- reference %||% ids[[1]]
  places <- Filter(Negate(is.null), lapply(ids, places_of, wanted = reference))
  places <- places[vapply(input$columns[names(places)], count_rows, 0) == length(reference)]
  if (length(places) > 0) {
    input$columns[names(places)] <- Map(take_rows, input$columns[names(places)], places)
    input$ids[names(places)] <- list(reference)
    warn_matched(c(leader, input$names[[names(places)[[1]]]]))
  }
  for (part in c("rows", "total")) {
    own <- if (part == "rows") input$ids$subset %||% input$ids$data else input$ids$data
    places <- places_of(reference, own)
    if (!is.null(places) && !is.null(input[[part]])) {
      input[[part]] <- sort(match(subset_rows(input[[part]], length(places)), places))
    }
  }
  input$ids[c("subset", "data")] <- list(reference)
  input
}

warn_matched <- function(both) {
  warn_pitman(c(
    "{.arg {both}} have the same names in different orders, so they are matched by name.",
    i = "Put them in one order to silence this, or remove the names to match them by position."
  ), "pitman_warning_names")
}

count_rows <- function(x) {
  if (inherits(x, c("pitman_bound", "pitman_crossed"))) {
    count_rows(x[[1]])
  } else if (inherits(x, "dist")) {
    attr(x, "Size") %||% 0
  } else {
    NROW(x)
  }
}

take_rows <- function(x, rows) {
  if (inherits(x, c("pitman_bound", "pitman_crossed"))) {
    structure(lapply(x, take_rows, rows), class = class(x))
  } else if (inherits(x, "dist")) {
    stats::as.dist(as.matrix(x)[rows, rows])
  } else if (inherits(x, c("haven_labelled", "integer64"))) {
    `attributes<-`(unclass(x)[rows], attributes(unname(x)))
  } else if (length(dim(x)) == 2) {
    x[rows, , drop = FALSE]
  } else {
    x[rows]
  }
}

# An argument with a value for each of some `labels`, such as `mu`, in their order.
in_order_of <- function(values, labels, arg = deparse(substitute(values))) {
  places <- if (is.atomic(values)) places_of(labels, names(values))
  if (!is.null(places)) warn_matched(c("the data", arg))
  if (is.null(places)) values else values[places]
}
