#' Tests of spread
#'
#' Tests whether two or more samples differ in how spread out they are.
#'
#' @details
#' | `statistic` | Scores each value by |
#' |---|---|
#' | `"ansari"` | Its rank, counted from the nearer end |
#' | `"siegel_tukey"` | The same, with the ends taken in turn so that no rank is used twice |
#' | `"mood"` | The squared distance of its rank from the middle rank |
#' | `"klotz"` | Its squared normal score |
#' | `"conover"` | The squared rank of its distance from its sample's mean |
#' | `"fligner"` | The half-normal score of its distance from its sample's median |
#' | `"deviance"` | That distance itself |
#' | `"variance"` | Its squared distance from its sample's mean |
#'
#' For two samples the **statistic** is the sum of the first sample's scores, or for the last two
#' rows the ratio of the mean scores. For more samples it is the chi-squared of the scores, as in
#' [perm_kruskal()].
#'
#' The **null hypothesis** is that the samples come from one distribution, and the **reference set**
#' is the ways to divide the scores into samples of the observed sizes. The first four tests
#' **assume** that the samples have one median. The last four do not. They are exact if the
#' `centers` are known, and with the samples' own centres only nearly so. On skewed data `"conover"`
#' and `"variance"` reject far too often, and `"deviance"` is the safest: see `vignette("level")`.
#' For two samples, `"variance"` with `method = "asymptotic"` is the *F* test of [var.test()], which
#' needs normal data.
#'
#' @inheritParams perm_location
#' @inheritParams perm_rank
#' @param x,y Two samples; or, in `x`, a list of samples or a formula `y ~ group` or
#'   `y ~ group | stratum`. With a formula, `data` can come second.
#' @param statistic One of those in the table below.
#' @param centers For the last four statistics, the known centre of each sample, or one for all.
#' @param ties How tied values are scored: see [rank_scores()]. Unless it is given, `"conover"` and
#'   `"fligner"` use midranks, as [fligner.test()] does.
#' @param alternative For two samples, `"greater"` means that the first is the more spread, and
#'   `"less"` the less; or `"two.sided"`.
#'
#' @returns A [pitman_test]. For two samples it has the standard score `z` of the first one's sum.
#' @references Ansari, A. R. and Bradley, R. A. (1960). Rank-sum tests for dispersions. *Annals of
#'   Mathematical Statistics*, 31, 1174-1189.
#' @examples
#' perm_scale(Speed ~ Expt, data = morley, subset = Expt %in% c(1, 5), alternative = "greater")
#' perm_scale(lead ~ district, data = soil_lead, statistic = "deviance")
#' perm_scale(count ~ spray, data = InsectSprays, statistic = "fligner", resamples = 9999)
#' @concept Ansari-Bradley
#' @concept Siegel-Tukey
#' @concept Mood
#' @concept Klotz
#' @concept Conover squared ranks
#' @concept Fligner-Killeen
#' @concept Brown-Forsythe
#' @export
perm_scale <- function(x, y, statistic = "ansari", centers = NULL, ..., ties = "average",
                       correct = FALSE, alternative = "two.sided", strata = NULL, units = NULL,
                       permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                       method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  statistic <- check_choice(statistic, names(spread_tests))
  form <- c(spread_tests[[statistic]], name = statistic)
  design <- read_samples(stack_list(input, is.null(form$centre)), is.null(form$centre))
  centers <- check_centers(centers, design, form)
  if (missing(ties) && !is.null(form$centre)) ties <- "midrank"
  if (nlevels(design$group) > 2) {
    check_no_direction(alternative)
    request <- check_request(method, resamples, control, "asymptotic")
    return(several_spreads(design, form, centers, ties, request))
  }
  request <- check_request(method, resamples, control, spread_methods(design, form), alternative)
  switch(statistic,
    deviance = deviance_test(design, centers, request),
    variance = variance_test(design, centers, request),
    two_spreads(design, form, centers, ties, check_flag(correct), request)
  )
}

