#' Multivariate randomized-block permutation procedure (MRBP)
#'
#' Tests whether the blocks agree about the treatments more than chance would make them. It serves
#' randomized blocks, repeated measures, and judges who rate the same objects.
#'
#' @details
#' The **statistic** \eqn{\delta} is the average distance between two blocks' responses to the same
#' treatment, with distances as in [perm_mrpp()]. Small values are extreme.
#'
#' The **null hypothesis** is that the treatments do not differ. The **reference set** is the
#' \eqn{(g!)^b} ways to reorder the \eqn{g} treatments within each of the \eqn{b} blocks. The test
#' **assumes** that blocks are independent and that, under the null hypothesis, the observations in
#' a block are exchangeable.
#'
#' If the blocks differ much in level, use `align = TRUE`: with `v = 1`, blocks whose values do not
#' overlap give the same delta in every arrangement. Do not align to measure agreement between
#' judges, where a difference in level is a disagreement. With one response and `v = 2`, the test is
#' the permutation *F* test for blocks, and with `scores = "rank"` too it is Friedman's test.
#'
#' @inheritParams perm_mrpp
#' @param x A formula `y ~ treatment | block`; the responses in long form, as a vector, matrix or
#'   data frame; or, alone, a matrix or data frame with a row for each block and a column for each
#'   treatment.
#' @param treatment,block The treatment and the block of each observation. With a formula, `data`
#'   can come second. A block with a missing value is dropped whole; so is one that has no row for
#'   some treatment, with a warning.
#' @param align Whether to subtract each block's median from its values, response by response.
#' @param scores Scores to use in place of each response, found within each block and before any
#'   alignment: see [rank_scores()].
#' @param commensurate How to put responses with different units on one scale, after any alignment.
#'   `"euclidean"` scales each so that its absolute differences, to the power `v`, add up to 1 over
#'   the pairs of observations from different blocks. `"hotelling"` uses the Mahalanobis distance of
#'   the total matrix of squares and products.
#'
#' @returns A [pitman_test] whose `statistic` is delta and whose `estimate` is the agreement
#'   \eqn{1 - \delta/\mu}, where \eqn{\mu} is the mean of delta over the reference set.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, chapter 8. Springer. \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_mrbp(extra ~ group | ID, data = sleep, align = TRUE)
#'
#' # A row for each block and a column for each treatment
#' perm_mrbp(VADeaths, scores = "rank")
#' @export
perm_mrbp <- function(x, treatment, block, v = 1, p = 2, align = FALSE, scores = NULL,
                      commensurate = "none", ..., permutations = NULL, data = NULL, subset = NULL,
                      na.action = NULL,
                      method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "treatment", "block"))
  metric <- check_metric(v, p, commensurate)
  align <- check_flag(align)
  scores <- check_scores(scores)
  request <- check_request(method, resamples, control, "pearson3")
  design <- read_blocks(input, categories = TRUE, ranked = uses_ranks(scores))
  problem <- c(metric, scheme_problem(design), list(
    values = score_responses(design$responses, scores, request$control, design$strata),
    align = align, in_blocks = TRUE
  ))
  details <- c(describe_metric(metric), describe_scores(scores), if (align) "aligned")
  title <- "Multivariate randomized-block permutation procedure"
  delta_test("mrbp", problem, request, design, title, details)
}
