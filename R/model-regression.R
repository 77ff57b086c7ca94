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
#' The **statistic** is the fall in the objective for each of the term's degrees of freedom, over
#' the objective for each that remains. With `fit = "ols"` that is *F*. With `"lad"` it is on a
#' smaller scale, and only its P-value can be compared. A response with few distinct values, such as
#' a rating, often leaves a LAD fit where it was, and P is then 1: least squares suits it better.
#'
#' The **reference set** comes from permuting one of two things. `"residuals"` is Freedman and
#' Lane's fitting, on the residuals of the model without the term. `"term"` is Smith's, on the part
#' of the term that the others do not explain. Many residuals of a LAD fit are 0, and which they are
#' can depend on the optimum taken, so there the second is the default. `vignette("regression")`
#' compares them.
#'
#' The test **assumes** that errors are exchangeable within strata. It is exact if the other terms
#' are constant within strata, and otherwise holds its level closely. A `p_method` of `"exact"` says
#' only that every permutation was counted.
#'
#' @inheritParams perm_residuals
#' @param formula The full model. Several responses go in `cbind()`.
#' @param terms The names of the terms to test. By default, all.
#' @param strata A formula such as `~ block`: permute only within its levels. A term that is
#'   constant within them has no test.
#' @param units A formula such as `~ plot`, for whole plots or subjects, each with its own label. A
#'   term that is constant within units is tested on their means, by permuting whole units. Any
#'   other is tested within units, beside an effect for each. A term for the units themselves is
#'   tested by permuting rows. With many subjects this is far quicker than a factor for them in the
#'   formula, except for a LAD fit of several responses.
#' @param permute `"term"` or `"residuals"`. The default is the first for LAD and the second for
#'   OLS.
#' @param method `"auto"`, `"exact"`, `"resample"` or `"unique"`; or, for OLS with one response,
#'   `"asymptotic"`, which is the *F* test. See [pitman_conventions].
#'
#' @returns A [pitman_tests] data frame with a row for each `term`: its `df`, `statistic` and
#'   `p.value`, the `df_residual`, what was `permuted`, and the `p_method`.
#' @references Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of reported
#'   significance levels. *Journal of Business & Economic Statistics*, 1, 292-298.
#'
#'   Winkler, A. M., Ridgway, G. R., Webster, M. A., Smith, S. M. and Nichols, T. E. (2014).
#'   Permutation inference for the general linear model. *NeuroImage*, 92, 381-397.
#' @examples
#' perm_regression(breaks ~ wool * tension, warpbreaks, resamples = 9999)
#' perm_regression(uptake ~ Type * factor(conc), CO2, "ols", units = ~Plant, resamples = 9999)
#' @export
perm_regression <- function(formula, data = NULL, fit = c("lad", "ols"), terms = NULL,
                            strata = NULL, units = NULL, ..., permute = NULL, permutations = NULL,
                            subset = NULL, na.action = NULL, method = "auto", resamples = 99999,
                            control = perm_control()) {
  check_dots()
  check_supplied("formula")
  fit <- check_choice(fit, c("lad", "ols"))
  defaults <- c(lad = "term", ols = "residuals")
  permute <- check_choice(permute %||% defaults[[fit]], unname(defaults), "permute")
  model <- read_model(
    formula, data, rlang::enquo0(subset), na.action, capture_labels("strata", "units"), TRUE
  )
  request <- check_request(
    method, resamples, control, if (fit == "ols" && ncol(model$responses) == 1) "asymptotic"
  )
  names <- attr(model$terms, "term.labels")
  rows <- c(used = length(model$rows), missing = model$n_missing)
  whole <- whole_layout(
    model, read_permutations(permutations, rows, model$labels$strata, model$labels$units)
  )
  absorb <- fit == "ols" || ncol(model$responses) == 1
  fitting <- list(fit = fit, permute = permute)
  terms <- check_terms(terms %||% names, model, "terms")
  test <- function(term) {
    test_term(term_layout(whole, term, absorb), names[[term]], model, fitting, request)
  }
  outcomes <- warning_once(lapply(terms, test))
  table <- data.frame(term = names[terms], do.call(rbind, lapply(outcomes, `[[`, "row")))
  fits <- c(lad = "LAD: least absolute deviations", ols = "OLS: least squares")
  heading <- table_heading(
    with_details("Permutation tests of the terms of a model", fits[[fit]]),
    paste0(model$data_name, " (", describe_rows_used(model), ")"),
    "each term is tested beside the others; p-values are not adjusted"
  )
  rownames(table) <- NULL
  new_tests(table, lapply(outcomes, `[[`, "test"), heading)
}

# The term's `row` of the table, and its `test` if it has one.
test_term <- function(layout, name, model, fitting, request) {
  row <- data.frame(
    df = layout$df, statistic = NA_real_, p.value = NA_real_, df_residual = NA_real_,
    permuted = NA_character_, p_method = NA_character_
  )
  if (!is_testable(layout, name)) {
    return(list(row = row))
  }
  report <- run_test("term", c(fitting, term_problem(layout)), request)
  df <- list(df1 = report$figures[["df"]], df2 = report$figures$df_residual)
  moved <- sub("rows as given", "rows", layout$permuted)
  title <- with_details(
    "Permutation test of a term", toupper(fitting$fit), paste(moved, "permuted")
  )
  design <- c(model[c("n", "n_missing")], data_name = paste(model$names[["x"]], "by", name))
  design$permuted <- layout$permuted
  if (moved == "whole units") design$n_units <- c(units = nrow(layout$values))
  test <- new_test(
    report, request, design, title, if (fitting$fit == "ols") "F" else "ratio",
    parameter = unlist(df), asymptotic = log_p_of_f(report$statistic, df)
  )
  row[] <- list(df$df1, report$statistic, test$p.value, df$df2, layout$permuted, test$p_method)
  list(row = row, test = test)
}

term_problem <- function(layout) {
  strata <- if (!is.null(layout$strata)) as.integer(layout$strata)
  c(
    layout[c("values", "predictors", "tested")],
    list(strata = strata, permutations = layout$permutations, absorbed = layout$absorbed)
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
    warn_untested(name, "It does not vary within the strata.")
  }
  !constant
}

warn_untested <- function(name, cause) {
  warn_pitman(c("{.code {name}} cannot be tested.", i = cause), "pitman_warning_untested")
}
