#' Test of a variance component
#'
#' Tests whether clusters differ, in a linear model with a random intercept for each. A variance of
#' 0 is on the edge of what is possible, so the usual chi-squared test does not apply.
#'
#' @details
#' The **null hypothesis** is that the variance between clusters is 0.
#'
#' | `test` | Statistic | Reference set |
#' |---|---|---|
#' | `"residual"` | *F* of the least-squares residuals | The ways to divide them into clusters |
#' | `"lrt"` | The likelihood ratio (ML) | The ways to divide the rows into clusters |
#' | `"rlrt"` | The restricted one (REML) | The same |
#' | `"bootstrap"` | The likelihood ratio | Normal responses from the null model |
#' | `"finite_sample"` | The restricted one | The same (Crainiceanu and Ruppert) |
#' | `"mixture"` | The likelihood ratio | Half at 0, and half chi-squared on 1 df |
#'
#' The first three **assume** that errors are exchangeable, and the last three that they are normal.
#' With covariates the first three are close to exact, but `"residual"` is conservative if those are
#' constant within clusters. The mixture is conservative with few clusters. A likelihood ratio is 0
#' whenever the estimated variance is, and P is then 1.
#'
#' @section Several random intercepts:
#' In `y ~ x + (1 | a) + (1 | b)` or `y ~ x + (1 | a / b)`, `cluster` names the one to test. Its
#' statistic is then the *F* of [perm_regression()], and the others may have any variance. A
#' grouping that is nested in the cluster supplies the `units`, whose means are permuted. The others
#' are fitted as fixed effects, and the one with most levels supplies the `strata`. The variances
#' are estimated from the mean squares, and the residual one is that of the rows or units that are
#' permuted.
#'
#' @inheritParams perm_residuals
#' @param formula The fixed effects, as in `y ~ x`; or `y ~ x + (1 | cluster)`; or a model with
#'   random intercepts from `lme4::lmer()`, or with one from `nlme::lme()`.
#' @param cluster The clusters, found in `data`, unless `formula` names them. If it names several,
#'   the one to test.
#' @param test One of the six in the table below.
#' @param reml For the last three tests, whether to use the restricted likelihood. The default is as
#'   in the table.
#' @param method For the first three tests, `"auto"`, `"exact"`, `"resample"`, `"sequential"` or
#'   `"unique"`: see [pitman_conventions]. The others have one method each.
#'
#' @returns A [pitman_test]. Its `estimate` holds the variances between clusters and within them,
#'   and `log_likelihood` is their maximum: by ML where that is the statistic, and otherwise by
#'   REML.
#' @references Samuh, M. H. (2011). *Some Advances in Permutation Testing*, chapter 5. Doctoral
#'   thesis, University of Padua.
#'
#'   Crainiceanu, C. M. and Ruppert, D. (2004). Likelihood ratio tests in linear mixed models with
#'   one variance component. *Journal of the Royal Statistical Society B*, 66, 165-185.
#' @examples
#' perm_varcomp(extra ~ group + (1 | ID), sleep)
#' perm_varcomp(yield ~ N + K, npk, cluster = block, test = "rlrt", resamples = 9999)
#' perm_varcomp(yield ~ K + (1 | block / N), npk, cluster = block, resamples = 9999)
#' @export
perm_varcomp <- function(formula, data = NULL, cluster, test = "residual", ..., reml = NULL,
                         permutations = NULL, subset = NULL, na.action = NULL,
                         method = "auto", resamples = 99999, control = perm_control()) {
  check_dots()
  check_supplied("formula")
  test <- with_likelihood(variance_tests[[check_choice(test, names(variance_tests))]], reml)
  request <- check_request(method, resamples, control, test$method)
  if (!is.null(test$method)) {
    method <- sub("^auto$", test$method, request$method)
    request$method <- check_choice(method, test$method)
  }
  model <- read_clustered(
    formula, data, capture_labels("cluster"), rlang::enquo0(subset), na.action
  )
  one_response(model$responses)
  model$permutations <- check_found(permutations, "permutations")
  if (length(model$labels) > 1) {
    return(component_test(model, test, request))
  }
  if (!is.null(test$method) && !is.null(permutations)) {
    abort_input("This {.arg test} permutes nothing, so {.arg permutations} does not apply.")
  }
  design <- as_design(model, model$names, "cluster", "strata")
  design$data_name <- paste(model$data_name, "by", model$names[["cluster"]])

  problem <- c(
    model_problem(model), scheme_problem(design),
    list(likelihood = test$likelihood, simulated = !is.null(test$method))
  )
  if (test$statistic == "F") {
    figures <- describe_only("variance", problem)$figures
    fit <- fit_model(problem, "ols", request$control)
    residuals <- c(list(values = fit$residuals, noise = fit$noise), scheme_problem(design))
    report <- run_test("anova", c(residuals, in_blocks = FALSE), request)
  } else {
    report <- run_test("variance", problem, request)
    figures <- report$figures
  }
  if (problem$simulated) report$arrangements <- list(value = NA_real_, log = NA_real_)
  report$agreement <- NULL
  new_test(
    report, request, design, paste0("Test of a variance component (", test$title, ")"),
    test$statistic,
    estimate = c("cluster variance" = figures$cluster, "residual variance" = figures$residual),
    log_likelihood = figures$log_likelihood,
    asymptotic = if (report$statistic > 0) log_p_of_chisq(report$statistic, 1) - log(2) else 0
  )
}

with_likelihood <- function(test, reml) {
  if (is.null(check_found(reml, "reml"))) {
    return(test)
  }
  if (is.null(test$method)) {
    abort_input(c(
      "{.arg reml} is only for the tests that assume normal errors.",
      i = "To permute a likelihood ratio, choose {.val lrt} or {.val rlrt}."
    ))
  }
  chosen <- if (check_flag(reml)) list("RLRT", "REML") else list("LRT", "ML")
  replace(test, c("statistic", "likelihood"), chosen)
}

variance_tests <- list(
  residual = list(title = "permuted residuals", statistic = "F", likelihood = "REML"),
  lrt = list(title = "permuted clusters", statistic = "LRT", likelihood = "ML"),
  rlrt = list(title = "permuted clusters", statistic = "RLRT", likelihood = "REML"),
  bootstrap = list(
    title = "parametric bootstrap", statistic = "LRT", likelihood = "ML", method = "resample"
  ),
  finite_sample = list(
    title = "finite-sample null", statistic = "RLRT", likelihood = "REML", method = "resample"
  ),
  mixture = list(
    title = "50:50 mixture", statistic = "LRT", likelihood = "ML", method = "asymptotic"
  )
)
