#' Cohen's kappa, for two or more judges
#'
#' The agreement of judges who put the same objects into categories, corrected for chance.
#'
#' @details
#' The **statistic** is kappa: one minus the judges' disagreement over its null mean. With more than
#' two judges, disagreement is added over all pairs of them; with `agreement = "unanimous"`, an
#' object counts 1 unless all agree.
#'
#' The **null hypothesis** is that the judges rate independently, each using the categories as often
#' as observed. The **reference set** is the \eqn{(N!)^{b - 1}} ways to shuffle the ratings of all
#' the \eqn{b} judges but the first. The test **assumes** that objects are independent.
#'
#' Categories are matched by label. Numbers stand for themselves, and the levels of an ordered
#' factor are evenly spaced, so a category that nobody used keeps its place.
#'
#' With `incomplete = "keep"`, every two ratings of one object are compared, and each judge's
#' ratings are shuffled among the objects that this judge rated. Objects with fewer than two are
#' dropped.
#'
#' The interval is a large-sample one, from the standard error of Fleiss, Cohen and Everitt (1969).
#' It can be too short with fewer than about 50 objects, or with kappa near 1. It is one-sided
#' unless `alternative` is `"two.sided"`.
#'
#' @inheritParams perm_cor
#' @inheritParams perm_fisher
#' @param incomplete Whether to `"drop"` or `"keep"` the objects that some judge did not rate.
#' @param x,y A table of counts in `x`, with a dimension for each judge; a data frame with a column
#'   of ratings for each; two vectors; or a formula `~ a + b + c` or `counts ~ a + b + c`. With a
#'   formula, `data` can come second.
#' @param weights The disagreement between two categories: 1 if they differ (`"unweighted"`), their
#'   distance (`"linear"`), its square (`"quadratic"`), or a matrix with 0 on its diagonal. A matrix
#'   of agreement weights, with 1 on its diagonal, also works. Its `dimnames`, if any, name the
#'   categories.
#' @param correct For two judges, whether `method = "asymptotic"` moves kappa toward 0 by half the
#'   step between its possible values.
#' @param agreement `"pairwise"` or `"unanimous"`.
#' @param alternative `"greater"` means more agreement than chance gives; or `"less"`,
#'   `"two.sided"`.
#'
#' @returns A [pitman_test] whose `estimate` is kappa. It also has kappa's exact null `variance`,
#'   and the standard score `z` on which `method = "asymptotic"` rests.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 10.7 and 11.2. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @examples
#' scale <- c("low", "mid", "high")
#' first <- ordered(scale[c(1, 1, 2, 2, 3, 3, 3)], scale)
#' second <- ordered(scale[c(1, 2, 2, 3, 3, 3, 2)], scale)
#' perm_kappa(first, second, weights = "linear")
#' @export
perm_kappa <- function(x, y = NULL, weights = "unweighted", agreement = c("pairwise", "unanimous"),
                       ..., correct = FALSE, alternative = "greater", conf.int = FALSE,
                       conf.level = 0.95, incomplete = c("drop", "keep"), permutations = NULL,
                       data = NULL, subset = NULL, na.action = NULL,
                       method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_variables()
  gaps <- check_choice(incomplete, c("drop", "keep")) == "keep"
  design <- read_variables(input, "variables", most = Inf, alike = TRUE, gaps = gaps)
  check_found(weights, "weights")
  hint <- "It may be a matrix."
  kind <- if (is.matrix(weights)) "given" else check_choice(weights, kappa_weights, hint = hint)
  unanimous <- check_choice(agreement, c("pairwise", "unanimous")) == "unanimous"
  if (unanimous && kind != "unweighted") {
    abort_input("Unanimity has no degrees, so {.arg weights} must be \"unweighted\".")
  }
  interval <- check_table_interval(conf.int, conf.level, design)
  ratings <- read_ratings(design, ordinal = kind %in% c("linear", "quadratic"))
  gaps <- anyNA(ratings$values)
  request <- check_table_request(
    method, resamples, control, if (!gaps) "asymptotic", alternative, interval
  )
  named <- if (unanimous) "unanimous" else kind
  problem <- c(design$given, list(
    values = ratings$values, counts = design$counts,
    weights = if (kind == "given") disagreements(weights, ratings$levels, design) else named
  ))
  title <- with_details(
    "Permutation test of kappa", paste(ncol(problem$values), "judges"),
    if (kind != "unweighted") paste(kind, "weights"), if (unanimous) "unanimous",
    if (gaps) "some ratings missing"
  )
  if (gaps) {
    design$categories <- categories_of(design, problem)
    design$variables <- NULL
    problem <- problem_with_gaps(problem)
  }
  kappa_test(problem, request, design, title, check_flag(correct))
}

# Each object's own ratings move, so each needs a row.
problem_with_gaps <- function(problem) {
  if (identical(problem$weights, "unanimous") || !is.null(problem$permutations)) {
    abort_input(c(
      "Missing ratings cannot be kept with unanimous agreement or with given {.arg permutations}.",
      i = "Use {.code incomplete = \"drop\"}."
    ))
  }
  rows <- rep(seq_len(nrow(problem$values)), problem$counts %||% 1)
  list(values = problem$values[rows, , drop = FALSE], weights = problem$weights)
}

kappa_test <- function(problem, request, design, title, correct) {
  report <- run_test("kappa", problem, request)
  figures <- list(
    excess = report$statistic, deviation = sqrt(max(report$figures$variance, 0, na.rm = TRUE))
  )
  correction <- if (correct) report$figures[["step"]] / 2 else 0
  if (length(correction) == 0) {
    abort_input("The continuity correction is for two judges, with no rating missing.")
  }
  new_test(
    report, request, design, title, "kappa",
    estimate = c(kappa = report$statistic), null.value = c(kappa = 0),
    variance = report$figures$variance, z = standard_score(figures),
    asymptotic = log_p_of_sum(figures, request$tail, correction)
  )
}

kappa_weights <- c("unweighted", "linear", "quadratic")

# The matrix of disagreements between the `levels`, in their order.
disagreements <- function(weights, levels, design) {
  values <- matrix(
    check_numbers(weights, "finite and not negative", function(w) is.finite(w) & w >= 0),
    nrow(weights)
  )
  places <- weight_places(weights, levels, design)
  if (all(diag(values) == max(values))) values <- max(values) - values
  if (any(diag(values) != 0)) {
    abort_input(
      "{.arg weights} needs 0 on its diagonal, or else its greatest value, for agreement."
    )
  }
  values[places[[1]], places[[2]], drop = FALSE]
}

# The row and the column of the weights for each level.
weight_places <- function(weights, levels, design) {
  size <- nrow(weights)
  named <- lapply(list(rownames(weights), colnames(weights)), match, x = levels)
  if (size == ncol(weights) && !anyNA(unlist(named))) {
    return(named)
  }
  numbered <- all(levels %in% seq_len(size))
  if (size != ncol(weights) || size != length(levels) && !numbered) {
    abort_input(c(
      "{.arg weights} needs a row and a column for each of {length(levels)} categories.",
      i = "Give it {listed(levels)} as its {.fn dimnames}, or give the ratings all their levels."
    ))
  }
  # Without names the rows go by the order of the categories, so that must be known.
  scale_of(design$variables, levels, names(design$variables)[[1]], design$tabulated)
  rep(list(if (size == length(levels)) seq_len(size) else as.integer(levels)), 2)
}
