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
#'   | `hedges_g`, `hedges_g_unbiased` | For two groups: the same, and it without its bias |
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

#' Efficiency of the rank-sum test
#'
#' Pitman's asymptotic efficiency of the Wilcoxon test relative to the *t* test: how many values the
#' *t* test needs for each that the Wilcoxon test needs, to find a small shift with the same power.
#' It is \eqn{12 \sigma^2 (\int f^2)^2} for errors with density \eqn{f}, and is never below 0.864.
#'
#' @param distribution Any of `"normal"`, `"uniform"`, `"logistic"`, `"laplace"`, `"exponential"`
#'   and `"cauchy"`; or a vectorised density function whose mass lies within a few units of 0.
#' @param ... Passed on to the density function.
#'
#' @returns The efficiencies, named after the distributions.
#' @references Hodges, J. L. and Lehmann, E. L. (1956). The efficiency of some nonparametric
#'   competitors of the t-test. *Annals of Mathematical Statistics*, 27, 324-335.
#' @examples
#' relative_efficiency()
#' relative_efficiency(dt, df = 5)
#' @export
relative_efficiency <- function(distribution = c("normal", "uniform", "logistic", "laplace",
                                                 "exponential", "cauchy"), ...) {
  if (is.function(distribution)) {
    return(efficiency_of_density(function(x) distribution(x, ...)))
  }
  check_dots()
  known <- c(
    normal = 3 / pi, uniform = 1, logistic = pi^2 / 9, laplace = 1.5, exponential = 3, cauchy = Inf
  )
  hint <- "It may also be a density function."
  known[vapply(distribution, check_choice, "", names(known), "distribution", hint)]
}

efficiency_of_density <- function(density) {
  # Splitting the line lets the quadrature see a density that starts or bends at 0 or at 1.
  integral <- function(integrand) {
    part <- function(from, to) stats::integrate(integrand, from, to, rel.tol = 1e-9)$value
    with_input_errors(
      sum(mapply(part, c(-Inf, -1, 0, 1), c(-1, 0, 1, Inf))),
      "Cannot integrate {.arg distribution}. If its variance is infinite, so is the efficiency."
    )
  }
  if (abs(integral(density) - 1) > 1e-6) {
    abort_input("{.arg distribution} must be a density with its mass near 0.")
  }
  mean <- integral(function(x) x * density(x))
  12 * integral(function(x) (x - mean)^2 * density(x)) * integral(function(x) density(x)^2)^2
}
