# Opens results that were stored by other releases. Every method reads its result through here.
#
# Format 2 added `contrast`, `cautions`, `categories`, `permuted` and `n_units` to a test, and
# `units` and `tau` to a fit. It gave each row of a table of tests a record with its test and
# heading. A data frame keeps its version in an attribute, and has none in format 1.

format_version <- 2L

# The columns that format 2 added to a table of terms.
added_columns <- c("estimate", "conf.low", "conf.high", "partial_eta_squared")

check_format <- function(version) {
  version <- version %||% 1L
  if (!is.numeric(version) || length(version) != 1 || !version %in% seq_len(format_version)) {
    abort_pitman(c(
      "This result has format {describe(version)}, which this version of pitman cannot read.",
      i = "Update pitman, or run the test again."
    ), "pitman_error_format")
  }
  version
}

open_test <- function(x) {
  if (check_format(x[["format_version"]]) == 1) {
    recipe <- x[["recipe"]] <- open_recipe(x[["recipe"]])
    grouped <- is.factor(recipe$problem$groups)
    design <- list(categories = if (grouped) list(group = names(x$n)))
    spread <- identical(names(x$null.value), "ratio of spreads")
    name <- if (spread) spread_contrast else sample_contrast
    contrast <- if (!is.null(x$alternative) && !is.null(recipe$task)) name(design)
    x[c("contrast", "cautions", "categories", "format_version")] <- list(
      contrast, as.character(pooling_caution(recipe)), design$categories, format_version
    )
    of_term <- identical(recipe$task, "term")
    moved <- if (of_term) sub(".*, (.*) permuted.*", "\\1", x$method) else name_permuted(recipe)
    x[c("permuted", "n_units")] <- list(moved, NULL)
  }
  x
}

# Format 1 called the model matrix `design`, and held some fields that their tasks never read.
open_recipe <- function(recipe) {
  if (!is.null(recipe$task)) {
    problem <- recipe$problem
    names(problem)[names(problem) == "design"] <- "predictors"
    unread <- switch(recipe$task,
      ranks = "pratt",
      ranked_sets = c("location", "trim"),
      paired_delta = c("p", if (is.null(problem$scores)) "ties")
    )
    recipe$problem <- problem[!names(problem) %in% unread]
  }
  recipe
}

# Format 1 pooled strata of unequal make-up. Its recipe still does, so that it gives the stored P.
pooling_caution <- function(recipe) {
  problem <- recipe$problem
  pooled <- c("welch", "kruskal", "smirnov", "hotelling", "manova")
  affected <- isTRUE(recipe$task %in% pooled) || isTRUE(problem[["location"]] != "mean")
  if (affected && !is_proportional(problem$groups, problem$strata)) {
    paste(
      "This result is from pitman 0.1.0, which pooled strata that hold the groups in different",
      "proportions. That can hide or reverse an effect. Run the test again."
    )
  }
}

open_tests <- function(x) {
  if (check_format(attr(x, "format_version")) == 1) {
    tests <- attr(x, "tests") %||% list()
    known <- Filter(Negate(is.null), tests)
    adjusted <- if (!is.null(x[["p.adjusted"]])) "p.adjusted allows for the number of tests"
    heading <- if (length(known) > 0) table_heading(known[[1]]$method, NULL, adjusted)
    # Format 1 named each test by the figures of its row.
    x <- new_tests(x, tests[match(row_figures(x), names(tests))], heading)
  }
  x
}

# A fit of format 1 lacks `units` and `tau`, which are then taken as none and 0.5.
open_fit <- function(x) {
  check_format(x[["format_version"]])
  x
}

open_power <- function(x) {
  check_format(attr(x, "format_version"))
  x
}
