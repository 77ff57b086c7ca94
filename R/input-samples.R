# Reads two samples, or pairs, from `x` and `y` or from a formula.

capture_samples <- function(frame = parent.frame()) {
  args <- c("x", "y", if (exists("strata", frame, inherits = FALSE)) "strata")
  input <- capture_unmatched(c("x", "group", "strata"), args, frame)
  # Two samples are matched by name only if they turn out to be pairs.
  if (input$formula) match_rows(input) else input
}

is_one_sample <- function(input) {
  is.null(input$columns$y) && is.null(input$columns$group)
}

sample_names <- function(input) {
  paste(input$names[c("x", if (!is_one_sample(input)) "y")], collapse = " and ")
}

# Expressions that are long, or the same, make poor labels.
sample_labels <- function(input) {
  labels <- as.vector(input$names[c("x", if (!is_one_sample(input)) "y")])
  usable <- !identical(labels[1], labels[2]) && all(nchar(labels, "bytes") <= 24)
  list(sample = if (usable) labels else c("x", "y")[seq_along(labels)])
}

read_two_samples <- function(input, ranked = FALSE) {
  if (are_plain_samples(input)) {
    return(read_plain_samples(input))
  }
  if (is_one_sample(input)) {
    abort_input(c(
      "A second sample is needed: give {.arg y}, or write {.code y ~ group}.",
      i = "For one sample, use {.fn perm_paired}, {.fn perm_wilcoxon} or {.fn perm_sign}."
    ))
  }
  design <- read_groups(if (input$formula) input else stack_samples(input, ranked), ranked = ranked)
  if (!input$formula) {
    design$data_name <- paste0(sample_names(input), design$scheme_name)
    design$categories <- sample_labels(input)
  }
  check_two_levels(design$group, input$names[["group"]], "perm_anova")
  if (!ranked) check_finite(design$responses)
  design
}

# Two samples in `x` and `y`, or any number of groups.
read_samples <- function(input, ranked = FALSE) {
  if (is.null(input$columns$group)) {
    return(read_two_samples(input, ranked))
  }
  design <- read_groups(input, ranked = ranked)
  if (!ranked) check_finite(design$responses)
  design
}

check_two_levels <- function(group, name, instead) {
  if (nlevels(group) > 2) {
    abort_input(c(
      "{.arg {name}} must have two levels, not {nlevels(group)}: {listed(levels(group))}.",
      i = "Choose two with {.arg subset}, or use {.fn {instead}} or {.fn perm_pairwise}."
    ))
  }
}

# Puts `x` above `y`, as a formula would have them.
stack_samples <- function(input, ranked) {
  if (!is.null(input$rows)) {
    abort_input(c("{.arg subset} needs a formula here.", i = "Subset {.arg x} and {.arg y} first."))
  }
  samples <- on_one_scale(input, ranked)
  for (sample in names(samples)) {
    incomplete <- rowSums(is.na(samples[[sample]])) > 0
    name <- input$names[[sample]]
    check_missing(rlang::set_names(list(incomplete), name), seq_along(incomplete), input$na.action)
    if (all(incomplete)) abort_input("{.arg {name}} must have at least one complete observation.")
  }
  stacked <- function(role) {
    labels <- input$columns[[role]]
    in_two <- is.list(labels) && !is.object(labels) && length(labels) == 2
    if (in_two) unlist(lapply(labels, as_labels, role, FALSE)) else labels
  }
  group <- stacked_groups(vapply(samples, nrow, 0L))
  input$columns <- list(
    x = rbind(samples$x, samples$y), group = group, strata = stacked("strata"),
    units = stacked("units")
  )
  input$names[c("x", "group")] <- c("c(x, y)", "sample")
  input
}

stacked_groups <- function(sizes) {
  `attributes<-`(rep.int(1:2, sizes), list(levels = c("x", "y"), class = "factor"))
}

# `x` and `y` as matrices whose columns mean the same.
on_one_scale <- function(input, ranked) {
  samples <- input$columns[c("x", "y")]
  names <- input$names[c("x", "y")]
  if (is.factor(samples$y) && !is.factor(samples$x)) {
    abort_input(c(
      "{.arg {names[[2]]}} must be a second sample of numbers, but it is a factor.",
      i = "If it holds the groups, write {.code {names[[1]]} ~ {names[[2]]}}."
    ))
  }
  if (ranked && is.ordered(samples$x)) check_shared_scale(rlang::set_names(samples, names))
  samples <- samples_in_one_unit(samples, names)
  match_columns(Map(as_responses, samples, names, ranked = ranked), names)
}

