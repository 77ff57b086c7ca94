#' Multi-response permutation procedure (MRPP)
#'
#' Tests whether objects in the same group are closer to each other than chance would make them.
#' It finds differences in location, spread or shape, in any number of responses.
#'
#' @details
#' The distance between two objects is \eqn{(\sum_j |x_j - y_j|^p)^{v/p}}. With \eqn{\xi_i} its
#' average over the pairs in group \eqn{i}, the **statistic** is \eqn{\delta = \sum_i C_i \xi_i},
#' where the weights \eqn{C_i} add up to 1. Small values are extreme.
#'
#' The **null hypothesis** is that the group labels are unrelated to the responses. The **reference
#' set** is the \eqn{N!/\prod_i n_i!} ways to divide the objects into groups of the observed sizes,
#' or those that keep each stratum's labels within it. The test **assumes** only that objects are
#' exchangeable under the null hypothesis, as they are when groups are assigned at random.
#'
#' With `units`, one response is tested on the units' means. For several responses, or a `dist`
#' object, the distance between two units is the mean distance between their members. With `strata`,
#' `method = "pearson3"` does not apply.
#'
#' The effect size is the chance-corrected agreement \eqn{1 - \delta/\mu}, where \eqn{\mu} is the
#' mean of \eqn{\delta} over the reference set. It is 0 on average under the null hypothesis, and 1
#' if the objects in each group are identical.
#'
#' The default `v = 1` is robust to outliers. With `v = 2` and `weights = "n-1"`, one response gives
#' the permutation *t* or *F* test, and `commensurate = "hotelling"` gives the test of Pillai's
#' trace. One response with `v = 1`, or any number with `v = p = 2`, needs no distance matrix, so
#' millions of objects are feasible. Other distances take about 4 bytes for each pair of objects.
#'
#' @param x A formula `y ~ group` or `y ~ group | stratum`, or the responses themselves: a vector, a
#'   matrix or data frame with a row for each object, or distances as a `dist` object or a square
#'   matrix. Any of these, a
#'   `cbind()` of columns, or `.` for all the other columns, may stand on the left of a formula.
#'   A factor becomes one indicator for each level, as do the factors and text in a data frame.
#'   With `.`, the other columns must all be numbers.
#' @param group The group of each object. With a formula, `data` can come second.
#' @param v The power to which distances are raised; positive.
#' @param p The order of the Minkowski distance: 2 for Euclidean, 1 for city-block, `Inf` for the
#'   greatest difference, or any other number from 1 up.
#' @param weights The weight of a group of `n` objects is in proportion to `n` (`"n"`), to `n - 1`
#'   (`"n-1"`) or to `n * (n - 1)` (`"pairs"`), or is the same for all (`"equal"`).
#' @param scores Scores to use in place of each response: see [rank_scores()].
#' @param commensurate How to put responses with different units on one scale. `"euclidean"` scales
#'   each so that its absolute differences, to the power `v`, add up to 1 over the pairs of objects.
#'   `"hotelling"` uses the Mahalanobis distance of the total matrix of squares and products.
#' @param strata The stratum of each object, which may be a column of `data`. Objects trade places
#'   only within their stratum.
#' @param units The subject, plot or cluster of each observation, if whole units were assigned to
#'   the groups. It may be a column of `data`. Whole units then change group, within any strata, and
#'   each has the same weight whatever its size. See `vignette("designs")`.
#' @param permutations The only permutations to use: a matrix with one in each row, or a
#'   [permute::how()] for series, grids and plots. Row `i` takes the response in that order. The
#'   columns stand for the observations that are left after `subset` and missing values, with `x`
#'   before `y` for two samples. P is (count + 1)/(rows + 1), with the identity counted once. The
#'   number of random draws is `resamples`, not this.
#' @param excess The label of a group that is permuted but not scored, such as "unclassified".
#'   Several labels are pooled into one such group. Any other group needs two objects.
#' @param truncate Distances above this are cut to it, before they are raised to the power `v`.
#' @param period For angles, times of day and the like, the length of the circle, such as 360 or 24.
#'   Differences are then taken the short way round. Give one value, or one for each response with
#'   `NA` for those that are not circular.
#' @param distance The distance between two rows of responses: `"euclidean"`, `"manhattan"`, or for
#'   abundances `"bray"` (Bray-Curtis), `"jaccard"` (presence and absence) or `"hellinger"`. Those
#'   three need no negative value and no empty row. Give any other distance as a `dist` object.
#' @param ... Must be empty, except that a formula may be passed as `formula = `.
#' @param data A data frame with the variables of the formula.
#' @param subset The rows to use, as a condition on `data` or as row numbers.
#' @param na.action Rows with missing values are dropped, unless this is [na.fail]. The default is
#'   `getOption("na.action")`.
#' @param method How P is found: `"auto"`, `"exact"`, `"resample"` or another of those in
#'   [pitman_conventions]. One that does not apply is an error that lists those that do.
#' @param resamples The number of random arrangements to draw when resampling, up to `1e12`.
#' @param control Settings from [perm_control()].
#'
#' @returns A [pitman_test] whose `statistic` is delta and whose `estimate` is the agreement.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, chapters 2, 3, 6 and 7. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @seealso [perm_mrbp()] for block designs, and [permanova()] for several terms.
#' @examples
#' perm_mrpp(weight ~ group, data = PlantGrowth)
#'
#' # Several responses, put on one scale
#' perm_mrpp(cbind(mpg, hp, wt) ~ am, mtcars, commensurate = "euclidean", method = "resample")
#'
#' # Any distance, and strata
#' perm_mrpp(dist(iris[1:4], "canberra"), iris$Species, method = "pearson3")
#' perm_mrpp(yield ~ N | block, data = npk)
#' @export
perm_mrpp <- function(x, group, v = 1, p = 2, weights = "n", scores = NULL, commensurate = "none",
                      strata = NULL, excess = NULL, truncate = Inf, period = NULL, ...,
                      distance = "euclidean", units = NULL, permutations = NULL, data = NULL,
                      subset = NULL, na.action = NULL,
                      method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "group", "strata"))
  metric <- check_metric(v, p, commensurate)
  metric$truncate <- check_positive(truncate, finite = FALSE)
  distance <- check_distance(distance)
  weights <- check_choice(weights, names(weight_names))
  scores <- check_scores(scores)
  design <- read_groups(input, categories = TRUE, ranked = uses_ranks(scores))
  doubt_responses(input)
  design <- set_aside(design, excess)
  request <- check_request(method, resamples, control, unless_strata(design, "pearson3"))
  measured <- !is.null(design$responses) && distance != "euclidean"
  objects <- if (is.null(design$responses) || measured && (distance != "manhattan" || p != 2)) {
    other_distances(design, distance, metric, scores, period)
  } else {
    if (measured) metric <- replace(metric, "p", check_metric(v, 1, commensurate)$p)
    list(
      values = score_responses(design$responses, scores, request$control),
      periods = check_period(period, colnames(design$responses), metric, scores)
    )
  }
  problem <- c(objects, metric, scheme_problem(design), excess = design$excess, weights = weights)
  details <- c(
    if (measured) describe_distance(NULL, distance),
    describe_metric(metric), paste("weights", weight_names[[weights]]), describe_scores(scores),
    if (!is.null(period)) "arc distances",
    if (!is.null(design$excess)) paste("excess group", levels(design$group)[[design$excess]])
  )
  delta_test("mrpp", problem, request, design, "Multi-response permutation procedure", details)
}

