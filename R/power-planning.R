#' The size of a reference set
#'
#' Counts the arrangements of a design, to show how large an exact test is and how small its
#' P-value can be.
#'
#' @param sizes The sizes of independent groups, which give \eqn{N!/\prod_i n_i!} arrangements.
#' @param blocks,treatments The numbers \eqn{b} and \eqn{g} of a block design, which give
#'   \eqn{(g!)^b}. Matched pairs are blocks of two treatments. With `sizes` in place of
#'   `treatments`, each block holds groups of those sizes.
#' @param fix_first_block Whether to hold one block fixed, as when counting the \eqn{g!} pairings of
#'   two variables.
#' @param log Whether to return the natural logarithm, which never overflows.
#' @param ... Must be empty.
#'
#' @returns A number: exact below \eqn{2^{53}}, and `Inf` past the largest double.
#' @examples
#' count_arrangements(c(20, 20))
#' count_arrangements(blocks = 8, treatments = 4)
#' count_arrangements(c(1000, 1000), log = TRUE) / log(10)
#' @export
count_arrangements <- function(sizes = NULL, ..., blocks = NULL, treatments = NULL,
                               fix_first_block = FALSE, log = FALSE) {
  check_dots()
  if (is.null(sizes) == is.null(treatments) || !is.null(treatments) && is.null(blocks)) {
    abort_input("Give either {.arg sizes}, or {.arg blocks} and {.arg treatments}.")
  }
  if (check_flag(fix_first_block) && is.null(blocks)) {
    abort_input("{.arg fix_first_block} needs {.arg blocks}.")
  }
  sizes <- sizes %||% rep(1, check_whole(treatments, 1, 1e7))
  problem <- list(
    sizes = check_whole(sizes, 0, 1e9, single = FALSE),
    blocks = check_whole(blocks %||% 1, 1, 1e9, "blocks") - fix_first_block
  )
  run_core("multinomial", problem)[[if (check_flag(log)) "log" else "value"]]
}

#' List the arrangements of some groups
#'
#' Lists every way to divide objects into groups of given sizes, or some distinct ways at random.
#'
#' @param sizes The sizes of the groups.
#' @param n The number of arrangements to draw, with no repeat. By default, all are listed.
#' @returns An integer matrix with a row for each arrangement and a column for each object, which
#'   holds the number of its group. A full list is in dictionary order.
#' @inherit critical_values references
#' @seealso [count_arrangements()]
#' @examples
#' list_arrangements(c(2, 3))
#' list_arrangements(c(6, 6), n = 2)
#' @export
list_arrangements <- function(sizes, n = NULL) {
  check_supplied("sizes")
  sizes <- check_whole(sizes, 1, 1e7, single = FALSE)
  all <- count_arrangements(sizes)
  count <- if (is.null(n)) all else check_whole(n, 1, min(all, max_resamples))
  if (count * sum(sizes) > 1e8) {
    abort_limit(c(
      "A list of {format_count(count)} arrangements of {sum(sizes)} objects is too large to hold.",
      i = "Ask for fewer with {.arg n}."
    ))
  }
  method <- if (is.null(n)) "exact" else "unique"
  problem <- list(groups = groups_of(sizes), method = method, before = 0, count = count)
  rows <- matrix(run_core("deal", problem)$codes, count, byrow = TRUE)
  if (is.null(n)) rows[do.call(order, asplit(rows, 2)), , drop = FALSE] else rows
}

#' The error of a resampled P-value
#'
#' Shows how far the share of extreme draws may fall from the exact P-value, to help in choosing the
#' number of resamples. One more correct digit takes a hundred times as many.
#'
#' @param p_value Exact P-values, from 0 to 1.
#' @param resamples Numbers of draws.
#' @param conf.level The probability that the error stays within the limits.
#' @param ... Must be empty.
#'
#' @returns A data frame with a row for each combination of `p_value` and `resamples`, and:
#'   * `standard_error` and `skewness`, of the resampled P-value;
#'   * `asymptotic_error`, the half-width of the normal limits;
#'   * `lower_error` and `upper_error`, the distances to the binomial limits, which are the ones to
#'     trust when the skewness is large.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, section 2.2. Springer. \doi{10.1007/978-3-319-28770-6}
#' @examples
#' resampling_error(c(0.05, 0.001), resamples = c(1e4, 1e6))
#' @export
resampling_error <- function(p_value, resamples = 99999, conf.level = 0.95, ...) {
  check_dots()
  check_supplied("p_value")
  grid <- expand.grid(
    resamples = check_whole(resamples, 1, max_resamples, single = FALSE),
    p = check_numbers(p_value, "from 0 to 1", function(p) p >= 0 & p <= 1)
  )
  tail <- (1 - check_level(conf.level)) / 2
  p <- grid$p
  draws <- grid$resamples
  error <- sqrt(p * (1 - p) / draws)
  data.frame(
    p_value = p,
    resamples = draws,
    standard_error = error,
    skewness = ifelse(error > 0, (1 - 2 * p) / (draws * error), NA_real_),
    asymptotic_error = stats::qnorm(1 - tail) * error,
    lower_error = p - stats::qbinom(tail, draws, p) / draws,
    upper_error = stats::qbinom(1 - tail, draws, p) / draws - p
  )
}
