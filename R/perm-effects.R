#' Effect sizes of a one-way design
#'
#' The conventional measures of how much groups differ, for one response.
#'
#' @inheritParams perm_mrpp
#' @param x A formula `y ~ group`, or the responses.
#'
#' @returns A data frame of one row. A measure that does not apply, or is 0/0, is `NA`.
#'
#'   | Column | Meaning |
#'   |---|---|
#'   | `cohen_d` | The absolute difference of two means, over the pooled standard deviation |
#'   | | With more groups, the root mean square of the means about the overall mean, over it |
#'   | `hedges_g`, `hedges_g_unbiased` | For two groups: the same, and its bias-corrected form |
#'   | `eta_squared` | The share of the sum of squares that lies between groups; also \eqn{r^2} |
#'   | `epsilon_squared` | Kelley's correction of that for chance; also the adjusted \eqn{r^2} |
#'   | `omega_squared`, `omega_squared_random` | Hays' measures for fixed and for random groups |
#'   | `agreement` | That of [perm_anova()], which equals `epsilon_squared` |
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 3.2 and 3.7. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @examples
#' effect_sizes(len ~ supp, data = ToothGrowth)
#' @export
effect_sizes <- function(x, group, ..., data = NULL, subset = NULL, na.action = NULL) {
  input <- capture_columns(c("x", "group"))
  design <- read_groups(input)
  check_finite(design$responses)
  sizes <- run_core("effect_sizes", sample_problem(design))
  data.frame(sizes, agreement = sizes$epsilon_squared)
}
