#' Scores for rank tests
#'
#' `rank_scores()` replaces each value by a function of its rank \eqn{r} among the \eqn{N} values.
#' `power_of_rank()` describes one of Mielke's three families of such functions. Tests take the same
#' choices in their `scores` argument, and average the scores of ties.
#'
#' @param x A numeric vector or an ordered factor, or a matrix or data frame whose columns are
#'   scored separately. Missing values stay missing and are not ranked. Decimals tie as they were
#'   typed, so `0.1 + 0.2` ties with `0.3`.
#' @param scores One of the names below, the result of `power_of_rank()`, or a function. A function
#'   is given the \eqn{N} ranks, and also \eqn{N} if it has a second argument with no default, and
#'   returns a score for each.
#'
#'   | Name | Score |
#'   |---|---|
#'   | `"rank"` | \eqn{r} |
#'   | `"normal"` | The expected \eqn{r}-th smallest of \eqn{N} standard normal values |
#'   | `"van_der_waerden"` | The standard normal quantile at \eqn{r/(N + 1)} |
#'   | `"savage"` | \eqn{1/N + 1/(N - 1) + \dots + 1/(N - r + 1) - 1} |
#'   | `"median"` | 1 if \eqn{r > (N + 1)/2}, and otherwise 0 |
#'   | `"siegel_tukey"` | 1 for the lowest, 2 and 3 for the two highest, 4 and 5 for the next ... |
#'   | `"ansari"` | The lesser of \eqn{r} and \eqn{N + 1 - r} |
#'   | `"mood"` | \eqn{(r - (N + 1)/2)^2} |
#'   | `"taha"` | \eqn{r^2} |
#'   | `"klotz"` | The square of van der Waerden's score |
#' @param ties `"average"` gives tied values the average of the scores of the ranks that they share.
#'   `"midrank"` gives them the score of their average rank; normal, Savage and Siegel-Tukey scores
#'   are then interpolated between whole ranks.
#' @param family With \eqn{c = r - (N + 1)/2}: `"A"` scores \eqn{r^s}, `"B"` scores \eqn{|c|^s}, and
#'   `"C"` scores \eqn{|c|^s} with the sign of \eqn{c}, and 0 where \eqn{c = 0}.
#' @param s The power: above 0 for families A and B, and above -1 for family C.
#' @param rerank If `FALSE`, the values are scored as they stand: \eqn{r} is the value itself and
#'   \eqn{c} its difference from the median. This suits ordinal codes.
#' @param ... Must be empty.
#'
#' @returns `rank_scores()` gives a numeric vector, or a matrix if `x` has columns.
#'   `power_of_rank()` gives an object for a `scores` argument.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, chapters 5 and 6. Springer. \doi{10.1007/978-3-319-28770-6}
#' @examples
#' x <- c(2.1, 0.4, 3.3, 0.4, 1.8)
#' rank_scores(x, "van_der_waerden")
#' rank_scores(x, power_of_rank("A", 2), ties = "midrank")
#' rank_scores(x, function(rank, n) qlogis(rank / (n + 1)))
#' @export
rank_scores <- function(x, scores = "rank", ties = c("average", "midrank"), ...) {
  check_dots()
  check_supplied("x")
  scores <- check_scores(scores %||% NA)
  ties <- check_choice(ties, c("average", "midrank"))
  values <- as_responses(x, "x", ranked = uses_ranks(scores))
  if (!uses_ranks(scores)) check_finite(values)
  for (column in seq_len(ncol(values))) {
    present <- !is.na(values[, column])
    values[present, column] <- score_values(values[present, column], scores, ties)
  }
  if (length(dim(x)) < 2) {
    return(rlang::set_names(values[, 1], names(x)))
  }
  `dimnames<-`(values, if (is.matrix(x)) dimnames(x) else dimnames(values))
}

#' @rdname rank_scores
#' @export
power_of_rank <- function(family, s, rerank = TRUE, ...) {
  check_dots()
  check_supplied("family", "s")
  family <- check_choice(family, c("A", "B", "C"))
  least <- if (family == "C") -1 else 0
  s <- check_number(s, paste("a finite number above", least), function(s) s > least & is.finite(s))
  structure(list(family = family, s = s, rerank = check_flag(rerank)), class = "pitman_scores")
}

