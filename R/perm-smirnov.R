#' Tests for any difference between distributions
#'
#' The Kolmogorov-Smirnov test of two samples, and the Anderson-Darling and Cramer-von Mises tests
#' of two or more. All are exact with ties.
#'
#' @details
#' Smirnov's **statistic** `D` is the greatest gap between the two empirical distribution functions.
#' Cramer and von Mises's `T` adds up the squared gaps between each sample's function and the pooled
#' one. Anderson and Darling's `A2` gives the gaps in the tails more weight, and usually has the
#' most power of the three. With strata, the last two add up the statistics of the strata.
#'
#' The **null hypothesis** is that the samples come from one distribution, the **reference set** is
#' the ways to divide the values into samples of the observed sizes, and the tests **assume** only
#' that they are then exchangeable. Only Smirnov's has a direction, or `method = "asymptotic"`.
#'
#' @inheritParams perm_scale
#' @inheritParams perm_location
#' @param statistic `"smirnov"`, `"anderson_darling"` or `"cramer_von_mises"`.
#' @param ties For Anderson and Darling's test, whether the distribution functions are read at the
#'   top of each step (`"max"`) or half way up (`"midrank"`). These are versions 1 and 2 of
#'   kSamples.
#' @param alternative `"greater"` means that the first sample tends to have the greater values, as
#'   in [t.test()]. This is the reverse of [ks.test()], whose names refer to the distribution
#'   functions. `"two.sided"` always takes the greatest gap in either direction.
#'
#' @returns A [pitman_test].
#' @references Smirnov, N. V. (1948). Table for estimating the goodness of fit of empirical
#'   distributions. *Annals of Mathematical Statistics*, 19, 279-281.
#'
#'   Scholz, F. W. and Stephens, M. A. (1987). K-sample Anderson-Darling tests. *Journal of the
#'   American Statistical Association*, 82, 918-924.
#' @examples
#' perm_ks(len ~ supp, data = ToothGrowth)
#' perm_ks(count ~ spray, data = InsectSprays, statistic = "anderson_darling", resamples = 9999)
#' @concept Anderson-Darling
#' @concept Cramer-von Mises
#' @export
perm_ks <- function(x, y, ..., statistic = "smirnov", ties = c("max", "midrank"),
                    alternative = "two.sided", strata = NULL, units = NULL, permutations = NULL,
                    data = NULL, subset = NULL, na.action = NULL,
                    method = "auto", resamples = 99999, control = perm_control()) {
  design <- read_samples(stack_list(capture_samples(environment()), TRUE), ranked = TRUE)
  statistic <- check_choice(statistic, c("smirnov", "anderson_darling", "cramer_von_mises"))
  midrank <- check_choice(ties, c("max", "midrank")) == "midrank"
  if (midrank && statistic != "anderson_darling") {
    abort_input("{.arg ties} applies only to {.code statistic = \"anderson_darling\"}.")
  }
  if (statistic != "smirnov") {
    check_no_direction(alternative)
    return(gaps_test(design, statistic, midrank, check_request(method, resamples, control)))
  }
  if (nlevels(design$group) > 2) {
    abort_input(c(
      "Smirnov's test compares two samples, not {nlevels(design$group)}.",
      i = "Use {.code statistic = \"anderson_darling\"}, or {.fn perm_pairwise}."
    ))
  }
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

gaps_test <- function(design, statistic, midrank, request) {
  problem <- c(sample_problem(design), gaps = paste0(statistic, if (midrank) "_midrank"))
  squares <- statistic == "cramer_von_mises"
  title <- paste(if (squares) "Cramer-von Mises" else "Anderson-Darling", "test")
  new_test(
    run_test("gaps", problem, request), request, design,
    with_details(title, if (midrank) "midranks"), if (squares) "T" else "A2"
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
