# What a test permuted, and the least P-value that its design allows.

name_permuted <- function(recipe) {
  problem <- recipe$problem %||% recipe$scheme
  task <- recipe$task %||% "none"
  within <- if (!is.null(problem$strata)) " within strata"
  if (!is.null(problem$permutations)) {
    "rows as given"
  } else if (!is.null(problem[["x"]])) {
    "signs of the differences"
  } else if (task %in% names(permuted_by_task)) {
    permuted_by_task[[task]]
  } else if (task %in% table_tasks || isTRUE(problem$fix_first_block)) {
    paste0("values of one variable against another", if (task %in% table_tasks) within)
  } else if (isTRUE(problem$in_blocks)) {
    "treatments within blocks"
  } else {
    paste0(if (is.null(problem$units)) "observations" else "whole units", within)
  }
}

permuted_by_task <- c(
  mcnemar = "signs of the differences", cochran = "treatments within blocks",
  friedman = "treatments within blocks", bowker = "the two outcomes of each subject",
  stuart_maxwell = "the two outcomes of each subject", goodness = "objects among the categories"
)

describe_scheme <- function(x, digits) {
  if (x$p_method %in% c("asymptotic", "pearson3") && is.null(x$n_units) || is.na(x$arrangements)) {
    return(NULL)
  }
  least <- smallest_p(x)
  units <- if (!is.null(x$n_units)) paste0(format_count(sum(x$n_units)), " ")
  wrap_text(c(
    paste("permuted:", sub("^(signs of )?", paste0("\\1", units), x$permuted)),
    if (isTRUE(least > 0.01)) {
      paste("this design cannot give a p-value below", format(least, digits = digits))
    }
  ))
}

# The share of the reference set that must be at least as extreme as the data, whatever they are.
# NA for a table, whose margins are data, and for a P-value that was not counted.
smallest_p <- function(test) {
  recipe <- test$recipe
  problem <- recipe$problem %||% recipe$scheme
  given <- test$p_method == "given"
  table <- isTRUE(recipe$task %in% table_tasks)
  if (test$p_method %in% c("asymptotic", "pearson3") || table && !given) {
    return(NA)
  }
  # Tests with no direction have a lower tail in the core.
  tail <- if (is.null(test$alternative)) "absolute" else problem$tail %||% "less"
  log_ties <- switch(tail,
    doubled = log(2),
    absolute = if (given) 0 else log_renamings(recipe),
    0
  )
  min(exp(log_ties - test$log_arrangements) / (1 + test$mid_p), 1)
}

# The logarithm of the number of arrangements that only rename the groups, or change every sign.
log_renamings <- function(recipe) {
  problem <- recipe$problem
  ordered <- !is.null(problem$doses %||% problem$bounds)
  if (any(is.null(problem), isTRUE(problem$fix_first_block), ordered)) {
    return(0)
  }
  of_term <- recipe$task %in% c("term", "permanova")
  signs <- recipe$task == "mcnemar" || of_term && changes_signs(problem)
  if (!is.null(problem[["x"]]) || signs) {
    return(log(2))
  }
  problem <- problem_by_unit(problem)
  groups <- if (of_term) groups_of_term(problem) else as.integer(problem$groups)
  strata <- split(as.integer(problem$strata %||% rep(1, length(groups)))[seq_along(groups)], groups)
  supplies <- vapply(strata, function(own) paste(sort(own), collapse = " "), "")
  supplies <- supplies[setdiff(seq_along(supplies), problem$excess)]
  sum(lfactorial(tabulate(match(supplies, supplies))))
}

# The groups of a model in which only the tested factor varies; otherwise none.
groups_of_term <- function(problem) {
  groups <- rows_alike(problem$predictors)
  others <- problem$predictors[, -problem$tested, drop = FALSE]
  alone <- is_constant(others, rep(1L, nrow(others)))
  if (alone && max(groups) == length(problem$tested) + 1) groups else integer()
}

# A number for each distinct row of some `columns`.
rows_alike <- function(columns) {
  rows <- do.call(paste, asplit(columns, 2))
  match(rows, unique(rows))
}
