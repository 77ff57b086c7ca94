#' Permutation tests of the terms of a linear model
#'
#' Tests each term beside all the others, with a new fit for each permutation: regression, analysis
#' of covariance and designed experiments, by least absolute deviations or least squares.
#'
#' @details
#' The **null hypothesis** is that a term adds nothing to the others. Factors are coded to sum to
#' zero, so a main effect beside an interaction is the average over the other factor, and is taken
#' where a numeric variable is 0. A term that another contains whole, as in `y ~ A / B`, is tested
#' before it.
#'
#' The **statistic** with `fit = "ols"` is the usual *F*. With `"lad"` it is the same ratio, with
#' sums of absolute residuals in place of sums of squares. That is on a smaller scale, so compare
#' only its P-value with that of *F*.
#'
#' The **reference set** comes from permuting one of two things. `permute = "residuals"` is Freedman
#' and Lane's method: it permutes the residuals of the model without the term. `"term"` is Smith's:
#' it permutes the part of the term that the other terms do not explain. That is the default for
#' LAD, because many LAD residuals are 0, and which ones can depend on the optimum that was found.
#' `vignette("regression")` compares the two.
#'
#' The test **assumes** that errors are exchangeable within strata. It is exact if the other terms
#' are constant within strata, and otherwise holds its level closely: see `vignette("level")`. A
#' `p_method` of `"exact"` says only that every permutation was counted.
#'
#' @section Subjects and plots:
#' With `units`, each term is judged against its own error. For balanced data, the *F* of least
#' squares and its degrees of freedom are those of [aov()] with `Error(subject / (A * B))`.
#'
#' | The term | Its error | `permuted` |
#' |---|---|---|
#' | Is constant within units | The units' means | whole units |
#' | Has one row for each unit and level | The residuals within units | rows within units |
#' | Otherwise varies within units | Each unit's own effect or slope | signs of units |
#'
#' Changing the signs of a unit's residuals together allows any correlation and spread within it,
#' but needs six units to reach 5%. So with fewer than eight, factors with more than one degree of
#' freedom have their cell means permuted within units instead.
#'
#' Least squares averages replicates and gives the units equal weight. A unit with less than half
#' the typical information on the term, as when most of its rows are missing, has less weight. With
#' missing rows the error's degrees of freedom need not be whole. A term between units is tested at
#' the mean of any number, such as time, that varies within them. A term for the units themselves is
#' tested by permuting rows.
#'
#' @section Unequal spread:
#' With `studentize = TRUE` the statistic is Wald's, with the HC3 covariance, over its degrees of
#' freedom. Each residual stays in its row and has its sign changed, so the test is exact for
#' symmetric errors and close otherwise. Given `permutations` move the residuals instead. Within
#' units, the signs of whole units are changed, which also allows for serial correlation.
#'
#' @section Scores of a LAD fit:
#' Where signs are changed, LAD fits the model without the term once. Its scores, which are the
#' signs of its residuals, are then tested by least squares, and the statistic is a `score F`.
#'
#' When the signs of units are changed, or the response has many ties, the fit is smoothed. For the
#' median it becomes Huber's fit, with a quadratic zone that holds about half of the residuals, or
#' one step of the response's scale if that is wider. It still resists outliers, and the `estimate`
#' is its own. An ordinary LAD fit of ratings or counts passes through whole clumps of tied values,
#' and seldom moves. A model with no other term keeps that test, which is exact there, and warns of
#' its low power.
#'
#' @inheritParams perm_residuals
#' @inheritParams lad
#' @param formula The full model. Several responses go in `cbind()`. A term such as `(1 | subject)`
#'   or `Error(subject)` is read as `units`.
#' @param terms The names of the terms to test. By default, all.
#' @param strata A formula such as `~ block`. Each of its levels gets an effect in the model, and
#'   rows are permuted only within them. A term that is constant within them has no test.
#' @param units A formula such as `~ subject`, for subjects or whole plots, each with its own label.
#' @param permute `"term"` or `"residuals"`. The default is the first for LAD and the second for
#'   OLS.
#' @param studentize Whether to allow for errors of unequal spread. It needs one response.
#' @param conf.int,conf.level Whether to find an interval for each `estimate` by inverting its test,
#'   and its level. For LAD that takes some 25 times as long as the test.
#' @param method `"auto"`, `"exact"`, `"resample"`, `"sequential"` or `"unique"`; or, for OLS with
#'   one response, `"asymptotic"`, which is the *F* test. See [pitman_conventions].
#'
#' @returns A [pitman_tests] data frame with a row for each `term`: its `df`, `statistic` and
#'   `p.value`, the `df_residual`, what was `permuted`, and the `p_method`. For one response, a term
#'   of one column has an `estimate`, with any `conf.low` and `conf.high`. That is a slope, or for a
#'   factor its first level less its second, where `lm()` gives the reverse. Least squares also
#'   gives `partial_eta_squared`, the term's sum of squares over that of the term and its error.
#' @references Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of reported
#'   significance levels. *Journal of Business & Economic Statistics*, 1, 292-298.
#'
#'   Winkler, A. M., Ridgway, G. R., Webster, M. A., Smith, S. M. and Nichols, T. E. (2014).
#'   Permutation inference for the general linear model. *NeuroImage*, 92, 381-397.
#' @examples
#' perm_regression(breaks ~ wool * tension, warpbreaks, resamples = 9999)
#' perm_regression(uptake ~ Type * log(conc), CO2, "ols", units = ~Plant)
#' perm_regression(mpg ~ wt + factor(am), mtcars, "ols", studentize = TRUE, resamples = 9999)
#' @export
perm_regression <- function(formula, data = NULL, fit = c("lad", "ols"), terms = NULL,
                            strata = NULL, units = NULL, ..., permute = NULL, studentize = FALSE,
                            tau = 0.5, conf.int = FALSE, conf.level = 0.95, permutations = NULL,
                            subset = NULL, na.action = NULL, method = "auto", resamples = 99999,
                            control = perm_control()) {
  check_dots()
  check_supplied("formula")
  fitting <- check_fitting(fit, permute, studentize, tau)
  fixed <- read_random_term(formula, capture_labels("strata", "units"))
  model <- read_model(fixed$formula, data, rlang::enquo0(subset), na.action, fixed$labels, TRUE)
  single <- ncol(model$responses) == 1
  if (!single && (fitting$studentize || !is.null(fitting$tau))) abort_flaw("SeveralResponses")
  request <- check_request(
    method, resamples, control, if (fitting$fit == "ols" && single) "asymptotic",
    interval = check_interval(conf.int, conf.level)
  )
  whole <- whole_layout(model, model_permutations(permutations, model))
  terms <- check_terms(terms %||% attr(model$terms, "term.labels"), model, "terms")
  test <- function(term) test_term(term_layout(whole, term, fitting), term, model, fitting, request)
  outcomes <- warning_once(lapply(terms, test))
  table <- bind_outcomes(outcomes)
  tests <- lapply(outcomes, `[[`, "test")
  new_tests(table, tests, regression_heading(model, fitting, table$term, tests))
}

