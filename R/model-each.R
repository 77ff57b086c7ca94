#' Test each of many responses
#'
#' Tests every column of a matrix, such as genes, voxels, time points or endpoints, on the same
#' permutations, and adjusts the P-values for their number and their correlation.
#'
#' @details
#' | Formula | Tests | Statistic | With `studentize = FALSE` |
#' |---|---|---|---|
#' | `Y ~ group` | Two or more groups | Welch's *t* or *F* | The pooled *t* or *F* |
#' | `Y ~ group` in blocks | Pairs, or complete blocks | The paired *t*, or *F* | The same |
#' | `Y ~ 1` | A mean of 0, by changing signs | *t* | The same |
#' | `Y ~ x + z`, with `term` | A term beside others | *t* or *F*, HC3 errors | The usual ones |
#'
#' Blocks follow a bar, as in `Y ~ group | block`.
#'
#' The **null hypothesis** for each response, the **reference set** and the **assumptions** are
#' those of [perm_regression()] by least squares, whose rules for `strata` and `units` apply. Blocks
#' with replicates are strata. A whole row moves at once, so the responses keep their correlation.
#'
#' @section Adjustments:
#' | `p.adjust.method` | Compares each response with | Suits |
#' |---|---|---|
#' | `"maxT"` | The greatest statistic, stepping down | Most data |
#' | `"minP"` | The least P-value, stepping down | Responses with unlike distributions |
#' | `"cluster"` | The greatest sum of neighbouring statistics above `threshold` | Broad effects |
#' | `"tfce"` | The greatest threshold-free cluster enhancement | The same, with no threshold |
#' | `"BH"` and the rest of [p.adjust.methods] | The other raw P-values | Screening |
#'
#' The first four control the chance of any false rejection. A cluster's P-value says that there is
#' an effect somewhere in it, and not at each of its points. Neighbours join only if their
#' statistics have the same sign. The enhancement is integrated exactly. `"minP"` needs many more
#' resamples than there are responses.
#'
#' An adjustment relies on the far tail of each statistic. If a small group is more spread out than
#' a large one, studentizing does not fully correct that tail, and there are too many false
#' rejections. A warning, kept in the result, says when most responses are like that: see
#' `vignette("level")`.
#'
#' With `method = "sequential"`, each P-value is final once 100 draws are as extreme. For `"BH"` and
#' its relatives, later draws then go only to the other responses, so `resamples = 1e6` is cheap.
#'
#' @section Missing and constant values:
#' A value that is missing for one response does not remove its row from the others. Tests of signs,
#' and of groups without strata, use the values that are present in each arrangement. In any other
#' model the other terms are fitted to the values that are present, and a missing one has a residual
#' of 0. Both rules are valid if, under the null hypothesis, being missing is unrelated to the term.
#'
#' A response that does not vary, or has too few values, gets P = 1 and no statistic. It is not
#' counted in any adjustment.
#'
#' @inheritParams permanova
#' @param formula The model. Its left side is a matrix or data frame with a row for each observation
#'   and a column for each response, or a `cbind()` of columns.
#' @param term The name of the term to test, if there are several.
#' @param scores Scores to use in place of each response, such as `"rank"`: see [rank_scores()].
#'   They are found within blocks that have no replicates, and are signed for `Y ~ 1`.
#' @param studentize Whether to allow for unequal spread.
#' @param p.adjust.method See the section on adjustments.
#' @param neighbours For clusters. By default each column is next to the one after it. Or the
#'   dimensions of a grid, whose first runs fastest and whose cells touch by their faces; or a
#'   matrix of two columns, with a pair of responses in each row.
#' @param alternative `"two.sided"`, or for a term of one degree of freedom `"less"` or `"greater"`.
#'   For two groups that is the first against the second.
#' @param threshold For `"cluster"`, the *t* or *F* that a response must pass. The default is its 5%
#'   point.
#' @param exponents For `"tfce"`, the powers of a cluster's extent and of its height.
#' @param na.action Rows with a missing predictor, or with no response at all, are dropped. With
#'   [na.fail], any missing value is an error.
#'
#' @returns A [pitman_responses] data frame with a row for each `response`: its `estimate` (a mean,
#'   a slope, or the first group less the second), `statistic`, `p.value` and `p.adjusted`. Clusters
#'   add the number of the `cluster` and its `mass`, `"tfce"` adds that score, and sequential tests
#'   add the `resamples` that each response took.
#' @references Westfall, P. H. and Young, S. S. (1993). *Resampling-Based Multiple Testing*. Wiley.
#'
#'   Maris, E. and Oostenveld, R. (2007). Nonparametric statistical testing of EEG- and MEG-data.
#'   *Journal of Neuroscience Methods*, 164, 177-190.
#'
#'   Smith, S. M. and Nichols, T. E. (2009). Threshold-free cluster enhancement. *NeuroImage*, 44,
#'   83-98.
#' @seealso [perm_combine()] for one test of them all, and `vignette("many")`.
#' @examples
#' perm_each(cbind(mpg, disp, hp, drat, wt, qsec) ~ am, mtcars)
#' perm_each(cbind(mpg, qsec) ~ wt + factor(cyl), mtcars, term = "wt", resamples = 9999)
#'
#' # A signal of 100 points from each of 12 subjects
#' signal <- matrix(rnorm(1200), 12) + rep(dnorm(1:100, 60, 8) * 25, each = 12)
#' plot(perm_each(signal ~ 1, p.adjust.method = "cluster"))
#' @concept max-T
#' @concept multiple testing
#' @export
perm_each <- function(formula, data = NULL, term = NULL, scores = NULL, studentize = TRUE,
                      p.adjust.method = "maxT", neighbours = NULL, ..., alternative = "two.sided",
                      threshold = NULL, exponents = c(0.5, 2), strata = NULL, units = NULL,
                      permutations = NULL, subset = NULL, na.action = NULL, method = "auto",
                      resamples = 99999, control = perm_control()) {
  check_dots()
  check_supplied("formula")
  scores <- check_scores(scores)
  adjustment <- check_choice(p.adjust.method, c(names(joint_adjustments), stats::p.adjust.methods))
  request <- check_request(method, resamples, control, NULL, alternative, splitting = FALSE)
  prepare <- function(x, name) as_responses(x, name, ranked = uses_ranks(scores))
  labels <- capture_labels("strata", "units")
  model <- read_many(formula, data, rlang::enquo0(subset), na.action, labels, prepare)
  family <- lay_out_family(model, term, check_flag(studentize), permutations, scores, request)
  names <- column_labels(model$values)
  settings <- adjustment_problem(adjustment, neighbours, threshold, exponents, names)
  verdicts <- run_family("each", c(family$problem, settings), request)
  new_responses(verdicts, names, family, request, adjustment, is.null(settings$neighbours))
}

