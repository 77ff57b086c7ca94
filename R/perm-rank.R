#' Linear rank test with any scores
#'
#' Compares two samples by the sum of the scores of the first. Normal and van der Waerden scores
#' suit a shift in nearly normal data, Savage scores suit lifetimes, and median scores suit heavy
#' tails.
#'
#' @details
#' The **null hypothesis**, **reference set** and **assumptions** are those of [perm_wilcoxon()].
#' `"greater"` means that the first sample has the greater scores, whatever they measure; for tests
#' of spread, [perm_scale()] orients them for you.
#'
#' @inheritParams perm_location
#' @param scores The scores: see [rank_scores()].
#' @param ties How tied values are scored: see [rank_scores()].
#' @param conf.int,conf.level Whether to estimate the shift and find a confidence interval for it,
#'   and its level. The scores must not decrease with the rank.
#' @inheritParams perm_wilcoxon
#'
#' @returns A [pitman_test] whose `statistic` is the sum of the first sample's scores, with its
#'   standard score `z`.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, chapter 5. Springer. \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_rank(score ~ region, data = tawjihi, scores = "normal")
#' perm_rank(score ~ region, data = tawjihi, scores = power_of_rank("C", 2), conf.int = TRUE)
#' @concept Brown-Mood median test
#' @concept Savage scores
#' @concept van der Waerden scores
#' @concept Taha squared ranks
#' @export
perm_rank <- function(x, y, scores = "rank", ..., ties = "average", mu = 0, conf.int = FALSE,
                      conf.level = 0.95, correct = FALSE, studentize = FALSE,
                      alternative = "two.sided", strata = NULL, units = NULL, permutations = NULL,
                      data = NULL, subset = NULL, na.action = NULL,
                      method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  scores <- check_scores(scores %||% NA)
  design <- read_two_samples(input, uses_ranks(scores))
  interval <- check_interval(conf.int, conf.level)
  if (is.function(scores) && check_choice(ties, c("average", "midrank")) == "midrank") {
    if (conf.int) {
      abort_input("With a {.arg scores} function, an interval needs {.code ties = \"average\"}.")
    }
    interval <- NULL
  }
  request <- check_request(
    method, resamples, control, linear_methods(design, check_flag(studentize)), alternative,
    interval
  )
  plain <- is_plain_ranks(scores)
  check_studentized_scores(scores, studentize)
  if (studentize) {
    return(brunner_munzel(design, request, mu))
  }
  problem <- c(rank_problem(design, scores, ties, mu), correction = check_flag(correct) / 2)
  title <- with_details("Two-sample linear rank test", describe_scores(scores))
  rank_test(
    run_test("ranks", problem, request), request, design, title, "score sum",
    shift = if (conf.int || mu != 0) "shift", cautions = if (plain) group_cautions(design, "rank")
  )
}

check_studentized_scores <- function(scores, studentize) {
  if (studentize && !is_plain_ranks(scores)) {
    abort_input(c(
      "Only ranks can be studentized, not other {.arg scores}.",
      i = "Leave out {.arg scores}, or give {.fn rank_scores} to {.fn perm_location} or
           {.fn perm_anova}."
    ))
  }
}

