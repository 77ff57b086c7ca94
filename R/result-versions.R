# Opens results that were stored by other releases. Every method reads its result through here.
#
# Format 2 added `contrast`, `cautions` and `categories` to a test, `units` to a fit, and headings
# to a table of tests. A data frame keeps its version in an attribute, and has none in format 1.

format_version <- 2L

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
    recipe <- x[["recipe"]]
    grouped <- is.factor(recipe$problem$groups)
    design <- list(categories = if (grouped) list(group = names(x$n)))
    spread <- identical(names(x$null.value), "ratio of spreads")
    name <- if (spread) spread_contrast else sample_contrast
    contrast <- if (!is.null(x$alternative) && !is.null(recipe$task)) name(design)
    x[c("contrast", "cautions", "categories", "format_version")] <- list(
      contrast, as.character(pooling_caution(recipe)), design$categories, format_version
    )
  }
  x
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
    known <- Filter(Negate(is.null), attr(x, "tests"))
    adjusted <- if (!is.null(x[["p.adjusted"]])) "p.adjusted allows for the number of tests"
    heading <- if (length(known) > 0) table_heading(known[[1]]$method, NULL, adjusted)
    x <- with_heading(x, heading %||% NA_character_)
  }
  x
}

# A fit of format 1 lacks only `units`, which is then taken as empty.
open_fit <- function(x) {
  check_format(x[["format_version"]])
  x
}

open_power <- function(x) {
  check_format(attr(x, "format_version"))
  x
}
