#' Analysis of similarities (ANOSIM)
#'
#' Tests whether the distances between groups tend to be greater than those within them. It uses
#' only the ranks of the distances.
#'
#' @details
#' The **statistic** `R` is the mean rank of the distances between groups less that of those within
#' groups, over half the number of distances. It is near 0 if the groups do not differ, and 1 if
#' every distance between them is greater than every one within. Distances that differ only by
#' rounding error tie.
#'
#' The test is [perm_mrpp()] on the ranks, and has its **null hypothesis**, **reference set**,
#' **assumptions** and exact algorithms. It responds to unequal spread even more than [permanova()]
#' does, so it cannot show that groups differ in their centroids.
#'
#' @inheritParams perm_mrpp
#' @param x A formula `y ~ group` or `y ~ group | stratum`, or what would be its left side: a matrix
#'   or data frame with a row for each object, or a `dist` object.
#' @param strata The stratum of each object. Objects trade places only within their stratum.
#' @param units The subject, plot or cluster of each object, if whole units were assigned to the
#'   groups. The distance between two units is then the mean distance between their members.
#' @param method How P is found: `"auto"`, `"exact"`, `"resample"` or another of those in
#'   [pitman_conventions]. One that does not apply is an error that lists those that do.
#'
#' @returns A [pitman_test]. Its field `mean_ranks` has those `within` and `between` the groups.
#' @references Clarke, K. R. (1993). Non-parametric multivariate analyses of changes in community
#'   structure. *Australian Journal of Ecology*, 18, 117-143.
#' @examples
#' perm_anosim(cbind(mpg, disp, hp) ~ am, mtcars, "manhattan", method = "resample")
#' @export
perm_anosim <- function(x, group, distance = "euclidean", ..., strata = NULL, units = NULL,
                        permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                        method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "group", "strata"))
  design <- read_distance_groups(input, distance, missing(distance))
  request <- check_request(method, resamples, control)
  report <- run_test("anosim", c(design$objects, scheme_problem(design)), request)
  new_test(
    report, request, design, with_details("Analysis of similarities", design$measure), "R",
    mean_ranks = unlist(report$figures), estimate = c(R = report$statistic),
    cautions = design$cautions
  )
}