weight_names <- c(n = "n/N", "n-1" = "(n - 1)/(N - g)", pairs = "by pairs", equal = "1/g")

doubt_responses <- function(input) {
  x <- input$columns$x
  grouping <- if (is.list(x)) names(which(vapply(x, identical, NA, input$columns$group)))
  if (length(grouping) > 0) {
    warn_pitman(c(
      "The groups are also among the responses, as {.field {grouping}}, so they must differ.",
      i = "Leave that column out of {.arg x}."
    ), "pitman_warning_responses")
  }
}

# Pools the excess groups into one, whose number is then `excess`, and checks the others.
set_aside <- function(design, excess) {
  levels <- levels(design$group)
  if (!is.null(excess)) {
    excess <- unique(as.character(as_labels(excess, "excess")))
    if (length(excess) == 0 || !all(excess %in% levels) || all(levels %in% excess)) {
      abort_input(c(
        "{.arg excess} must name some but not all of the groups {listed(levels)}.",
        x = if (length(excess) > 0) "It names {listed(excess)}."
      ))
    }
    pooled <- paste(excess, collapse = " + ")
    levels(design$group)[levels %in% excess] <- pooled
    design$categories[[1]] <- levels(design$group)
    design$excess <- match(pooled, levels(design$group))
  }
  sizes <- group_sizes(by_unit(design)$group)
  lone <- names(sizes)[setdiff(which(sizes < 2), design$excess)]
  if (length(lone) > 0) {
    abort_input(c(
      "A group needs two {objects} to have a distance within it, but {listed(lone)}
       {cli::qty(length(lone))}{?has/have} one.",
      i = "Leave such groups out with {.arg subset}, or name them in {.arg excess}."
    ), objects = if (is.null(design$units)) "objects" else "units")
  }
  design
}

# Distances that are given, or are not of the Minkowski family.
other_distances <- function(design, distance, metric, scores, period) {
  used <- c(
    p = metric$p != 2, commensurate = metric$commensurate != "none",
    scores = !is.null(scores), period = !is.null(period)
  )
  unsuited <- names(which(used))
  if (length(unsuited) > 0 && is.null(design$responses)) abort_computed(unsuited[[1]])
  if (length(unsuited) > 0) {
    abort_input("{.arg {unsuited[[1]]}} cannot be combined with {.code distance = \"{distance}\"}.")
  }
  objects_problem(design, distance, design$labels[["x"]])
}

check_period <- function(period, names, metric, scores) {
  if (is.null(period)) {
    return(NULL)
  }
  if (!is.null(scores) || metric$commensurate != "none") {
    abort_input("{.arg period} cannot be combined with {.arg scores} or {.arg commensurate}.")
  }
  responses <- length(names)
  period <- in_order_of(period, names)
  if (is.numeric(period)) period[is.na(period)] <- Inf
  period <- check_numbers(period, "positive", function(period) period > 0)
  if (!length(period) %in% c(1, responses)) {
    abort_input(
      "{.arg period} needs one value, or one for each of {responses} response{?s}, not
       {length(period)}."
    )
  }
  rep_len(period, responses)
}
