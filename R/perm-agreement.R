#' Agreement of predictions with observations
#'
#' Tests whether predictions lie closer to what they predict than chance would put them. Unlike a
#' correlation, the agreement is lowered by a bias or a wrong scale.
#'
#' @details
#' The **statistic** delta is the average distance between an observation and its prediction. The
#' **null hypothesis** is that the two are unrelated, and the **reference set** is the \eqn{N!} ways
#' to pair them. The test **assumes** that the predictions were made without the observations: for
#' values fitted to them it rejects far too often.
#'
#' @inheritParams perm_mrpp
#' @param observed,predicted Vectors, or matrices or data frames with a column for each response.
#'   Or, in `observed`, a formula `observed ~ predicted`, and `data` can come second.
#'
#' @returns A [pitman_test] whose `estimate` is the agreement.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, section 4.1. Springer. \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_agreement(observed = c(2, 4, 6, 8, 10), predicted = c(4, 5, 6, 7, 8))
#' @export
perm_agreement <- function(observed, predicted, v = 1, p = 2, ..., permutations = NULL, data = NULL,
                           subset = NULL, na.action = NULL,
                           method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "y"), c("observed", "predicted"))
  if (!input$formula) input <- rename_roles(input, observed = "x", predicted = "y")
  if (is_one_sample(input)) abort_input("{.arg predicted} is needed.")
  design <- read_pairs(replace(input, "permutations", list(NULL)))
  metric <- check_metric(v, p, "none")
  request <- check_request(method, resamples, control, "pearson3", unique = FALSE)
  count <- nrow(design$x)
  if (count < 2) abort_input("Agreement needs at least two complete pairs.")
  problem <- c(metric, list(
    values = rbind(design$x, design$y), groups = rep(seq_len(count), 2),
    strata = rep(1:2, each = count), align = FALSE, fix_first_block = TRUE
  ))
  orders <- read_permutations(permutations, c(used = count, missing = design$n_missing))
  if (!is.null(orders)) problem$permutations <- rbind(orders, row(orders) + count)
  title <- "Agreement of predictions with observations"
  result <- delta_test("mrbp", problem, request, design, title, describe_metric(metric))
  replace(result, "xi", list(NULL))
}
