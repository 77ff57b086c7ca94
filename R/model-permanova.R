#' Permutational analysis of variance of distances (PERMANOVA)
#'
#' Tests whether communities, or any objects with distances between them, differ with each term of
#' a model. It does the work of `vegan::adonis2()`, and judges each term against the right error in
#' blocks, clusters and repeated measures.
#'
#' @details
#' The **null hypothesis** is that a term adds nothing to the others. The **statistic** is the
#' pseudo-*F*: the term's mean square over the error mean square, both found from the squared
#' distances. Negative eigenvalues of distances that are not Euclidean stay in the sums, as in
#' vegan, so a weak term can have a negative sum of squares. For Euclidean distances this is the
#' least-squares test of [perm_regression()].
#'
#' The **reference set** comes from permuting the residuals of the model without the term (Freedman
#' and Lane's method), or with `permute = "raw"` the objects themselves, as vegan does. The first
#' keeps its power beside a strong covariate. With one factor the two are the same, and the test is
#' counted exactly wherever [perm_mrpp()] would be.
#'
#' The test **assumes** that the residuals are exchangeable, and so equally spread. If small groups
#' are the more spread out, it rejects far too often: use `studentize = TRUE`.
#'
#' @section Blocks, subjects and plots:
#' `strata` and `units` follow the rules of [perm_regression()]. Strata get an effect each in the
#' model. A term that is constant within `units` is tested on the units' centroids, and any other
#' against its variation from unit to unit. Units may differ in size, and each weighs the same. The
#' column `permuted` says what was moved. Where signs are changed, `permute` has no effect.
#'
#' Each centroid is weighted by the average number of objects in a unit. So in a balanced design the
#' sums of squares are those of the objects.
#'
#' @section Unequal spread:
#' With `studentize = TRUE`, one factor is tested by the statistic of Hamidi and others, which is
#' Welch's *F* with distances between centroids. That test is still exact when the groups do not
#' differ at all. Beside other terms or strata, the term's sum of squares is divided by the HC3
#' estimate of its expectation, and the signs of the residuals are changed.
#'
#' @inheritParams perm_mrpp
#' @inheritParams perm_regression
#' @param formula The model. Its left side is a matrix or data frame with a row for each object, a
#'   `cbind()` of columns, or a `dist` object. `y ~ x | block` gives `strata`, and a term such as
#'   `(1 | subject)` gives `units`. The model always has an intercept.
#' @param by `"margin"` tests each term beside all the others, with factors coded to sum to zero.
#'   `"terms"` tests each beside those before it. `"model"` tests them all together.
#' @param permute `"residuals"` or `"raw"`.
#' @param studentize Whether to allow for unequal spread.
#' @param method How P is found: `"auto"`, `"exact"`, `"resample"` or another of those in
#'   [pitman_conventions]. One that does not apply is an error that lists those that do.
#'
#' @returns A [pitman_tests] data frame with a row for each `term`: its `df`, `sum_squares`,
#'   `r_squared` (its share of the total sum of squares), `statistic` and `p.value`, the
#'   `df_residual`, what was `permuted`, and the `p_method`. A plain test carries a caution if its
#'   groups differ clearly in both size and spread. `plot(result, which = "ordination")` draws them.
#' @references Anderson, M. J. (2001). A new method for non-parametric multivariate analysis of
#'   variance. *Austral Ecology*, 26, 32-46.
#'
#'   McArdle, B. H. and Anderson, M. J. (2001). Fitting multivariate models to community data.
#'   *Ecology*, 82, 290-297.
#'
#'   Hamidi, B., Wallace, K., Vasu, C. and Alekseyenko, A. V. (2019). W*d-test: robust
#'   distance-based multivariate analysis of variance. *Microbiome*, 7, 51.
#' @seealso [perm_pairwise()] for the pairs of groups, [perm_dispersion()] for their spreads, and
#'   `vignette("communities")`.
#' @examples
#' permanova(iris[1:4] ~ Species, iris, "bray", resamples = 999)
#' permanova(cbind(mpg, qsec) ~ wt + factor(am), mtcars, resamples = 9999)
#'
#' # Seven rows for each plant
#' permanova(dist(CO2$uptake) ~ Type * factor(conc), CO2, units = ~Plant, resamples = 9999)
#' @concept adonis
#' @export
permanova <- function(formula, data = NULL, distance = "euclidean",
                      by = c("margin", "terms", "model"), permute = c("residuals", "raw"), ...,
                      terms = NULL, strata = NULL, units = NULL, studentize = FALSE,
                      permutations = NULL, subset = NULL, na.action = NULL, method = "auto",
                      resamples = 99999, control = perm_control()) {
  check_dots()
  check_supplied("formula")
  by_default <- missing(distance)
  distance <- check_distance(distance)
  by <- check_choice(check_found(by, "by") %||% "model", c("margin", "terms", "model"), "by")
  fitting <- list(
    fit = "ols", permute = check_choice(permute, c("residuals", "raw")),
    studentize = check_flag(studentize)
  )
  request <- check_request(method, resamples, control)
  fixed <- read_strata_term(formula, capture_labels("strata", "units"))
  fixed <- read_random_term(fixed$formula, fixed$labels)
  model <- read_model(
    fixed$formula, data, rlang::enquo0(subset), na.action, fixed$labels, TRUE, distances = TRUE
  )
  whole <- distance_layout(model, distance, by, model_permutations(permutations, model))
  names <- if (by == "model") "model" else attr(model$terms, "term.labels")
  chosen <- check_terms(terms %||% attr(model$terms, "term.labels"), model, "terms")
  model$measure <- describe_distance(model$distances, distance)
  model$cautions <- if (by_default) abundance_caution(model$responses)
  test <- function(term) {
    layout <- term_layout(whole, term, fitting)
    test_distance_term(layout, whole, names[term], term, model, fitting, request)
  }
  outcomes <- warning_once(lapply(if (by == "model") 1 else chosen, test))
  tests <- lapply(outcomes, `[[`, "test")
  new_tests(bind_outcomes(outcomes), tests, permanova_heading(model, fitting, by, tests))
}

