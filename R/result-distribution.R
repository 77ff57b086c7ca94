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
#' plot(probability ~ value, null, type = "h")
#' @export
perm_distribution <- function(result, method = NULL, resamples = NULL, ...,
                              control = perm_control()) {
  check_dots()
  check_supplied("result")
  if (!inherits(result, "pitman_test")) {
    abort_input("{.arg result} must be the result of a test, not {describe(result)}.")
  }
  result <- open_test(result)
  counted <- result$p_method %in% c("exact", "resample", "unique")
  request <- check_request(
    method %||% if (counted) result$p_method else "auto",
    resamples %||% result$recipe$problem$resamples %||% 1, control
  )
  null_outcomes(result$recipe, request)[c("value", "probability")]
}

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
#' @param n1,n2 The sizes of the samples.
#' @param alpha The levels of each one-sided test.
#' @param scores The scores: see [rank_scores()]. Those that are not simple fractions are feasible
#'   up to about 12 + 12 values.
#' @inheritParams perm_distribution
#'
#' @returns A data frame with a row for each `alpha`. `lower` is the least sum \eqn{w} with
#'   \eqn{P(W \le w) \ge \alpha}, and `upper` the greatest with \eqn{P(W \ge w) \ge \alpha}. A test
#'   rejects strictly beyond them, and `lower_size` and `upper_size` are the chances that it does.
#' @references Odiase, J. I. (2012). Empirical sampling from permutation space with unique patterns.
#'   *Journal of Modern Applied Statistical Methods*, 11(1). \doi{10.22237/jmasm/1335845340}
#' @examples
#' critical_values(10, 10, alpha = c(0.05, 0.025, 0.01))
#' @export
critical_values <- function(n1, n2, alpha = 0.05, scores = "rank", ..., control = perm_control()) {
  check_dots()
  check_supplied("n1", "n2")
  sizes <- c(check_whole(n1, 1, 1e6), check_whole(n2, 1, 1e6))
  alpha <- check_levels(alpha)
  design <- list(responses = cbind(as.double(seq_len(sum(sizes)))), group = factor(rep(1:2, sizes)))
  problem <- c(rank_problem(design, check_scores(scores %||% NA)), tail = "less")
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