# Data frames are converted column by column.
samples_in_one_unit <- function(samples, names) {
  if (!all(vapply(samples, is.data.frame, NA))) {
    return(in_one_unit(samples, names))
  }
  x <- as.list(samples$x)
  y <- as.list(samples$y)
  places <- places_of(base::names(x), base::names(y)) %||% seq_along(y)
  for (at in seq_len(min(length(x), length(y)))) {
    both <- in_one_unit(list(x[[at]], y[[places[[at]]]]), paste0(names, "$", base::names(x)[[at]]))
    x[[at]] <- both[[1]]
    y[[places[[at]]]] <- both[[2]]
  }
  list(x = structure(x, class = "pitman_bound"), y = structure(y, class = "pitman_bound"))
}

match_columns <- function(samples, names) {
  columns <- lapply(samples, colnames)
  if (length(columns$x) != length(columns$y)) {
    abort_input("{.arg {names}} must have the same columns, but have {lengths(columns)}.")
  }
  if (!anyDuplicated(columns$x) && setequal(columns$x, columns$y)) {
    samples$y <- samples$y[, columns$x, drop = FALSE]
  }
  lapply(samples, `rownames<-`, NULL)
}

# Gives the matrices `x` and `y`, the latter NULL for one sample. `ranked` allows infinite values,
# and `ordinal` ordered factors.
read_pairs <- function(input, ranked = FALSE, ordinal = FALSE) {
  check_no_scheme(input)
  read <- if (is.null(input$columns$group)) pairs_by_row else pairs_by_label
  pairs <- read(input, ordinal)
  if (!ranked) lapply(pairs[c("x", "y")], check_finite)
  pairs$n <- rlang::set_names(nrow(pairs$x), if (is.null(pairs$y)) "values" else "pairs")
  pairs
}

# The same if the data are `paired` or are one sample, and otherwise NULL.
read_any_pairs <- function(input, paired) {
  pairs <- if (paired || is_one_sample(input)) read_pairs(input)
  if (paired && is.null(pairs$y)) abort_input("{.arg y} is needed for a paired test.")
  pairs
}

pairs_by_label <- function(input, ordinal) {
  if (is.null(input$columns$strata)) {
    abort_input(c(
      "Pairs are matched by a label, never by the order of the rows.",
      i = "Write {.code y ~ time | subject}, or give {.arg x} and {.arg y}."
    ))
  }
  input <- rename_roles(input, group = "treatment", strata = "block")
  design <- read_blocks(input, ranked = ordinal, least = 1)
  check_two_levels(design$group, input$names[["treatment"]], "perm_mrbp")
  rows <- matrix(order(design$group, design$strata), ncol = 2)
  list(
    x = design$responses[rows[, 1], , drop = FALSE],
    y = design$responses[rows[, 2], , drop = FALSE],
    categories = design$categories,
    n_missing = design$blocks_dropped,
    data_name = design$data_name
  )
}

pairs_by_row <- function(input, ordinal) {
  if (!is.null(input$columns$strata)) {
    abort_input("{.arg strata} does not apply to one sample or to pairs.")
  }
  input <- match_rows(input)
  name <- sample_names(input)
  if (inherits(input$columns$x, "Pair")) {
    both <- unclass(input$columns$x)
    if (is.matrix(both)) both <- list(both[, 1], both[, 2])
    input$columns <- list(x = both[[1]], y = both[[2]])
    input$names[c("x", "y")] <- if (length(names(both)) == 2) names(both) else c("first", "second")
  }
  samples <- if (is_one_sample(input)) {
    list(x = as_responses(input$columns$x, name))
  } else {
    on_one_scale(input, ordinal)
  }
  names <- input$names[names(samples)]
  check_lengths(vapply(samples, nrow, 0L), names)
  rows <- subset_rows(input$rows, nrow(samples$x))
  missing <- lapply(samples, function(values) rowSums(is.na(values))[rows] > 0)
  complete <- rows[!incomplete_rows(rlang::set_names(missing, names), rows, input)]
  if (length(complete) == 0) abort_input("There is no complete observation in {.arg {names}}.")
  samples <- lapply(samples, function(values) values[complete, , drop = FALSE])
  list(
    x = samples$x, y = samples$y, categories = sample_labels(input),
    n_missing = length(rows) - length(complete), data_name = name
  )
}
