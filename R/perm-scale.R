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
#'
#' The **null hypothesis** is that the samples come from one distribution, and the **reference set**
#' is the ways to deal the scores or deviations into samples of the observed sizes. The rank tests
#' **assume** that the samples have one median. The deviance test does not, and is exact if the
#' `centers` are known; with the sample medians it is only nearly so.
#'
#' @inheritParams perm_location
#' @inheritParams perm_rank
#' @param statistic `"ansari"`, `"siegel_tukey"`, `"mood"` or `"deviance"`.
#' @param centers For `"deviance"`, the known centres of the two samples, or one for both. The
#'   default is their medians.
#' @param alternative `"greater"` means that the first sample is the more spread, and `"less"` the
#'   less; or `"two.sided"`.
#'
#' @returns A [pitman_test], with the standard score `z` of the first sample's sum.
#' @references Ansari, A. R. and Bradley, R. A. (1960). Rank-sum tests for dispersions. *Annals of
#'   Mathematical Statistics*, 31, 1174-1189.
#' @examples
#' perm_scale(Speed ~ Expt, data = morley, subset = Expt %in% c(1, 5), alternative = "greater")
#' perm_scale(lead ~ district, data = soil_lead, statistic = "deviance")
#' @export
perm_scale <- function(x, y, statistic = "ansari", centers = NULL, ..., ties = "average",
                       correct = FALSE, alternative = "two.sided", strata = NULL, units = NULL,
                       permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                       method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  statistic <- check_choice(statistic, c("ansari", "siegel_tukey", "mood", "deviance"))
  design <- read_two_samples(input, ranked = statistic != "deviance")
  methods <- if (statistic == "deviance") "asymptotic" else linear_methods(design)
  request <- check_request(method, resamples, control, methods, alternative)
  if (statistic == "deviance") {
    return(deviance_test(design, centers, request))
  }
  if (!is.null(centers)) {
    abort_input("{.arg centers} applies only to {.code statistic = \"deviance\"}.")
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

deviance_test <- function(design, centers, request) {
  if (!is.null(centers)) {
    centers <- in_order_of(centers, levels(design$group))
    centers <- check_numbers(centers, "finite", is.finite)
    if (length(centers) > 2) abort_input("{.arg centers} must have one value or two.")
    centers <- rep_len(centers, 2)
  }
  report <- run_test("deviance", c(sample_problem(design), list(centers = centers)), request)
  about <- if (is.null(centers)) "the medians" else paste(format(centers), collapse = " and ")
  rank_test(
    report, request, design, paste("Permutation test of mean deviations about", about), "ratio",
    estimate = c(ratio = report$statistic), null.value = c("ratio of spreads" = 1),
    contrast = spread_contrast(design)
  )
}
