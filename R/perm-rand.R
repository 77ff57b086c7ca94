#' The adjusted Rand index
#'
#' The agreement of two clusterings of the same objects, corrected for chance, and its test.
#'
#' @details
#' The index counts the pairs of objects that are together in both clusterings. It is 1 if they are
#' the same, whatever their clusters are called, and 0 on average if they are unrelated. It is the
#' **statistic**, and the **null hypothesis**, **reference set** and **assumptions** are those of
#' [perm_cor()]. Clusterings that were fitted to the same data are not independent, so the test says
#' only whether they agree at all.
#'
#' The other indices are not corrected for chance. Rand's is the share of all pairs on which the
#' clusterings agree, and Jaccard's the share of those together in either that are together in both.
#' Fowlkes and Mallows's is the geometric mean of each clustering's share of pairs that the other
#' keeps together. All rise with the pairs that are together in both, and so share one test.
#'
#' Samuh reports the mid-P: see [perm_control()]. `method = "asymptotic"` is his chi-squared
#' approximation, which holds only if each clustering has clusters of one size, and warns otherwise.
#'
#' @inheritParams perm_kappa
#' @param x,y Two vectors of cluster labels; or, in `x`, their table or a formula `~ a + b`. With a
#'   formula, `data` can come second.
#' @param measure The index to report: `"adjusted_rand"`, `"rand"`, `"jaccard"` or
#'   `"fowlkes_mallows"`.
#'
#' @returns `adjusted_rand()` gives the index, which is `NA` if both clusterings have one cluster or
#'   both have only single objects. `perm_rand()` gives a [pitman_test] with the `measure` as its
#'   `estimate`, and the four counts of `pairs` that are together in `both`, `x_only`, `y_only` and
#'   `neither`.
#' @references Samuh, M. H. (2011). *Some Advances in Permutation Testing*, chapter 6. Doctoral
#'   thesis, University of Padua.
#' @examples
#' clusters <- cutree(hclust(dist(iris[1:4])), 3)
#' adjusted_rand(clusters, iris$Species)
#' perm_rand(clusters, iris$Species, method = "resample")
#' @concept Jaccard
#' @concept Fowlkes-Mallows
#' @export
perm_rand <- function(x, y = NULL, ..., measure = "adjusted_rand", alternative = "greater",
                      permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                      method = "auto", resamples = 99999, control = perm_control()) {
  design <- read_variables(capture_variables(frame = environment()), "variables")
  names <- c(
    adjusted_rand = "ARI", rand = "Rand index", jaccard = "Jaccard index",
    fowlkes_mallows = "Fowlkes-Mallows index"
  )
  measure <- check_choice(measure, names(names))
  approximation <- if (isTRUE(startsWith("greater", alternative))) "asymptotic"
  request <- check_table_request(method, resamples, control, approximation, alternative)
  report <- run_test("rand", nominal_problem(design), request)
  figures <- c(report$figures, adjusted_rand = report$statistic)
  if (request$method == "asymptotic" && figures$unequal == 1) {
    warn_pitman(c(
      "The chi-squared approximation needs clusters of one size, and these are unequal.",
      i = "Use {.code method = \"auto\"}."
    ), "pitman_warning_approximation")
  }
  new_test(
    report, request, design, "Permutation test of the adjusted Rand index", "ARI",
    estimate = rlang::set_names(figures[[measure]], names[[measure]]), null.value = c(ARI = 0),
    parameter = c(df = figures$df),
    pairs = unlist(figures[c("both", "x_only", "y_only", "neither")]),
    asymptotic = log_p_of_chisq(figures$chi_squared, figures$df)
  )
}

#' @rdname perm_rand
#' @export
adjusted_rand <- function(x, y = NULL, ..., data = NULL, subset = NULL, na.action = NULL) {
  design <- read_variables(capture_variables(frame = environment()), "variables")
  describe_only("rand", nominal_problem(design))$statistic
}
