# Reads a model with one random intercept: from a formula, or from a fit of lme4 or nlme.

read_clustered <- function(formula, data, labels, subset, na.action) {
  check_found(formula, "formula")
  if (inherits(formula, c("merMod", "lme"))) {
    if (!is.null(data) || length(labels) > 0 || !rlang::quo_is_null(subset)) {
      abort_input(
        "A fitted model has its own {.arg data}, {.arg cluster} and {.arg subset}. Leave them out."
      )
    }
    return(if (inherits(formula, "lme")) read_nlme(formula) else read_lme4(formula))
  }
  if (rlang::is_formula(formula, lhs = TRUE)) {
    parts <- split_random(formula[[3]])
    formula[[3]] <- parts$fixed %||% 1
    clusters <- lapply(parts$random, rlang::new_quosure, environment(formula) %||% globalenv())
    labels <- c(labels, rlang::set_names(clusters, "cluster"))
    if (length(labels) > 1) abort_structure()
  }
  model <- read_model(formula, data, subset, na.action, labels)
  if (is.null(model$labels$cluster)) {
    abort_input("{.arg cluster} is needed: give it, or write {.code y ~ x + (1 | cluster)}.")
  }
  model
}

# The `fixed` part of a formula's right side, and the grouping of each `random` intercept.
split_random <- function(term) {
  if (rlang::is_call(term, c("+", "-"), n = 2)) {
    sides <- lapply(as.list(term)[-1], split_random)
    fixed <- Filter(Negate(is.null), lapply(sides, `[[`, "fixed"))
    alone <- length(fixed) == 1 && (rlang::is_call(term, "+") || is.null(sides[[2]]$fixed))
    return(list(
      fixed = if (alone) fixed[[1]] else if (length(fixed) > 0) as.call(c(term[[1]], fixed)),
      random = c(sides[[1]]$random, sides[[2]]$random)
    ))
  }
  inner <- if (rlang::is_call(term, "(")) term[[2]] else term
  if (!rlang::is_call(inner, c("|", "||"))) {
    return(list(fixed = term))
  }
  if (!identical(inner[[2]], 1) || rlang::is_call(inner[[3]], c("/", "+", "*"))) abort_structure()
  list(random = list(inner[[3]]))
}

abort_structure <- function() {
  abort_input(c(
    "The model must be linear, with one random intercept, given once, as in {.code (1 | cluster)}.",
    x = "It cannot take random slopes, several groupings, weights or correlated errors."
  ))
}

read_lme4 <- function(fit) {
  rlang::check_installed("lme4")
  part <- function(name) lme4::getME(fit, name)
  simple <- inherits(fit, "lmerMod") && identical(unname(part("cnms")), list("(Intercept)"))
  if (!simple || any(stats::weights(fit) != 1)) abort_structure()
  fitted_model(part("y") - part("offset"), part("X"), part("flist"), fit)
}

read_nlme <- function(fit) {
  rlang::check_installed("nlme")
  effects <- lapply(fit$modelStruct$reStruct, function(matrix) colnames(as.matrix(matrix)))
  simple <- identical(names(fit$modelStruct), "reStruct") &&
    identical(unname(effects), list("(Intercept)"))
  if (!simple || inherits(fit, c("nlme", "glmmPQL"))) abort_structure()
  data <- with_input_errors(
    fit[["data"]] %||% nlme::getData(fit), "Cannot find the data of the fitted model."
  )
  rows <- rownames(fit$residuals)
  if (!all(rows %in% rownames(data))) {
    abort_input("The fitted model does not hold its data. Give its formula and data instead.")
  }
  model <- read_model(stats::formula(fit), as.data.frame(data)[rows, ], rlang::quo(NULL), NULL)
  fitted_model(model$responses, model$predictors, fit$groups, fit)
}

fitted_model <- function(responses, predictors, clusters, fit) {
  list(
    responses = cbind(as.double(responses)), offset = 0, predictors = predictors,
    labels = list(cluster = tidy_labels(clusters[[1]], names(clusters))),
    names = c(x = "the response", cluster = names(clusters)),
    n_missing = length(stats::na.action(if (isS4(fit)) stats::model.frame(fit) else fit)),
    data_name = deparse1(stats::formula(fit))
  )
}