# The layout of the whole model, with the `objects` in the order of its rows.
distance_layout <- function(model, distance, by, permutations) {
  if (attr(model$terms, "intercept") == 0 || !is.null(attr(model$terms, "offset"))) {
    abort_input(c(
      "Distances have no origin, so their model needs an intercept and can have no offset.",
      i = "Leave {.code 0}, {.code -1} and {.fn offset} out of {.arg formula}."
    ))
  }
  objects <- objects_problem(model, distance, model$names[["x"]])
  layout <- whole_layout(model, permutations)
  if (is.null(objects$values)) {
    objects$rows <- objects$rows[layout$places]
  } else {
    objects$values <- layout$values
  }
  layout[c("objects", "values", "sequential")] <- list(
    objects, new_mixture(length(layout$places)), by == "terms"
  )
  if (by == "model" && max(layout$terms) > 1) as_one_term(layout) else layout
}

as_one_term <- function(layout) {
  layout$terms <- pmin(layout$terms, 1)
  layout$coding <- cbind(apply(layout$coding, 1, max))
  if (!is.null(layout$units) && !is_constant(layout$predictors, layout$units)) {
    abort_input(c(
      "Terms that vary within {.arg units} each have their own error, so they have no joint test.",
      i = "Use {.code by = \"margin\"}."
    ))
  }
  layout
}

# The term's `row` of the table, and its `test` if it has one.
test_distance_term <- function(layout, whole, name, term, model, fitting, request) {
  row <- list(
    term = name, df = layout$df, sum_squares = NA_real_, r_squared = NA_real_,
    statistic = NA_real_, p.value = NA_real_, df_residual = NA_real_, permuted = NA_character_,
    p_method = NA_character_
  )
  if (!is_testable(layout, name)) {
    return(list(row = row))
  }
  problem <- c(whole$objects, mixture_problem(layout), basis_problem(layout, fitting))
  report <- run_test("permanova", problem, request)
  report$recipe$groups <- groups_in_term(whole, term)
  figures <- report$figures
  welch <- isTRUE(problem$welch)
  # Welch's statistic pools no error, so it has no such degrees of freedom.
  if (welch) figures$df_residual <- NULL
  test <- new_test(
    report, request, term_design(layout, model, name, problem),
    with_details("PERMANOVA", model$measure, fitting_details(fitting)),
    if (welch) "Welch's F" else "F",
    sum_squares = figures$sum_squares, total_sum_squares = figures$total,
    estimate = c("R-squared" = figures$r_squared),
    parameter = c(df1 = figures[["df"]], df2 = figures$df_residual),
    cautions = c(model$cautions, if (!fitting$studentize) dispersion_caution(problem, request))
  )
  found <- c(
    figures[names(figures) != "total"], test[c("p.value", "permuted", "p_method")],
    statistic = report$statistic
  )
  list(row = utils::modifyList(row, found), test = test)
}

# The group of each object, if the term is made of factors.
groups_in_term <- function(whole, term) {
  variables <- whole$frame[whole$coding[, term] > 0]
  factors <- Filter(is.factor, as.list(variables))
  if (length(factors) > 0) interaction(factors, drop = TRUE, sep = ":", lex.order = TRUE)
}

permanova_heading <- function(model, fitting, by, tests) {
  total <- Find(Negate(is.null), tests)$total_sum_squares
  order <- c(
    margin = "each term is tested beside the others", model = "all terms are tested together",
    terms = "each term is tested beside those before it"
  )
  moved <- c(residuals = "residuals are permuted", raw = "the raw data are permuted")
  table_heading(
    with_details("PERMANOVA", model$measure, fitting_details(fitting)),
    paste0(model$data_name, " (", describe_rows_used(model), ")"),
    c(
      paste0(order[[by]], "; p-values are not adjusted"),
      paste(collapse = "; ", c(
        if (!is.null(total)) paste("total sum of squares:", format(total, digits = 4)),
        if (!fitting$studentize) moved[[fitting$permute]]
      ))
    )
  )
}
