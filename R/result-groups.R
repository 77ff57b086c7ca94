# What a test is about, for each of its groups. It is worked out from the recipe, when asked for.

# A data frame with each `group`, its `n`, and the figures that suit the test.
# Where whole units were moved, the figures are those of the units' means.
describe_groups <- function(test) {
  shown <- test$recipe$shown
  if (!is.null(shown)) test$recipe$problem[names(shown)] <- shown
  if (!is.null(test$recipe$problem$events)) {
    return(describe_lifetimes(test))
  }
  if (is.null(test$recipe$problem$units %||% test$recipe$scheme$units)) {
    return(describe_objects(test))
  }
  test$recipe$problem <- problem_by_unit(test$recipe$problem)
  cbind(replace(describe_objects(test), "n", list(unname(test$n))), units = unname(test$n_units))
}

# A report whose groups are to be described by the design's responses, if the core was given other
# `values`, and by any other fields in `...`.
showing <- function(report, design, values, ...) {
  shown <- list(values = if (!identical(values, design$responses)) design$responses, ...)
  if (any(lengths(shown) > 0)) report$recipe$shown <- shown[lengths(shown) > 0]
  report
}

describe_objects <- function(test) {
  task <- test$recipe$task %||% "none"
  problem <- test$recipe$problem
  labels <- test$categories[[1]]
  groups <- data.frame(group = names(test$n), n = unname(test$n))
  if (names(test$statistic) == "delta" || task == "anosim") {
    if (length(test[["xi"]]) == nrow(groups)) groups$xi <- unname(test[["xi"]])
    groups
  } else if (task == "mcnemar") {
    events <- c(sum(problem$counts[2, ]), sum(problem$counts[, 2]))
    n <- sum(problem$counts)
    data.frame(group = labels %||% c("first", "second"), n, proportion = events / n, events)
  } else if (task == "goodness") {
    expected <- sum(problem$counts) * problem$p / sum(problem$p)
    data.frame(group = labels, n = problem$counts, expected)
  } else if (task %in% table_tasks) {
    describe_variables(task, problem, test$categories)
  } else if (!is.null(problem[["x"]])) {
    describe_pairs(problem, labels, figures_for(task, problem, test))
  } else if (is.factor(problem$groups) && is.null(test[["log_likelihood"]])) {
    rows <- split(seq_along(problem$groups), problem$groups)
    samples <- lapply(rows, function(rows) problem$values[rows, , drop = FALSE])
    describe_samples(samples, labels %||% groups$group, figures_for(task, problem, test))
  } else {
    groups
  }
}

# The events in each group, and the Kaplan-Meier median: NA if over half outlive the last of them.
describe_lifetimes <- function(test) {
  problem <- test$recipe$problem
  of_group <- function(rows) {
    rows <- rows[order(problem$values[rows], -problem$events[rows])]
    surviving <- cumprod(1 - problem$events[rows] / rev(seq_along(rows)))
    # If the curve rests at a half, the median is the middle of that stretch.
    below <- function(share) problem$values[rows][match(TRUE, surviving < share)]
    ends <- c(below(0.5 + 1e-9), below(0.5 - 1e-9))
    c(events = sum(problem$events[rows]), median_time = mean(ends, na.rm = !is.na(ends[[1]])))
  }
  members <- unname(split(seq_along(problem$groups), problem$groups))
  figures <- t(vapply(members, of_group, double(2)))
  groups <- data.frame(group = test$categories[[1]], n = unname(test$n), figures)
  groups$units <- unname(test$n_units)
  groups
}

# A function that gives the figures of one sample. The first is the one that print() shows.
figures_for <- function(task, problem, test) {
  moments <- function(x) c(mean = mean(x), sd = stats::sd(x))
  quartiles <- function(x) {
    rlang::set_names(stats::quantile(x, c(2, 1, 3) / 4, na.rm = TRUE), c("median", "q1", "q3"))
  }
  if (identical(names(test$null.value), "ratio of spreads")) {
    return(function(x) c(iqr = stats::IQR(x), sd = stats::sd(x), median = stats::median(x)))
  }
  switch(problem[["location"]] %||% problem[["measure"]] %||% problem[["trend"]] %||% task,
    trimmed = function(x) c(trimmed_mean = mean(x, problem$trim), quartiles(x)),
    cochran = function(x) c(proportion = mean(x), events = sum(x)),
    median = , dominance = , ranks = , paired_ranks = , smirnov = , kruskal = , friedman = ,
    spearman = , scored = , gaps = , quade = , jonckheere = , page = ,
    footrule = , kendall = , ordinal = , kappa = quartiles,
    moments
  )
}

