#' Two-sample tests of spread
#'
#' Tests whether one sample is more spread out than the other.
#'
#' @details
#' | `statistic` | Reported |
#' |---|---|
#' | `"ansari"` | The sum of the first sample's ranks, counted from the nearer end |
#' | `"siegel_tukey"` | The same, with the ends taken in turn so that no rank is used twice |
#' | `"mood"` | The sum of the squared distances of its ranks from the middle rank |
#' | `"deviance"` | The ratio of the samples' mean absolute deviations from their centres |
#' | `"variance"` | The ratio of their variances |
#'
#' The **null hypothesis** is that the samples come from one distribution, and the **reference set**
#' is the ways to deal the scores or deviations into samples of the observed sizes. The rank tests
#' **assume** that the samples have one median. The last two do not. They are exact if the
#' `centers` are known, and with the samples' own centres only nearly so. On skewed data
#' `"variance"` can reject twice as often as it should: see `vignette("level")`. Its
#' `method = "asymptotic"` is the *F* test of [var.test()], which needs normal data.
#'
#' @inheritParams perm_location
#' @inheritParams perm_rank
#' @param statistic `"ansari"`, `"siegel_tukey"`, `"mood"`, `"deviance"` or `"variance"`.
#' @param centers For the last two, the known centres of the two samples, or one for both. The
#'   default is their medians for `"deviance"`, and their means for `"variance"`.
#' @param alternative `"greater"` means that the first sample is the more spread, and `"less"` the
#'   less; or `"two.sided"`.
#'
#' @returns A [pitman_test], with the standard score `z` of the first sample's sum.
#' @references Ansari, A. R. and Bradley, R. A. (1960). Rank-sum tests for dispersions. *Annals of
#'   Mathematical Statistics*, 31, 1174-1189.
#' @examples
#' perm_scale(Speed ~ Expt, data = morley, subset = Expt %in% c(1, 5), alternative = "greater")
#' perm_scale(lead ~ district, data = soil_lead, statistic = "deviance")
#' @concept Ansari-Bradley
#' @concept Siegel-Tukey
#' @concept Mood
#' @export
perm_scale <- function(x, y, statistic = "ansari", centers = NULL, ..., ties = "average",
                       correct = FALSE, alternative = "two.sided", strata = NULL, units = NULL,
                       permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                       method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  statistic <- check_choice(statistic, c("ansari", "siegel_tukey", "mood", "deviance", "variance"))
  ranked <- !statistic %in% c("deviance", "variance")
  design <- read_two_samples(input, ranked)
  methods <- if (ranked) linear_methods(design) else "asymptotic"
  plain <- is.null(design$strata) && is.null(design$units)
  request <- check_request(
    method, resamples, control, if (statistic != "variance" || plain) methods, alternative
  )
  if (!ranked) {
    test <- if (statistic == "deviance") deviance_test else variance_test
    return(test(design, check_centers(centers, design), request))
  }
  if (!is.null(centers)) {
    abort_input("{.arg centers} applies only to {.val deviance} and {.val variance}.")
  }
  # These two give the extremes the smallest scores.
  if (statistic != "mood") {
    request$tail <- switch(request$tail, less = "greater", greater = "less", request$tail)
  }
  scores <- list(name = statistic)
  problem <- c(rank_problem(design, scores, ties), correction = check_flag(correct) / 2)
  title <- paste(sub(" scores", "", describe_scores(scores)), "test of spread")
  name <- c(ansari = "AB", siegel_tukey = "W", mood = "M")[[statistic]]
  report <- run_test("ranks", problem, request)
  rank_test(
    report, request, design, title, name,
    null.value = c("ratio of spreads" = 1), contrast = spread_contrast(design)
  )
}

check_centers <- function(centers, design) {
  if (!is.null(centers)) {
    centers <- in_order_of(centers, levels(design$group))
    centers <- check_numbers(centers, "finite", is.finite)
    if (length(centers) > 2) abort_input("{.arg centers} must have one value or two.")
    rep_len(centers, 2)
  }
}

variance_test <- function(design, centers, request) {
  if (is.null(centers)) check_variances(design$group)
  problem <- c(sample_problem(design), list(centers = centers, squared = TRUE))
  report <- run_test("deviance", problem, request)
  df <- report$figures[c("df1", "df2")]
  tails <- c(
    less = stats::pf(report$statistic, df$df1, df$df2, log.p = TRUE),
    greater = log_p_of_f(report$statistic, df)
  )
  new_test(
    report, request, design, "Permutation test of a ratio of variances", "F",
    estimate = c("ratio of variances" = report$statistic), null.value = c("ratio of spreads" = 1),
    parameter = unlist(df), z = standard_score(report$figures), contrast = spread_contrast(design),
    asymptotic = if (request$tail %in% names(tails)) tails[[request$tail]] else log(2) + min(tails)
  )
}

deviance_test <- function(design, centers, request) {
  report <- run_test("deviance", c(sample_problem(design), list(centers = centers)), request)
  about <- if (is.null(centers)) "the medians" else paste(format(centers), collapse = " and ")
  rank_test(
    report, request, design, paste("Permutation test of mean deviations about", about), "ratio",
    estimate = c(ratio = report$statistic), null.value = c("ratio of spreads" = 1),
    contrast = spread_contrast(design)
  )
}
