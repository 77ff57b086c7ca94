#' The null distribution of a test
#'
#' Gives every value that a test's statistic takes over its reference set, or over its draws.
#'
#' @param result The result of a test.
#' @param method `"exact"`, `"resample"`, `"unique"` or `"auto"`. The default repeats what the test
#'   did, on the same draws. Listing every value can take far more time and memory than counting a
#'   tail, so a test may be exact where its distribution must be resampled.
#' @param resamples The number of draws, if not that of the test.
#' @param control Settings from [perm_control()].
#' @param ... Must be empty.
#'
#' @returns A data frame of each `value`, on the scale of the result's `statistic` and in increasing
#'   order, and its `probability`. The result of [perm_test()] holds its own distribution, in which
#'   neighbours are pooled if there are more than 4096 values.
#' @seealso [critical_values()]
#' @examples
#' null <- perm_distribution(perm_wilcoxon(c(3.6, 3.9, 4.0, 4.3), c(3.8, 4.1, 4.5, 4.8)))
#' plot(probability ~ value, null, type = "h", ylim = c(0, 0.12))
#' @export
perm_distribution <- function(result, method = NULL, resamples = NULL, ...,
                              control = perm_control()) {
  check_dots()
  check_supplied("result")
  if (!inherits(result, "pitman_test")) {
    abort_input("{.arg result} must be the result of a test, not {describe(result)}.")
  }
  result <- open_test(result)
  counted <- result$p_method %in% c("exact", drawing_methods)
  made <- if (result$p_method == "sequential") result$resamples
  request <- check_request(
    method %||% if (counted) result$p_method else "auto",
    resamples %||% made %||% result$recipe$problem$resamples %||% 1, control, splitting = FALSE
  )
  null_outcomes(result$recipe, request)[c("value", "probability")]
}

drawing_methods <- c("resample", "unique", "sequential")

# Also says which values are `extreme`.
null_outcomes <- function(recipe, request, seed = draw_seed) {
  outcomes <- recipe$outcomes
  if (is.null(outcomes)) {
    changes <- c(request[c("method", "resamples")], tabulate = TRUE, mid_p = FALSE)
    outcomes <- rerun(recipe, changes, request$control, seed)$outcomes
    outcomes$value <- rescale(outcomes$value, recipe$problem)
  }
  as.data.frame(outcomes)
}

#' Critical values of a two-sample rank test
#'
#' The exact table for the sum of the first sample's scores, when there are no ties. With ranks, it
#' serves the Wilcoxon and the Siegel-Tukey tests alike.
#'
#' @param n1,n2 The sizes of the samples. Several pairs can be given.
#' @param alpha The levels of each one-sided test.
#' @param scores The scores: see [rank_scores()]. Those that are not simple fractions are feasible
#'   up to about 12 + 12 values.
#' @param statistic `"sum"`, or for ranks `"U"`: that sum less `n1 * (n1 + 1) / 2`, which is the `W`
#'   of [perm_wilcoxon()].
#' @inheritParams perm_distribution
#'
#' @returns A data frame with a row for each `alpha`. `lower` is the least sum \eqn{w} with
#'   \eqn{P(W \le w) \ge \alpha}, and `upper` the greatest with \eqn{P(W \ge w) \ge \alpha}. A test
#'   rejects strictly beyond them, and `lower_size` and `upper_size` are the chances that it does.
#'   For several pairs of sizes, `n1` and `n2` come first.
#' @references Odiase, J. I. (2012). Empirical sampling from permutation space with unique patterns.
#'   *Journal of Modern Applied Statistical Methods*, 11(1). \doi{10.22237/jmasm/1335845340}
#' @examples
#' critical_values(10, 10, alpha = c(0.05, 0.025, 0.01))
#' critical_values(4:8, 8, statistic = "U")
#' @export
critical_values <- function(n1, n2, alpha = 0.05, scores = "rank", ..., statistic = c("sum", "U"),
                            control = perm_control()) {
  check_dots()
  check_supplied("n1", "n2")
  sizes <- check_sizes(n1, n2)
  alpha <- check_levels(alpha)
  as_u <- check_choice(statistic, c("sum", "U")) == "U"
  scores <- check_scores(scores %||% NA)
  if (as_u && !is_plain_ranks(scores)) abort_input("{.val U} is a statistic of ranks only.")
  table <- function(n1, n2) {
    values <- critical_sums(c(n1, n2), alpha, scores, as_u * n1 * (n1 + 1) / 2, control)
    if (nrow(sizes) > 1) data.frame(n1, n2, values) else values
  }
  do.call(rbind, Map(table, sizes$first, sizes$second))
}

critical_sums <- function(sizes, alpha, scores, origin, control) {
  design <- list(responses = cbind(as.double(seq_len(sum(sizes)))), group = groups_of(sizes))
  problem <- c(rank_problem(design, scores), tail = "less", origin = origin)
  null <- null_outcomes(list(task = "ranks", problem = problem), check_request("exact", 1, control))
  side <- function(rows) {
    before <- cumsum(c(0, null$probability[rows]))
    at <- pmin(findInterval(alpha * (1 - 1e-12), before, left.open = TRUE), length(rows))
    list(value = null$value[rows[at]], size = before[at])
  }
  lower <- side(seq_len(nrow(null)))
  upper <- side(rev(seq_len(nrow(null))))
  data.frame(
    alpha = alpha, lower = lower$value, upper = upper$value,
    lower_size = lower$size, upper_size = upper$size
  )
}
