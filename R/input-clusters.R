# Reads a model with random intercepts: from a formula, or from a fit of lme4 or nlme. Its `labels`
# have the `cluster` to test, and any other groupings.

read_clustered <- function(formula, data, labels, subset, na.action) {
  check_found(formula, "formula")
  if (inherits(formula, c("merMod", "lme"))) {
    several <- inherits(formula, "merMod") && length(lme4::getME(formula, "flist")) > 1
    if (!is.null(data) || length(labels) > several || !rlang::quo_is_null(subset)) {
      abort_input(
        "A fitted model has its own {.arg data}, {.arg cluster} and {.arg subset}. Leave them out."
      )
    }
    return(if (inherits(formula, "lme")) read_nlme(formula) else read_lme4(formula, labels$cluster))
  }
  if (rlang::is_formula(formula, lhs = TRUE)) {
    parts <- split_random(formula[[3]])
    formula[[3]] <- parts$fixed %||% 1
    labels <- with_groupings(labels, parts$random, environment(formula) %||% globalenv())
  }
  model <- read_model(formula, data, subset, na.action, labels)
  if (is.null(model$labels$cluster)) {
    abort_input("{.arg cluster} is needed: give it, or write {.code y ~ x + (1 | cluster)}.")
  }
  model
}

# The `labels` once the formula's `groupings` have joined them.
with_groupings <- function(labels, groupings, env) {
  quosures <- lapply(unique(groupings), rlang::new_quosure, env)
  if (length(quosures) > 1) {
    names <- vapply(unique(groupings), deparse1, "")
    return(rlang::set_names(quosures, grouping_roles(names, labels$cluster)))
  }
  labels <- c(labels, rlang::set_names(quosures, rep("cluster", length(quosures))))
  named_again <- length(labels) == 2 && identical(
    grouping_name(labels[[1]]), deparse1(groupings[[1]])
  )
  if (length(labels) > 1 && !named_again) abort_structure()
  utils::tail(labels, 1)
}

grouping_name <- function(cluster) {
  written <- rlang::quo_get_expr(cluster)
  if (is.character(written)) written[1] else sub("^~ *", "", deparse1(written))
}

# "cluster" for the one of several groupings' `names` that is asked for. The inner one of `a / b`
# may be called `b`.
grouping_roles <- function(names, cluster) {
  parts <- function(names) lapply(strsplit(gsub("[ ()]", "", names), ":"), sort)
  wanted <- if (!is.null(cluster)) parts(grouping_name(cluster))[[1]]
  found <- which(vapply(parts(names), identical, NA, wanted))
  if (length(found) == 0) found <- which(vapply(parts(names), function(x) all(wanted %in% x), NA))
  if (is.null(cluster) || length(found) != 1) {
    abort_input("{.arg cluster} must name the random intercept to test: {listed(names, 'or')}.")
  }
  replace(paste0("other", seq_along(names)), found, "cluster")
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
  if (!identical(inner[[2]], 1) || rlang::is_call(inner[[3]], c("+", "*"))) abort_structure()
  list(random = nested_groupings(inner[[3]]))
}

# `a / b` stands for `a` and `a:b`.
nested_groupings <- function(term) {
  if (!rlang::is_call(term, "/", n = 2)) {
    return(list(term))
  }
  outer <- nested_groupings(term[[2]])
  c(outer, call(":", outer[[length(outer)]], term[[3]]))
}

abort_structure <- function() {
  abort_input(c(
    "The model must be linear, with one random intercept for each grouping, given once, as in
     {.code (1 | cluster)}.",
    x = "It cannot take random slopes, weights, correlated errors or several groupings of lme()."
  ))
}

read_lme4 <- function(fit, cluster) {
  rlang::check_installed("lme4")
  part <- function(name) lme4::getME(fit, name)
  simple <- inherits(fit, "lmerMod") && identical(unique(unname(part("cnms"))), list("(Intercept)"))
  if (!simple || any(stats::weights(fit) != 1)) abort_structure()
  fitted_model(part("y") - part("offset"), part("X"), part("flist"), fit, cluster)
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

fitted_model <- function(responses, predictors, groupings, fit, cluster = NULL) {
  names <- names(groupings)
  roles <- if (length(names) > 1) grouping_roles(names, cluster) else "cluster"
  list(
    responses = cbind(as.double(responses)), offset = 0, predictors = predictors,
    labels = rlang::set_names(Map(tidy_labels, as.list(groupings), names), roles),
    names = c(x = "the response", rlang::set_names(names, roles)),
    n_missing = length(stats::na.action(if (isS4(fit)) stats::model.frame(fit) else fit)),
    data_name = deparse1(stats::formula(fit))
  )
}