#' @export
print.pitman_scores <- function(x, ...) {
  cat(describe_scores(x), "\n", sep = "")
  invisible(x)
}

score_names <- c(
  rank = "ranks", normal = "normal scores", van_der_waerden = "van der Waerden scores",
  savage = "Savage scores", median = "median scores", siegel_tukey = "Siegel-Tukey scores",
  ansari = "Ansari-Bradley scores", mood = "Mood scores", taha = "Taha scores",
  klotz = "Klotz scores"
)

# Gives NULL, a function, or a list that the core can read.
check_scores <- function(scores, more = NULL) {
  check_found(scores, "scores")
  if (is.null(scores) || is.function(scores)) {
    return(scores)
  }
  if (inherits(scores, "pitman_scores")) {
    return(do.call(power_of_rank, unclass(scores)))
  }
  hint <- "It may also be the result of {.fn power_of_rank}, or a function of the ranks."
  list(name = check_choice(scores, c(names(score_names), more), hint = hint))
}

uses_ranks <- function(scores) {
  is.function(scores) || !is.null(scores) && !isFALSE(scores$rerank)
}

describe_scores <- function(scores) {
  if (is.function(scores)) {
    "user-defined scores"
  } else if (inherits(scores, "pitman_scores")) {
    of <- if (scores$rerank) "rank" else "value"
    sprintf("power-of-%s scores %s(%s)", of, scores$family, format(scores$s))
  } else if (!is.null(scores)) {
    c(score_names, sign = "signs")[[scores$name]]
  }
}

# Scores each response, within `blocks` if given. Without scores, the responses must be finite.
score_responses <- function(responses, scores, control, blocks = NULL) {
  if (!uses_ranks(scores)) check_finite(responses)
  if (!is.null(scores)) {
    for (column in seq_len(ncol(responses))) {
      responses[, column] <- score_values(responses[, column], scores, "average", control, blocks)
    }
  }
  responses
}

# All `blocks` have one size.
score_values <- function(values, scores, ties, control = perm_control(), blocks = NULL) {
  if (is.function(scores) && ties == "midrank") {
    return(call_scores(scores, score_values(values, list(name = "rank"), ties, control)))
  }
  scores <- for_core(scores, length(values) / max(nlevels(blocks), 1))
  problem <- list(values = values, sets = blocks, scores = scores, ties = ties)
  run_core("scores", problem, control)$scores
}

# The core takes a function as the table of its values on `count` ranks.
for_core <- function(scores, count) {
  if (is.function(scores)) {
    list(table = call_scores(scores, as.double(seq_len(count))))
  } else {
    unclass(scores)
  }
}

# The `scores` and `ties` of a problem that ranks these `values`. With midranks, tied values share
# one entry of a function's table.
scores_problem <- function(scores, ties, values) {
  ties <- check_choice(ties, c("average", "midrank"))
  if (is.function(scores) && ties == "midrank") {
    ranks <- sort(score_values(as.double(values), list(name = "rank"), ties))
    list(ties = "average", scores = list(table = call_scores(scores, ranks)))
  } else {
    list(ties = ties, scores = for_core(scores, length(values)))
  }
}

call_scores <- function(score, ranks) {
  parameters <- formals(args(score))
  wants_count <- length(parameters) > 1 && names(parameters)[[2]] != "..." &&
    rlang::is_missing(parameters[[2]])
  scores <- with_input_errors(
    if (wants_count) score(ranks, length(ranks)) else score(ranks),
    "The {.arg scores} function failed on the ranks."
  )
  valid <- (is.numeric(scores) || is.logical(scores)) && length(scores) == length(ranks)
  if (!valid || !all(is.finite(scores))) {
    abort_input(c(
      "The {.arg scores} function must give a finite number for each of {length(ranks)} ranks.",
      x = "It gave {describe(if (valid) scores[!is.finite(scores)][[1]] else scores)}."
    ))
  }
  as.double(scores)
}

is_plain_ranks <- function(scores) {
  !is.function(scores) && identical(scores$name, "rank")
}
