#' Two-sample Kolmogorov-Smirnov test
#'
#' Tests for any difference between two distributions. It is exact with ties.
#'
#' @details
#' The **statistic** `D` is the greatest gap between the two empirical distribution functions. The
#' **null hypothesis** is that the samples come from one distribution, the **reference set** is the
#' ways to deal the values into samples of the observed sizes, and the test **assumes** only that
#' they are then exchangeable.
#'
#' @inheritParams perm_location
#' @param alternative `"greater"` means that the first sample tends to have the greater values, as
#'   in [t.test()]. This is the reverse of [ks.test()], whose names refer to the distribution
#'   functions. `"two.sided"` always takes the greatest gap in either direction.
#'
#' @returns A [pitman_test].
#' @references Smirnov, N. V. (1948). Table for estimating the goodness of fit of empirical
#'   distributions. *Annals of Mathematical Statistics*, 19, 279-281.
#' @examples
#' perm_ks(len ~ supp, data = ToothGrowth)
#' @export
perm_ks <- function(x, y, ..., alternative = "two.sided", strata = NULL, units = NULL,
                    permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                    method = "auto", resamples = 99999, control = perm_control()) {
  design <- read_two_samples(capture_samples(environment()), ranked = TRUE)
  methods <- unless_strata(design, "asymptotic")
  request <- check_request(method, resamples, control, methods, alternative)
  report <- run_test("smirnov", sample_problem(design), request)
  scaled <- report$statistic / sqrt(sum(1 / group_sizes(by_unit(design)$group)))
  new_test(
    report, request, design, "Two-sample Kolmogorov-Smirnov test", "D",
    contrast = sample_contrast(design),
    asymptotic = if (request$alternative == "two.sided") log_kolmogorov(scaled) else -2 * scaled^2
  )
}

# The upper tail of Kolmogorov's distribution, by whichever of its two series converges faster.
log_kolmogorov <- function(x) {
  k <- 1:8
  if (x >= 1) {
    log(2) - 2 * x^2 + log(sum((-1)^(k - 1) * exp(-2 * (k^2 - 1) * x^2)))
  } else if (x > 0) {
    log1p(-sqrt(2 * pi) / x * sum(exp(-((2 * k - 1) * pi / x)^2 / 8)))
  } else {
    0
  }
}