# `samples` are matrices. The figures of several responses carry their names.
describe_samples <- function(samples, labels, figures) {
  of_sample <- function(values) {
    each <- lapply(seq_len(ncol(values)), function(column) figures(values[, column]))
    if (length(each) > 1) names(each) <- make.unique(colnames(values) %||% character(ncol(values)))
    unlist(each)
  }
  figures <- do.call(rbind, lapply(unname(samples), of_sample))
  data.frame(group = labels, n = vapply(unname(samples), nrow, 0L), figures, check.names = FALSE)
}

describe_pairs <- function(problem, labels, figures) {
  if (is.null(problem$y)) {
    return(describe_samples(list(problem$x), labels %||% "values", figures))
  }
  # Infinite values that cancel tie, as they do in the test.
  differences <- replace(problem$x - problem$y, problem$x == problem$y, 0)
  labels <- c(labels %||% c("first", "second"), "difference")
  describe_samples(list(problem$x, problem$y, differences), labels, figures)
}

# Measurements are described one by one, and categories by their shares.
describe_variables <- function(task, problem, categories) {
  values <- problem$values
  counts <- problem$counts %||% rep(1, nrow(values))
  columns <- lapply(seq_len(ncol(values)), function(column) values[, column])
  codes <- lapply(columns, function(column) sort(unique(column)))
  categories <- categories %||% rlang::set_names(lapply(codes, as.character), rep("", ncol(values)))
  names <- names(categories)
  if (anyDuplicated(names)) names <- paste("variable", seq_along(codes))
  fine_scale <- task %in% c("ordinal", "kappa") && any(lengths(codes) > 7)
  measured <- fine_scale || !is.null(problem[["measure"]])
  if (measured && is.null(problem$counts)) {
    describe_samples(lapply(columns, cbind), names, figures_for(task, problem, NULL))
  } else if (any(lengths(codes) > most_categories)) {
    data.frame(group = "objects", n = sum(counts))
  } else if (task %in% c("kappa", symmetry_tasks)) {
    all <- sort(unique(unlist(codes)))
    cells <- cross_counts(c(col(values)), match(values, all), rep(counts, ncol(values)))
    describe_shares(cells, names, unlist(categories)[match(all, unlist(codes))])
  } else {
    response <- attr(categories, "response") %||% 2
    places <- Map(match, columns, codes)
    sides <- table_sides(categories)
    cells <- cross_counts(places[[3 - response]], places[[response]], counts)
    describe_shares(cells, sides$groups, sides$outcomes)
  }
}

cross_counts <- function(rows, columns, counts) {
  unname(tapply(counts, list(rows, columns), sum, default = 0))
}

describe_shares <- function(cells, groups, outcomes) {
  shares <- `colnames<-`(cells / rowSums(cells), paste0("share_", outcomes))
  data.frame(group = groups, n = rowSums(cells), shares, check.names = FALSE)
}

# Figures for whole groups can mislead beside a test that compares within strata.
pools_unlike_strata <- function(test) {
  problem <- problem_by_unit(test$recipe$problem)
  if (isTRUE(test$recipe$task %in% table_tasks) && !is.null(problem$strata)) {
    groups <- problem$values[, 3 - (attr(test$categories, "response") %||% 2)]
    counts <- problem$counts %||% rep(1, length(groups))
    cells <- cross_counts(groups, problem$strata, counts)
    return(any(cells * sum(cells) != outer(rowSums(cells), colSums(cells))))
  }
  is.factor(problem$groups) && !is_proportional(problem$groups, problem$strata)
}
