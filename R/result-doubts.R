# Warnings about a result that is counted rightly, but does not answer the user's question.

doubt_result <- function(result, report) {
  recipe <- report$recipe
  if (isTRUE(report$blurred) || !resists_wild_values(recipe) && has_wild_value(recipe$problem)) {
    warn_precision()
  }
  if (!is.null(result$conf.int)) doubt_interval(recipe)
  if (result$p.value >= 0.5) doubt_test(result, recipe)
  if (isTRUE(recipe$task %in% c("mrpp", "deviance")) && result$log_arrangements > 0) {
    doubt_pooling(recipe$problem)
  }
}

warn_precision <- function() {
  warn_pitman(c(
    "The data hold a value so large, beside the spread of the others, that rounding error may have
     changed the result.",
    i = "If it is a code for a missing value, make it {.code NA}.",
    i = "Otherwise round the data to the digits that matter, subtract a baseline, or use ranks."
  ), "pitman_warning_precision")
}

# These tests are exact whatever the values, or else the core reports that they are blurred.
resists_wild_values <- function(recipe) {
  problem <- recipe$problem
  switch(recipe$task %||% "none",
    location = problem$location != "studentized",
    mrpp = NCOL(problem$values) == 1 && is.null(problem$triangle) && problem$v == 1,
    term = problem$fit == "lad" && ncol(problem$values) == 1,
    cor = problem$measure != "pearson",
    kappa = !isTRUE(problem$weights[[1]] %in% c("linear", "quadratic")),
    ranks = , paired_ranks = , paired_delta = , scored = uses_ranks(problem$scores),
    mantel = problem$association == "spearman",
    trend = , table_trend = problem$trend != "linear",
    anosim = , none = , paired_mean = , smirnov = , dominance = , kruskal = , friedman = , gaps = ,
    cochran = , logrank = , goodness = , mcnemar = TRUE,
    recipe$task %in% table_tasks
  )
}

has_wild_value <- function(problem) {
  if (is.list(problem$moved)) {
    return(any(vapply(problem[c("moved", "fixed")], has_wild_value, NA)))
  }
  values <- problem$values %||% if (!is.null(problem[["x"]])) rbind(problem$x, problem$y)
  if (is.null(values)) {
    return(is_wild(problem$triangle))
  }
  for (column in seq_len(ncol(values))) {
    if (is_wild(values[, column])) {
      return(TRUE)
    }
  }
  FALSE
}

# Whether some value lies a billion times as far from the median as most do. A sample of the values
# is enough to tell what most do.
is_wild <- function(values) {
  some <- values[thinned(length(values), 500)]
  some <- sort.int(some)
  middle <- some[ceiling(length(some) / 2)]
  distances <- sort.int(abs(some - middle))
  distances <- distances[distances > 1e-9 * abs(middle)]
  ends <- c(min(values, middle, na.rm = TRUE), max(values, middle, na.rm = TRUE))
  farthest <- max(abs(ends - middle))
  length(distances) > 2 && farthest > 1e9 * distances[[ceiling(length(distances) / 2)]]
}

# Warns of an interval for a binary outcome. It assumes that every value is shifted by the same
# amount, which is impossible for zeros and ones.
doubt_interval <- function(recipe) {
  if (isTRUE(recipe$task %in% c("dominance", table_tasks))) {
    return(invisible())
  }
  problem <- problem_by_unit(recipe$problem)
  values <- problem$values %||% c(problem$x, problem$y)
  kinds <- unique(as.vector(values))
  if (all(kinds %in% 0:1) || length(kinds) == 2 && length(values) >= 10) {
    warn_pitman(c(
      "The response has only two possible values, so an interval for a shift can be far too short.",
      i = "For the test, use {.fn perm_fisher}, or {.fn perm_mcnemar} with pairs.",
      i = "For an interval of a difference in proportions, use {.fn perm_fourfold}."
    ), "pitman_warning_interval")
  }
}

doubt_test <- function(result, recipe) {
  cause <- why_untestable(result, recipe$task %||% "none", recipe$problem)
  if (!is.null(cause)) {
    warn_pitman(c(
      "There is nothing to test: every arrangement gives the same statistic, so P says nothing.",
      x = cause[[1]], i = cause[[2]]
    ), "pitman_warning_untested")
  }
}

symmetry_tasks <- c("bowker", "stuart_maxwell")

table_tasks <- c(
  "fisher", "chisq", "gk_tau", "fourfold", "rand", "cor", "ordinal", "kappa", "table_trend",
  "common_odds", "association", "homogeneity", symmetry_tasks
)