joint_adjustments <- c(
  maxT = "step-down max-T", minP = "step-down min-P", cluster = "cluster mass",
  tfce = "threshold-free cluster enhancement"
)

column_labels <- function(values) {
  colnames(values) %||% as.character(seq_len(ncol(values)))
}

adjustment_problem <- function(adjustment, neighbours, threshold, exponents, names) {
  clustered <- adjustment %in% c("cluster", "tfce")
  unused <- c(
    neighbours = !clustered && !is.null(check_found(neighbours, "neighbours")),
    threshold = adjustment != "cluster" && !is.null(check_found(threshold, "threshold"))
  )
  if (any(unused)) {
    abort_input(c(
      "{.arg {names(which(unused))[[1]]}} has no part in the {.val {adjustment}} adjustment.",
      i = "Use {.code p.adjust.method = \"cluster\"}."
    ))
  }
  exponents <- check_numbers(exponents, "from 0 to 10", function(x) x >= 0 & x <= 10)
  if (length(exponents) != 2) abort_input("{.arg exponents} must be two numbers.")
  list(
    adjustment = if (adjustment %in% names(joint_adjustments)) adjustment else "none",
    neighbours = read_neighbours(neighbours, names), exponents = exponents,
    threshold = if (!is.null(threshold)) check_positive(threshold)
  )
}
