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