# The cause and its remedy, or NULL.
why_untestable <- function(result, task, problem) {
  check_data <- "Check that these are the right columns, and the rows that {.arg subset} leaves."
  single <- isTRUE(result$log_arrangements == 0)
  if (task %in% c("mcnemar", symmetry_tasks) || !is.null(problem[["x"]])) {
    if (single || is_at_mu(problem)) {
      c("No pair differs, or no value differs from {.arg mu}.", check_data)
    }
  } else if (task %in% table_tasks) {
    why_no_table(result, task, problem)
  } else if (single) {
    c(
      "Each stratum holds only one group, so no label can move.",
      "If whole subjects or clusters were assigned to groups, give them as {.arg units}, not as
       strata."
    )
  } else if (task %in% c("permanova", "mantel")) {
    why_no_distances(result, check_data)
  } else if (task != "none") {
    why_constant(result, problem, check_data)
  }
}

is_at_mu <- function(problem) {
  !is.null(problem[["x"]]) && isTRUE(all(t(problem$x - problem$y %||% 0) == problem$mu))
}

why_no_distances <- function(result, remedy) {
  if (is.na(result$estimate)) {
    c("The distances do not vary, or do so only as those that they are adjusted for.", remedy)
  }
}

why_no_table <- function(result, task, problem) {
  used <- categories_used(problem)
  if (sum(used > 1) < 2) {
    c(
      "The table has only one row or column with counts, or a variable has only one value.",
      "To compare one set of counts with given shares, use {.code perm_chisq(x, p = )}."
    )
  } else if (!is.null(problem$strata) && !varies_within_strata(problem)) {
    c(
      "No stratum has two rows and two columns with counts.",
      "If whole subjects or clusters were assigned to groups, they are not strata."
    )
  } else if (task %in% c("chisq", "fisher", "gk_tau", "rand") && any(used == result$n & used > 2)) {
    c(
      "Every object has a category of its own in one of the variables.",
      "For measurements, use {.fn perm_cor} or {.fn perm_kruskal}."
    )
  }
}

varies_within_strata <- function(problem) {
  strata <- as.integer(problem$strata)
  differs <- problem$values != problem$values[match(strata, strata), , drop = FALSE]
  any(rowSums(rowsum(differs + 0, strata) > 0) == 2)
}

# Delta cannot vary if the observed value is both the largest and the mean.
has_constant_delta <- function(result) {
  result$p.value == 1 && isTRUE(abs(result$agreement) < 1e-12)
}

why_constant <- function(result, problem, remedy) {
  values <- problem$values
  strata <- problem$strata %||% rep(1, NROW(values))
  if (!is.null(problem$events) && !any(problem$events == 1)) {
    c("Every time is censored.", "Check that the status is 1 or {.code TRUE} for an event.")
  } else if (!is.null(values) && all(values == values[match(strata, strata), ])) {
    within <- if (!is.null(problem$strata)) " within any stratum or block"
    c(paste0("The response does not vary", within, "."), remedy)
  } else if (isFALSE(problem$align) && has_constant_delta(result)) {
    c(
      "The values of one block are all above those of the next, or do not vary.",
      "To compare treatments in blocks at different levels, use {.code align = TRUE}."
    )
  }
}

# Whether every stratum holds the groups in the same proportions.
is_proportional <- function(groups, strata) {
  if (is.null(strata)) {
    return(TRUE)
  }
  groups <- as.integer(groups)
  strata <- as.integer(strata)
  cells <- as.double(strata) * max(groups) + groups
  cells <- match(cells, cells)
  sizes <- function(labels) as.double(tabulate(labels)[labels])
  all(sizes(cells) * length(cells) == sizes(groups) * sizes(strata))
}

# These statistics pool the strata. That misleads if the strata alone set the groups' means further
# apart than about two standard errors.
doubt_pooling <- function(problem) {
  if (is_proportional(problem$groups, problem$strata)) {
    return(invisible())
  }
  # Distances are judged by those to the first object.
  from_first <- function() c(0, problem$triangle[seq_len(problem$size - 1)])[problem$rows]
  values <- problem$values %||% cbind(from_first())
  values <- values / max(abs(values), .Machine$double.xmin, na.rm = TRUE)
  means <- function(values, labels) {
    labels <- as.integer(labels)
    (rowsum(values, labels) / tabulate(labels))[labels, , drop = FALSE]
  }
  levels <- means(values, problem$strata)
  apart <- scale(means(levels, problem$groups), scale = FALSE)
  between <- sum(apart^2) / (nlevels(problem$groups) - 1)
  within <- sum((values - levels)^2) / (nrow(values) - nlevels(problem$strata))
  if (isTRUE(between > 4 * within)) {
    warn_pitman(c(
      "The strata differ in level and hold the groups in different proportions. This statistic pools
       them, so it can miss a difference that every stratum shows.",
      i = "Subtract each stratum's median from its values first, or use {.fn perm_location},
           {.fn perm_anova} or {.fn perm_manova}, which compare within strata."
    ), "pitman_warning_strata")
  }
}