model_permutations <- function(permutations, model) {
  rows <- c(used = length(model$rows), missing = model$n_missing)
  read_permutations(permutations, rows, model$labels$strata, model$labels$units)
}

bind_outcomes <- function(outcomes) {
  list2DF(do.call(Map, c(list(c), lapply(outcomes, `[[`, "row"))))
}

check_fitting <- function(fit, permute, studentize, tau) {
  fit <- check_choice(fit, c("lad", "ols"))
  if (check_flag(studentize) && identical(check_found(permute, "permute"), "term")) {
    abort_input(c(
      "A studentized test changes the signs of residuals, and cannot permute the term.",
      i = "Leave out {.arg permute}."
    ))
  }
  defaults <- c(lad = "term", ols = "residuals")
  permute <- check_choice(permute %||% defaults[[fit]], unname(defaults), "permute")
  list(fit = fit, permute = permute, studentize = studentize[[1]], tau = check_tau(tau, fit))
}

regression_heading <- function(model, fitting, terms, tests) {
  fits <- c(lad = "LAD: least absolute deviations", ols = "OLS: least squares")
  smoothed <- terms[vapply(tests, function(test) isTRUE(test$recipe$problem$smoothed), NA)]
  table_heading(
    with_details(
      "Permutation tests of the terms of a model", fits[[fitting$fit]], fitting_details(fitting)
    ),
    paste0(model$data_name, " (", describe_rows_used(model), ")"),
    c(
      "each term is tested beside the others; p-values are not adjusted",
      if (length(smoothed) > 0) paste("the fit is smoothed for", toString(smoothed, width = 60))
    )
  )
}

fitting_details <- function(fitting) {
  c(describe_tau(fitting), if (fitting$studentize) "studentized")
}

