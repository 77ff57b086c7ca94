# Tests one random intercept beside others, as a term of a model with its own error.

# The `model` has the `cluster` to test among its labels, and the other groupings beside it.
component_test <- function(model, test, request) {
  if (test$statistic != "F") {
    abort_input(c(
      "The likelihood ratio tests take one random intercept.",
      i = "Beside others, leave {.arg test} as {.val residual}."
    ))
  }
  roles <- component_roles(model$labels, model$names)
  columns <- model$predictors[, colnames(model$predictors) != "(Intercept)", drop = FALSE]
  frame <- c(
    list(y = c(model$responses - model$offset)), if (ncol(columns) > 0) list(x = unname(columns)),
    roles$fixed, model$labels["cluster"]
  )
  labels <- lapply(Filter(length, roles[c("strata", "units")]), rlang::new_quosure, emptyenv())
  formula <- stats::reformulate(names(frame)[-1], "y", env = baseenv())
  fixed <- suppressWarnings(classes = "pitman_warning_labels", {
    read_model(formula, frame, rlang::quo(NULL), NULL, labels, TRUE)
  })
  rows <- c(used = length(frame$y), missing = model$n_missing)
  permutations <- read_permutations(model$permutations, rows, roles$strata, roles$units)
  fitting <- check_fitting("ols", NULL, FALSE, 0.5)
  layout <- term_layout(whole_layout(fixed, permutations), length(frame) - 1, fitting)
  if (layout$df == 0) abort_flaw("FixedClusters")
  report <- run_test("term", term_problem(layout, fitting), request)
  df <- list(df1 = report$figures[["df"]], df2 = report$figures$df_residual)
  design <- c(model["n_missing"], list(
    n = c(observations = length(frame$y)), permuted = layout$permuted,
    n_units = c(units = if (!is.null(roles$units)) nlevels(roles$units)),
    data_name = paste0(
      model$data_name, " by ", model$names[["cluster"]], ", beside ",
      toString(model$names[setdiff(names(model$labels), "cluster")])
    )
  ))
  new_test(
    report, request, design, "Test of a variance component (beside others)", "F",
    estimate = moment_estimates(layout, df, report$statistic), parameter = unlist(df)
  )
}

# What each other grouping is to the cluster: its `units`, the `strata`, or a `fixed` effect.
component_roles <- function(labels, names) {
  cluster <- labels$cluster
  others <- labels[names(labels) != "cluster"]
  lies_in <- function(inner, outer) is_constant(cbind(as.double(outer)), inner)
  finer <- Filter(function(other) lies_in(other, cluster), others)
  units <- if (length(finer) > 0) finer[[which.min(lengths(lapply(finer, levels)))]]
  rest <- others[!names(others) %in% names(finer)]
  # One error term must carry every other variance that the clusters' means hold.
  single <- all(vapply(finer, lies_in, NA, units)) && nlevels(units) != nlevels(cluster)
  if (!single) {
    abort_input(c(
      "No one grouping is the error of {.field {names[['cluster']]}}, so it has no such test.",
      i = "Leave out one of {.field {names[names(finer)]}}, or make it a fixed effect."
    ))
  }
  whole <- Filter(function(other) is.null(units) || lies_in(units, other), rest)
  widest <- names(which.max(lengths(lapply(whole, levels))))
  strata <- if (length(widest) > 0) rest[[widest]]
  list(units = units, strata = strata, fixed = rest[!names(rest) %in% widest])
}

# Henderson's third method: the mean square of the clusters is the error's, plus their variance
# times what the other columns leave of their indicators.
moment_estimates <- function(layout, df, f) {
  centred <- function(x) if (isTRUE(layout$absorbed)) centred_within(x, layout$strata) else x
  error <- sum(qr.resid(qr(layout$predictors), centred(layout$values))^2) / df$df2
  # Sum coding makes each column one cluster's indicator less the last one's.
  coded <- qr.resid(
    qr(layout$predictors[, -layout$tested, drop = FALSE]),
    layout$predictors[, layout$tested, drop = FALSE]
  )
  left <- sum(coded^2) - sum(rowSums(coded)^2) / (ncol(coded) + 1)
  c("cluster variance" = max(f - 1, 0) * error * df$df1 / left, "residual variance" = error)
}
