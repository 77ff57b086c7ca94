#' MRPP on the residuals of a model
#'
#' Berry, Mielke and Johnston's (2016) analysis of designed experiments: fit a model that lacks the
#' effect of interest, and compare its residuals between that effect's groups by the multi-response
#' permutation procedure (MRPP). Use it to reproduce such an
#' analysis. **For a P-value to report, use [perm_regression()].**
#'
#' @details
#' The **statistic** is that of [perm_mrpp()], the **null hypothesis** is that the groups have no
#' effect, and the **reference set** is all ways to divide the residuals into groups, with no new
#' fit. That **assumes** that residuals are exchangeable, which is so only if the model is `y ~ 1`.
#' In their own designs a test at 5% rejects a true null hypothesis between 0% and 24% of the time.
#' Where the LAD fit is not unique, P also depends on which optimum is taken.
#'
#' @inheritParams lad
#' @inheritParams perm_mrpp
#' @param formula The reduced model. Several responses go in `cbind()`.
#' @param group The groups, found in `data`: `A`, `~ A`, or `A:B` for the cells of an interaction.
#' @param fit `"lad"` or `"ols"`.
#' @param v,weights As in [perm_mrpp()]. The defaults are 1 and `"n"` for LAD, and 2 and `"n-1"` for
#'   OLS.
#' @param omit Terms whose columns are to be taken out of the model, under sum-to-zero coding. A
#'   formula cannot drop a main effect and keep its interaction: write `y ~ A * B` with
#'   `omit = "A"`.
#'
#' @returns A [pitman_test]. It also has the `residuals`, the fit's `objective`, whether it is
#'   `unique`, and a `note` if the test is not exact.
#' @inherit lad references
#' @examples
#' perm_residuals(breaks ~ wool * tension, warpbreaks, group = wool, omit = "wool")
#' @export
perm_residuals <- function(formula, data = NULL, group, fit = c("lad", "ols"), v = NULL,
                           weights = NULL, ..., omit = NULL, units = NULL, permutations = NULL,
                           subset = NULL, na.action = NULL,
                           method = "auto", resamples = 99999, control = perm_control()) {
  check_dots()
  check_supplied("formula", "group")
  fit <- check_choice(fit, c("lad", "ols"))
  metric <- check_metric(v %||% c(lad = 1, ols = 2)[[fit]], 2, "none")
  weights <- check_found(weights, "weights") %||% c(lad = "n", ols = "n-1")[[fit]]
  weights <- check_choice(weights, names(weight_names))
  request <- check_request(method, resamples, control, "pearson3")
  model <- read_model(
    formula, data, rlang::enquo0(subset), na.action, capture_labels("group", "units"), TRUE
  )
  if (is.null(model$labels$group)) abort_input("{.arg group} must give each observation's group.")
  model$permutations <- check_found(permutations, "permutations")
  design <- set_aside(as_design(model, model$names, "group", "strata"), NULL)
  design$data_name <- paste0(model$data_name, " by ", model$names[["group"]], design$scheme_name)

  omitted <- if (!is.null(omit)) check_terms(omit, model)
  terms <- attr(model$predictors, "assign")
  problem <- model_problem(model, model$predictors[, !terms %in% omitted, drop = FALSE])
  solution <- fit_model(problem, fit, request$control)
  exact <- all(terms %in% c(0, omitted))
  # Without predictors the residuals have the distances of the responses, which are not rounded.
  residuals <- list(values = solution$residuals, noise = solution$noise)
  values <- if (exact) problem["values"] else residuals
  mrpp <- c(metric, values, scheme_problem(design), weights = weights)
  delta_test(
    "mrpp", mrpp, request, design, paste("MRPP on", toupper(fit), "residuals"),
    c(describe_metric(metric), paste("weights", weight_names[[weights]])),
    residuals = by_response(solution$residuals), objective = solution$objective,
    unique = solution$unique, note = if (!exact) residuals_note(solution$unique)
  )
}

residuals_note <- function(unique) {
  paste(c(
    "This test is not exact: residuals are not exchangeable, so P can be far too low or too high.",
    if (!unique) "Other fits are as good as this one, and may give another P.",
    "perm_regression() holds its level."
  ), collapse = " ")
}
