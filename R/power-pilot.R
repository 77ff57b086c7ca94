# Reads a pilot study, and lays its errors out for studies of other sizes.

# The `errors`, as a matrix, with their `group` and `strata`, sorted so that the order of the rows
# is lost. Also gives the `shape` of the design, and the `estimate` that was taken from the data: a
# number in a simple shape, and otherwise a pattern.
read_pilot <- function(input, estimate = NULL, paired = FALSE) {
  design <- pilot_design(input, check_flag(paired))
  values <- check_finite(check_responses(design$responses))
  shape <- list(
    groups = nlevels(design$group), responses = ncol(values), labels = levels(design$group),
    names = colnames(values)
  )
  keys <- c(list(design$group, design$strata %||% design$group), unname(asplit(values, 2)))
  rows <- do.call(order, keys)
  pilot <- list(group = design$group[rows], strata = design$strata[rows], shape = shape)
  values <- unname(values)[rows, , drop = FALSE]
  if (has_wild_value(list(values = values))) warn_precision()
  if (is_simple(shape)) {
    first <- as.integer(pilot$group) == 1
    estimate <- estimate %||% pilot_difference(values, first, design)
    pilot$estimate <- check_number(estimate, "a finite number", is.finite)
    errors <- values - pilot$estimate * first
  } else {
    pilot$estimate <- pilot_pattern(values, pilot$group, estimate, shape)
    errors <- values - pilot$estimate[pilot$group, , drop = FALSE]
  }
  # Constant samples leave only the rounding of their difference.
  rounding <- 4 * .Machine$double.eps * max(abs(pilot$estimate))
  if (diff(range(errors)) <= rounding) errors[] <- errors[[1]]
  c(pilot, list(errors = errors))
}

# One sample, or the differences of pairs, are a single group.
pilot_design <- function(input, paired) {
  if (!input$formula && is_ranked_set(input$columns$x)) input <- by_rank(input, paired)
  input <- stack_list(input)
  pairs <- read_any_pairs(input, paired)
  if (is.null(pairs)) {
    return(read_samples(input))
  }
  list(responses = pairs$x - (pairs$y %||% 0), group = groups_of(nrow(pairs$x)))
}

pilot_difference <- function(values, first, design) {
  if (all(first)) {
    mean(values)
  } else if (is_proportional(design$group, design$strata)) {
    mean(values[first]) - mean(values[!first])
  } else {
    difference_in_means(design)
  }
}

pilot_pattern <- function(values, group, estimate, shape) {
  means <- unname(unit_means(values, group))
  if (is.null(check_found(estimate, "estimate"))) {
    if (shape$groups == 1) means else means - rep(means[shape$groups, ], each = shape$groups)
  } else if (isTRUE(all.equal(estimate, 0))) {
    0 * means
  } else {
    as_pattern(estimate, shape, "estimate")
  }
}

# The pilot's own effect, times each `change`.
observed_effects <- function(pilot, change = 1) {
  if (is_simple(pilot$shape)) {
    read_effects(change * pilot$estimate, pilot$shape)
  } else {
    list(effect_set(change, pilot$shape, pilot$estimate))
  }
}

# The `errors`, `groups` and `strata` of a study with these `sizes`, or else of the pilot itself.
pilot_study <- function(pilot, sizes = NULL) {
  if (is.null(sizes)) {
    errors <- function(count) cbind(c(pilot$errors))
    return(list(errors = errors, groups = pilot$group, strata = pilot$strata))
  }
  members <- split(seq_along(pilot$group), pilot$strata %||% 1)
  count <- length(members)
  if (any(sizes %% count != 0) || length(unique(lengths(members))) > 1) {
    abort_input(c(
      "Other sizes need strata of one size, and must be multiples of their number, {count}.",
      i = "For ranked sets, a size is the cycles times the ranks."
    ))
  }
  list(
    errors = recycled_errors(pilot$errors, members, sum(sizes) / count),
    groups = rep(groups_of(sizes / count), count),
    strata = if (count > 1) gl(count, sum(sizes) / count)
  )
}

# `size` rows from each set of `members`. The core shuffles them, so only the part of a copy at the
# end needs drawing here.
recycled_errors <- function(errors, members, size) {
  force(list(errors, members, size))
  recycled <- function(rows) {
    c(rep(rows, size %/% length(rows)), rows[sample.int(length(rows), size %% length(rows))])
  }
  column <- function(trial) c(errors[unlist(lapply(members, recycled), use.names = FALSE), ])
  function(count) matrix(unlist(lapply(seq_len(count), column)), ncol = count)
}
