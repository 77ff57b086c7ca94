# Reads the distance that a test is to use, and the objects between which it is taken.

distance_names <- c(
  euclidean = "Euclidean", manhattan = "Manhattan", bray = "Bray-Curtis", jaccard = "Jaccard",
  hellinger = "Hellinger"
)

check_distance <- function(distance) {
  hint <- "For any other, give a {.cls dist} object, as from {.fn dist} or {.fn vegan::vegdist}."
  check_choice(distance, names(distance_names), "distance", hint)
}

# The objects as the core takes them: `responses` with their `distance`, or some `rows` of given
# `distances`. All three come from `read`, and the data are called `name`.
objects_problem <- function(read, distance, name) {
  x <- read$distances
  if (is.null(x)) {
    check_finite(read$responses)
    if (!distance %in% c("euclidean", "manhattan")) check_abundances(read, distance, name)
    return(list(values = read$responses, distance = distance))
  }
  if (distance != "euclidean" && !identical(attr(x, "method"), distance)) {
    abort_computed("distance")
  }
  list(triangle = if (is.double(x)) x else as.double(x), size = attr(x, "Size"), rows = read$rows)
}

abort_computed <- function(arg) {
  abort_input(c(
    "{.arg {arg}} cannot apply to distances that are already computed.",
    i = "Leave it out, or give the responses in place of the {.cls dist} object."
  ))
}

check_abundances <- function(read, distance, name) {
  values <- read$responses
  if (min(values) < 0) {
    at <- which(values < 0, arr.ind = TRUE)[1, ]
    abort_input(c(
      "The {distance_names[[distance]]} distance is for abundances, but {.field {column}} has
       {values[rbind(at)]} in row {read$rows[[at[[1]]]]}.",
      i = "Use untransformed values, or {.code distance = \"euclidean\"}."
    ), column = colnames(values)[[at[[2]]]])
  }
  empty <- read$rows[rowSums(values) == 0]
  if (length(empty) > 0) {
    abort_input(c(
      "The {distance_names[[distance]]} distance needs something in every row, but {.arg {name}}
       is all 0 in {cli::qty(length(empty))}row{?s} {listed(empty)}.",
      i = "Leave such rows out with {.arg subset}, or add a dummy species that every row has."
    ))
  }
}

# For a title. A `dist` object may say how it was made.
describe_distance <- function(distances, distance) {
  method <- if (is.null(distances)) distance else attr(distances, "method")
  known <- rlang::is_string(method)
  name <- if (known && method %in% names(distance_names)) distance_names[[method]] else method
  paste(c(if (!is.null(distances)) "given", if (known) name, "distances"), collapse = " ")
}

# Species data that meet the default distance, which in vegan is another.
abundance_caution <- function(responses) {
  sparse <- NCOL(responses) >= 5 && min(responses) == 0 && mean(responses == 0) > 0.3
  if (sparse) {
    paste(
      "These look like abundances, but the distance is Euclidean, by which sites that share no",
      "species can be close. Use distance = \"bray\", as vegan does, or name \"euclidean\"."
    )
  }
}

# A design of groups, with its `objects`, the name of their `measure`, and any `cautions` about a
# distance that was taken `by_default`.
read_distance_groups <- function(input, distance, by_default) {
  force(by_default)
  distance <- check_distance(distance)
  design <- read_groups(input)
  doubt_responses(input)
  c(design, list(
    objects = objects_problem(design, distance, input$names[["x"]]),
    measure = describe_distance(design$distances, distance),
    cautions = if (by_default) abundance_caution(design$responses)
  ))
}

# Reads several descriptions of the same objects, each of which is responses or distances. Gives
# those as `sides`, with the `strata`, any `permutations` and the counts of rows.
read_sides <- function(input, roles) {
  read <- function(role) {
    columns <- c(list(x = input$columns[[role]]), input$columns["strata"])
    names <- c(x = input$names[[role]], input$names[names(input$names) == "strata"])
    read_rows(replace(input, c("columns", "names"), list(columns, names)))
  }
  check_lengths(vapply(input$columns[roles], count_rows, 0), input$names[roles])
  tables <- warning_once(lapply(roles, read))
  keep <- !Reduce(`|`, lapply(tables, `[[`, "incomplete"))
  sides <- warning_once(lapply(tables, keep_rows, keep, input$names))
  if (sum(keep) < 3) abort_flaw("FewObjects")
  strata <- sides[[1]]$labels$strata
  rows <- c(used = sum(keep), missing = sum(!keep))
  list(
    sides = sides, strata = strata, n = c(objects = sum(keep)), n_missing = sum(!keep),
    permutations = read_permutations(input$permutations, rows, strata)
  )
}
