#' Test of multivariate dispersion (PERMDISP)
#'
#' Tests whether groups differ in their spread, by the distance of each object to the centre of its
#' group. It does the work of `vegan::betadisper()` and `permutest()`.
#'
#' @details
#' The **statistic** is the *F* of an analysis of variance of those distances, as in Levene's test.
#' The **null hypothesis** is that the groups are equally spread, wherever their centres are. The
#' **reference set** is the ways to divide the distances into groups of the observed sizes. The test
#' **assumes** that they are then exchangeable, which is only nearly so, because each centre is
#' estimated from its own group: see `vignette("level")`.
#'
#' An estimated centre is closer to its group than the true one, so small groups look tighter than
#' they are. With many responses and unequal sizes that alone can give a small P-value. Then use
#' `bias_adjust = TRUE`, which multiplies each distance by \eqn{\sqrt{n / (n - 1)}}.
#'
#' Distances that are not Euclidean have imaginary axes, on which the squared distance to the centre
#' is subtracted. If that leaves less than 0, it counts as 0. Medians of such distances need all the
#' principal coordinates, which takes about a second for 2,000 objects and grows as their cube.
#'
#' @inheritParams perm_anosim
#' @param center `"median"` for the spatial median, which resists outliers, or `"centroid"`.
#' @param bias_adjust Whether to correct the distances for the sizes of the groups.
#' @param units The subject, plot or cluster of each object, if whole units were assigned to the
#'   groups. The test is then of each unit's mean distance, and `n` counts units.
#' @param method `"auto"`, `"exact"`, `"resample"`, `"sequential"`, `"unique"` or `"asymptotic"`,
#'   which is the *F* test: see [pitman_conventions].
#'
#' @returns A [pitman_test] with the `distances` of the objects to their centres and the mean of
#'   those for each group, as `dispersions`. For two groups the `estimate` is their difference. It
#'   carries a caution if unequal sizes call for `bias_adjust`.
#' @references Anderson, M. J. (2006). Distance-based tests for homogeneity of multivariate
#'   dispersions. *Biometrics*, 62, 245-253.
#'
#'   Stier, A. C., Geange, S. W., Hanson, K. M. and Bolker, B. M. (2013). Predator density and
#'   timing of arrival affect reef fish community assembly. *Ecology*, 94, 1057-1068.
#' @examples
#' perm_dispersion(iris[1:4], iris$Species, "bray", resamples = 9999)
#' perm_pairwise(iris[1:4] ~ Species, iris, perm_dispersion, distance = "bray", resamples = 9999)
#' @concept betadisper
#' @export
perm_dispersion <- function(x, group, distance = "euclidean", center = c("median", "centroid"), ...,
                            bias_adjust = FALSE, strata = NULL, units = NULL, permutations = NULL,
                            data = NULL, subset = NULL, na.action = NULL, method = "auto",
                            resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "group", "strata"))
  center <- check_choice(center, c("median", "centroid"))
  design <- read_distance_groups(input, distance, missing(distance))
  request <- check_request(method, resamples, control, "asymptotic")
  sizes <- check_spread_sizes(design)
  problem <- c(design$objects, list(groups = design$group, center = center))
  distances <- run_core("centres", problem, request$control)$distances
  if (check_flag(bias_adjust)) distances <- distances * sqrt(sizes / (sizes - 1))[design$group]
  design$responses <- cbind(distance = unname(distances))
  report <- run_test("anova", c(sample_problem(design), noise = 1e-10 * max(distances)), request)
  report$recipe$objects <- design$objects
  report$agreement <- NULL
  objects <- by_unit(design)
  means <- c(tapply(objects$responses, objects$group, mean))
  two <- length(means) == 2
  details <- c(design$measure, paste0("to the ", center, "s"), if (bias_adjust) "bias adjusted")
  new_test(
    report, request, design, with_details("Test of multivariate dispersion", details), "F",
    distances = unname(distances), dispersions = means,
    estimate = if (two) c("difference in dispersions" = means[[1]] - means[[2]]),
    contrast = if (two) sample_contrast(design), parameter = unlist(report$figures),
    asymptotic = log_p_of_f(report$statistic, report$figures),
    cautions = c(design$cautions, if (!bias_adjust) bias_caution(objects))
  )
}

# The objects, or units, in each group.
check_spread_sizes <- function(design) {
  sizes <- group_sizes(by_unit(design)$group)
  few <- names(sizes)[sizes < 3]
  if (length(few) > 0) {
    abort_input(c(
      "A group needs three {objects} for their distances to its centre to vary, but {listed(few)}
       {cli::qty(length(few))}{?has/have} fewer.",
      i = "Leave such groups out with {.arg subset}."
    ), objects = if (is.null(design$units)) "objects" else "units")
  }
  sizes
}

# The bias of the groups' mean distances, if it adds over a quarter to the expected F.
bias_caution <- function(objects) {
  sizes <- group_sizes(objects$group)
  values <- rescaled(objects$responses[, 1])
  shrinkage <- mean(values) * sqrt(1 - 1 / sizes)
  between <- sum(sizes * (shrinkage - stats::weighted.mean(shrinkage, sizes))^2)
  within <- sum((values - means_by(values, objects$group))^2) / sum(sizes - 1)
  if (max(sizes) > min(sizes) && between / (length(sizes) - 1) > within / 4) {
    paste(
      "The groups differ in size, and small groups look tighter than they are, so this P-value",
      "may be too low. Use bias_adjust = TRUE."
    )
  }
}