# Each test's `scores`, and the `centre` from which it takes distances, if it scores those.
spread_tests <- list(
  ansari = list(title = "Ansari-Bradley", sum = "AB", scores = list(name = "ansari")),
  siegel_tukey = list(title = "Siegel-Tukey", sum = "W", scores = list(name = "siegel_tukey")),
  mood = list(title = "Mood", sum = "M", scores = list(name = "mood")),
  klotz = list(title = "Klotz", sum = "K", scores = list(name = "klotz")),
  conover = list(title = "Conover", sum = "T", scores = list(name = "taha"), centre = "mean"),
  fligner = list(
    title = "Fligner-Killeen", sum = "score sum", scores = list(name = "half_normal"),
    centre = "median"
  ),
  deviance = list(
    title = "Mean-deviation", scores = list(family = "A", s = 1, rerank = FALSE), centre = "median"
  ),
  variance = list(
    title = "Variance", scores = list(family = "A", s = 2, rerank = FALSE), centre = "mean"
  )
)

spread_methods <- function(design, form) {
  plain <- is.null(design$strata) && is.null(design$units)
  switch(form$name,
    deviance = "asymptotic", variance = if (plain) "asymptotic", linear_methods(design)
  )
}

check_no_direction <- function(alternative) {
  if (check_choice(alternative, c("two.sided", "less", "greater")) != "two.sided") {
    abort_input(c(
      "This test has no direction, so {.arg alternative} must be \"two.sided\".",
      i = "For ordered groups, use {.fn perm_trend}."
    ))
  }
}

check_centers <- function(centers, design, form) {
  if (is.null(centers)) {
    return(NULL)
  }
  if (is.null(form$centre)) {
    abort_input("{.arg centers} applies only to {listed(names(spread_tests)[5:8])}.")
  }
  groups <- nlevels(design$group)
  centers <- in_order_of(centers, levels(design$group))
  centers <- check_numbers(centers, "finite", is.finite)
  if (!length(centers) %in% c(1, groups)) {
    abort_input("{.arg centers} must have one value, or one for each of {groups} samples.")
  }
  rep_len(centers, groups)
}

# What a test scores: the responses, or their distances from the centres of their groups.
spread_values <- function(design, form, centers) {
  values <- one_response(design$responses)
  if (is.null(form$centre)) {
    return(values)
  }
  # The core subtracts medians in whole decimals, so that distances which tie on paper tie here.
  from_median <- function(values, sets) {
    score_values(values, list(family = "C", s = 1, rerank = FALSE), "average", blocks = sets)
  }
  if (is.null(centers)) {
    values[] <- from_median(c(values), design$group)
    if (form$centre == "mean") values <- values - means_by(values, design$group)
  } else {
    pairs <- as_codes(rep(seq_along(values), 2))
    values[] <- 2 * from_median(c(values, centers[design$group]), pairs)[seq_along(values)]
  }
  abs(values)
}

two_spreads <- function(design, form, centers, ties, correct, request) {
  # These two give the extremes the smallest scores.
  if (form$name %in% c("ansari", "siegel_tukey")) {
    request$tail <- switch(request$tail, less = "greater", greater = "less", request$tail)
  }
  values <- spread_values(design, form, centers)
  problem <- rank_problem(replace(design, "responses", list(values)), form$scores, ties)
  problem$correction <- correct / 2
  report <- showing(run_test("ranks", problem, request), design, values)
  rank_test(
    report, request, design, paste(form$title, "test of spread"), form$sum,
    null.value = c("ratio of spreads" = 1), contrast = spread_contrast(design)
  )
}

several_spreads <- function(design, form, centers, ties, request) {
  values <- spread_values(design, form, centers)
  if (form$name == "variance") {
    # Each group's mean square is then in proportion to its variance.
    if (is.null(centers)) check_variances(design$group)
    sizes <- tabulate(design$group)[design$group]
    values <- rescaled(values) * sqrt(sizes / (sizes - is.null(centers)))
  }
  scored_test(
    design, values, form$scores, ties, request, paste(form$title, "test of spread"),
    null.value = c("ratio of spreads" = 1)
  )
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