# The term's `row` of the table, and its `test` if it has one.
test_term <- function(layout, term, model, fitting, request) {
  name <- attr(model$terms, "term.labels")[[term]]
  row <- list(
    term = name, df = layout$df, statistic = NA_real_, p.value = NA_real_, df_residual = NA_real_,
    permuted = NA_character_, p_method = NA_character_, estimate = NA_real_, conf.low = NA_real_,
    conf.high = NA_real_, partial_eta_squared = NA_real_
  )
  if (!is_testable(layout, name)) {
    return(list(row = row))
  }
  effect <- term_effect(model, term)
  if (is.null(effect)) request[c("conf_level", "invertible")] <- list(NULL, FALSE)
  problem <- with_smoothing(term_problem(layout, fitting), layout, request$control)
  report <- run_test("term", c(problem, scale = effect$scale), request)
  test <- term_test(report, request, term_design(layout, model, name, problem), effect, fitting)
  test$cautions <- as.character(
    if (!fitting$studentize) term_cautions(layout, term, model, problem)
  )
  found <- list(
    df = test$parameter[[1]], statistic = report$statistic, p.value = test$p.value,
    df_residual = test$parameter[[2]], permuted = test$permuted, p_method = test$p_method,
    estimate = unname(test$estimate), conf.low = test$conf.int[1], conf.high = test$conf.int[2],
    partial_eta_squared = test$partial_eta_squared
  )
  list(row = utils::modifyList(row, found[lengths(found) > 0]), test = test)
}

term_problem <- function(layout, fitting) {
  c(
    fitting[c("fit", "permute")], layout["values"], layout_problem(layout),
    tau = fitting$tau, studentize = if (fitting$studentize) TRUE
  )
}

layout_problem <- function(layout) {
  c(
    layout[c("predictors", "tested")],
    list(
      strata = if (!is.null(layout$strata)) as.integer(layout$strata),
      permutations = layout$permutations, absorbed = layout$absorbed
    ),
    if (!is.null(layout$own_effects)) layout["own_effects"]
  )
}

# Whether signs are changed, so that nothing is permuted.
changes_signs <- function(problem) {
  !is.null(problem$own_effects) || isTRUE(problem$studentize) && is.null(problem$permutations)
}

term_design <- function(layout, model, name, problem) {
  within <- !is.null(layout$own_effects)
  units <- if (within) nlevels(layout$units)
  if (layout$permuted == "whole units") units <- nrow(layout$predictors)
  signs <- paste("signs of", if (is.null(units)) "rows" else "units")
  c(model[c("n", "n_missing")], list(
    data_name = paste(model$names[["x"]], "by", name), n_units = c(units = units),
    permuted = if (changes_signs(problem)) signs else layout$permuted
  ))
}

term_test <- function(report, request, design, effect, fitting) {
  problem <- report$recipe$problem
  df <- list(df1 = report$figures[["df"]], df2 = report$figures$df_residual)
  scored <- changes_signs(problem) || fitting$studentize || isTRUE(problem$smoothed)
  moved <- sub("rows as given", "rows", design$permuted)
  title <- with_details(
    "Permutation test of a term", toupper(fitting$fit), fitting_details(fitting),
    if (isTRUE(problem$smoothed)) "smoothed",
    paste(moved, if (changes_signs(problem)) "changed" else "permuted")
  )
  named <- function(value) if (!is.null(effect)) rlang::set_names(value, effect$name)
  new_test(
    report, request, design, title,
    statistic = if (fitting$fit == "ols") "F" else if (scored) "score F" else "ratio",
    partial_eta_squared = if (fitting$fit == "ols") partial_eta_squared(report),
    estimate = named(report$figures$estimate), null.value = named(0), contrast = effect$contrast,
    parameter = unlist(df), asymptotic = log_p_of_f(report$statistic, df)
  )
}

# A term that only names the strata is expected to have no test, so it draws no warning.
is_testable <- function(layout, name) {
  if (layout$df == 0) {
    warn_untested(name, "The other terms explain all of it.")
    return(FALSE)
  }
  constant <- is_constant(layout$predictors[, layout$tested, drop = FALSE], layout$strata)
  if (constant && layout$df < nlevels(layout$strata) - 1) {
    warn_untested(name, "It does not vary within the strata. If those are subjects or plots that
                         were each given one treatment, give them as {.arg units} instead.")
  }
  !constant
}

warn_untested <- function(name, cause) {
  warn_pitman(c("{.code {name}} cannot be tested.", i = cause), "pitman_warning_untested")
}