#' Rank-biserial correlation
#'
#' Cureton's correlation between a ranking and a dichotomy, with Whitfield's *S*.
#'
#' @details
#' Of the \eqn{mn} pairs of one value from each sample, the **statistic** \eqn{S} is the number in
#' which the first sample has the greater value, less the number in which it has the smaller. The
#' correlation is \eqn{S/(mn)}. Both are positive when the first sample tends to be greater; Berry,
#' Mielke and Johnston give them the other sign. The **null hypothesis**, **reference set**,
#' **assumptions** and P-value are those of [perm_wilcoxon()]. With strata, both compare the mean
#' ranks of the samples within each stratum.
#'
#' @inheritParams perm_location
#' @returns A [pitman_test] whose `statistic` is `S` and whose `estimate` is the correlation. It
#'   also has the standard score `z`, and `tau_a`, which is `S` over all the pairs of values.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 5.16 to 5.18. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_rank_biserial(mpg ~ am, data = mtcars)
#' @export
perm_rank_biserial <- function(x, y, ..., alternative = "two.sided", strata = NULL, units = NULL,
                               permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                               method = "auto", resamples = 99999, control = perm_control()) {
  design <- read_two_samples(capture_samples(environment()), ranked = TRUE)
  request <- check_request(method, resamples, control, linear_methods(design), alternative)
  sizes <- as.double(group_sizes(design$group))
  problem <- rank_problem(design, list(name = "rank"))
  origin <- sizes[[1]] * (sum(sizes) + 1) / 2
  pairs <- prod(sizes)
  if (!is.null(design$units) || !is_proportional(design$group, design$strata)) {
    plain <- describe_only("ranks", problem)
    origin <- plain$statistic - plain$figures$excess
    cells <- unclass(table(design$strata %||% rep(1, sum(sizes)), design$group)) + 0
    pairs <- sum(sizes) * sum(cells[, 1] * cells[, 2] / rowSums(cells))
  }
  problem <- c(problem, origin = origin, multiple = 2)
  report <- run_test("ranks", problem, request)
  rank_test(
    report, request, design, "Rank-biserial correlation", "S",
    estimate = c(correlation = dominance_of_units(design) %||% (report$statistic / pairs)),
    null.value = c(correlation = 0),
    tau_a = if (is.null(design$units)) report$statistic / choose(sum(sizes), 2)
  )
}

# The chance that a value from a unit of the first sample is above one from a unit of the second in
# its stratum, less the chance that it is below. Units weigh the same. NULL without units.
dominance_of_units <- function(design) {
  if (is.null(design$units)) {
    return(NULL)
  }
  weights <- 1 / tabulate(design$units)[design$units]
  first <- as.integer(design$group) == 1
  of_stratum <- function(rows) {
    ranks <- rank(design$responses[rows, 1], ties.method = "min")
    each <- rowsum(weights[rows] * cbind(first[rows], !first[rows]), ranks)
    balance <- 2 * cumsum(each[, 2]) - each[, 2] - sum(each[, 2])
    c(sum(each[, 1] * balance), prod(colSums(each))) / sum(each)
  }
  sums <- rowSums(vapply(split(seq_along(first), design$strata %||% 1), of_stratum, numeric(2)))
  sums[[1]] / sums[[2]]
}

# The approximations that apply to a sum of scores.
linear_methods <- function(design, studentize = FALSE) {
  if (studentize) {
    return("asymptotic")
  }
  enough <- if (is.null(design$group)) design$n > 1 else length(by_unit(design)$group) > 2
  c(if (enough) unless_strata(design, "pearson3"), "asymptotic")
}

# For two samples or for pairs. `estimate` asks for the shift even without an interval.
rank_problem <- function(design, scores, ties = "average", mu = 0, estimate = FALSE) {
  data <- if (is.null(design$group)) {
    list(x = one_response(design$x, "perm_paired"), y = design$y)
  } else {
    sample_problem(design)
  }
  problem <- c(data, list(ties = "average", mu = check_mu(mu), estimate = estimate))
  ranked <- if (is.null(design$group)) {
    seq_len(nrow(data$x) - if (is.function(scores)) count_zeros(problem) else 0)
  } else {
    data$values - problem$mu * (unclass(design$group) == 1)
  }
  replace(problem, c("ties", "scores"), scores_problem(scores, ties, ranked))
}

count_zeros <- function(problem) {
  problem$scores <- list(name = "sign")
  describe_only("paired_ranks", problem)$figures$zeros
}

# `shift` names what `mu` and the core's estimate are of.
rank_test <- function(report, request, design, title, statistic, ..., shift = NULL,
                      estimate = NULL, null.value = NULL, contrast = sample_contrast(design)) {
  figures <- report$figures
  problem <- report$recipe$problem
  if (request$method == "pearson3" && is.null(report$moments)) {
    abort_input("{.code method = \"pearson3\"} needs two differences that are not zero.")
  }
  named <- function(value) if (!is.null(shift) && !is.null(value)) rlang::set_names(value, shift)
  new_test(
    report, request, design, title, statistic, ...,
    z = standard_score(figures),
    n_zero = figures$zeros,
    contrast = contrast,
    estimate = estimate %||% named(figures$estimate),
    null.value = null.value %||% named(problem$mu),
    asymptotic = log_p_of_sum(figures, problem$tail, problem$correction %||% 0)
  )
}
