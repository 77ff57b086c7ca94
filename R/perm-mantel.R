#' Mantel test
#'
#' Tests whether two sets of distances between the same objects are correlated, with or without
#' allowing for a third.
#'
#' @details
#' The **statistic** `r` is the correlation of the two sets of distances, or their partial
#' correlation given `z`. The **null hypothesis** is that the distances in `x` are unrelated
#' to those in `y`. The **reference set** is the ways to permute the objects of `x`, rows and
#' columns together, and the test **assumes** that they are exchangeable.
#'
#' @section Spatial autocorrelation:
#' Objects are not exchangeable if near ones are alike. When both `x` and `y` vary smoothly over
#' space, time or a phylogeny, the test finds a correlation far more often than it should, even if
#' they have nothing to do with each other. Giving the geographic distances as `z` does not cure
#' this. The test is sound if either side has no such structure, and for asking whether `x` has any,
#' with the geographic distances as `y`. For a transect or a regular grid, give `permutations` that
#' shift it whole, such as `permute::how(within = permute::Within("series"))`.
#'
#' Even without autocorrelation, the partial test rejects too often when both `x` and `y` follow
#' `z`, and then carries a caution: see `vignette("level")`. To relate a community to measured
#' variables, use [permanova()].
#'
#' @inheritParams perm_mrpp
#' @param x,y,z Each is a `dist` object, or a vector, matrix or data frame with a row for each
#'   object. Or `x` is a formula `x ~ y` or `x ~ y | z`, and `data` can come second. Objects
#'   that have the same names in different orders are matched by name.
#' @param measure `"pearson"`, or `"spearman"` for the ranks of the distances.
#' @param alternative `"greater"`, `"less"` or `"two.sided"`. Only a positive correlation is usually
#'   of interest.
#' @param distance The distances for `x`, `y` and `z` in turn, where those are not `dist` objects:
#'   see [perm_mrpp()]. Any that is not named is Euclidean, so `"bray"` applies to `x` alone.
#' @param strata The stratum of each object. Objects trade places only within their stratum.
#' @param method How P is found: `"auto"`, `"exact"`, `"resample"` or another of those in
#'   [pitman_conventions]. One that does not apply is an error that lists those that do.
#'
#' @returns A [pitman_test] whose `estimate` is `r`.
#' @references Mantel, N. (1967). The detection of disease clustering and a generalized regression
#'   approach. *Cancer Research*, 27, 209-220.
#'
#'   Guillot, G. and Rousset, F. (2013). Dismantling the Mantel tests. *Methods in Ecology and
#'   Evolution*, 4, 336-344.
#' @seealso [perm_dcor()]
#' @examples
#' perm_mantel(dist(scale(USArrests[-3])), dist(USArrests$UrbanPop), resamples = 9999)
#' perm_mantel(mpg ~ hp | wt, mtcars, measure = "spearman", resamples = 9999)
#' @export
perm_mantel <- function(x, y, z = NULL, measure = c("pearson", "spearman"),
                        alternative = "greater", ..., distance = "euclidean", strata = NULL,
                        permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                        method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "y", "z", "strata"))
  measure <- check_choice(measure, c("pearson", "spearman"))
  request <- check_request(method, resamples, control, alternative = alternative)
  partial <- !is.null(input$columns$z)
  title <- if (partial) "Partial Mantel test" else "Mantel test"
  matrix_test(input, distance, missing(distance), measure, request, title, "r")
}

#' Distance correlation
#'
#' Tests whether two sets of variables are dependent in any way, whether or not it is linear or
#' monotone.
#'
#' @details
#' The **statistic** `dCor` is Székely, Rizzo and Bakirov's distance correlation: the root of the
#' correlation between the two matrices of distances, once each has had its row and column means
#' removed. It runs from 0 to 1, and for Euclidean distances it is 0 in a population only if the two
#' sides are independent. In a sample it is well above 0 even then, and more so with many variables,
#' so judge it by its P-value.
#'
#' The **null hypothesis** is independence. The **reference set** and **assumptions** are those of
#' [perm_mantel()], and autocorrelation misleads it in the same way. Variables on one side should be
#' on comparable scales.
#'
#' @inheritParams perm_mantel
#' @param x,y Each is a vector, matrix or data frame with a row for each object, or a `dist` object.
#'   Or `x` is a formula `x ~ y` or `x ~ y | stratum`, and `data` can come second.
#' @param distance The distances for `x` and `y` in turn, as in [perm_mantel()].
#'
#' @returns A [pitman_test] whose `estimate` is the distance correlation.
#' @references Székely, G. J., Rizzo, M. L. and Bakirov, N. K. (2007). Measuring and testing
#'   dependence by correlation of distances. *Annals of Statistics*, 35, 2769-2794.
#' @examples
#' x <- seq(-1, 1, length.out = 30)
#' perm_dcor(x, x^2, resamples = 9999)
#' perm_dcor(cbind(mpg, qsec) ~ cbind(wt, drat), mtcars, resamples = 9999)
#' @export
perm_dcor <- function(x, y, ..., distance = "euclidean", strata = NULL, permutations = NULL,
                      data = NULL, subset = NULL, na.action = NULL, method = "auto",
                      resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "y", "strata"))
  request <- check_request(method, resamples, control)
  matrix_test(input, distance, FALSE, "dcor", request, "Test of distance correlation", "dCor")
}

matrix_test <- function(input, distance, by_default, association, request, title, statistic) {
  if (is.null(input$columns$y)) {
    abort_input(
      "{.arg y} is needed: give a second set of distances or variables, or {.code x ~ y}."
    )
  }
  roles <- intersect(c("x", "y", "z"), names(Filter(Negate(is.null), input$columns)))
  distance <- check_side_distances(distance, length(roles))
  design <- read_sides(input, roles)
  names <- input$names[roles]
  objects <- Map(objects_problem, design$sides, distance, names)
  problem <- c(
    rlang::set_names(objects, c("moved", "fixed", "control")[seq_along(roles)]),
    list(association = association, strata = design$strata, permutations = design$permutations)
  )
  report <- run_test("mantel", problem, request)
  within <- if (!is.null(design$strata)) paste(" within", input$names[["strata"]])
  design$data_name <- paste0(
    names[[1]], " and ", names[[2]], if (length(roles) > 2) paste(", given", names[[3]]), within
  )
  if (is.null(design$permutations)) {
    design$permuted <- paste0("objects of ", names[[1]], if (!is.null(within)) " within strata")
  }
  measures <- unlist(Map(describe_distance, lapply(design$sides, `[[`, "distances"), distance))
  details <- c(if (association == "spearman") "Spearman", paste(unique(measures), collapse = "; "))
  new_test(
    report, request, design, with_details(title, details), statistic,
    estimate = rlang::set_names(report$statistic, statistic),
    cautions = c(
      if (by_default) abundance_caution(design$sides[[1]]$responses),
      control_caution(unlist(report$figures))
    )
  )
}

control_caution <- function(with_control) {
  if (length(with_control) > 0 && min(abs(with_control)) > 0.2) {
    paste(
      "Both sets of distances follow the third, which a partial correlation removes only in part,",
      "so this P-value may be too low. If you have the variables, use permanova(x ~ z + y)."
    )
  }
}

check_side_distances <- function(distance, count) {
  if (!is.character(check_found(distance, "distance")) || length(distance) > count) {
    abort_input("{.arg distance} must name up to {count} distances, not be {describe(distance)}.")
  }
  vapply(c(distance, rep("euclidean", count - length(distance))), check_distance, "")
}
