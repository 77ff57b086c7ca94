# Results in the form of the parameters package, which would otherwise guess from their titles.

#' Results for the parameters package
#'
#' Methods for `parameters::model_parameters()`, which give the columns that the easystats packages
#' expect.
#'
#' @param model A [pitman_test], a [pitman_tests] table, a fit from [lad()] or a [pitman_power].
#' @param ci The level of the intervals. For tests, the default gives only those that the result
#'   holds already.
#' @param ... Ignored.
#' @returns A data frame of class `parameters_model`, with a row for each test, coefficient or
#'   power.
#' @examplesIf requireNamespace("parameters", quietly = TRUE)
#' parameters::model_parameters(perm_location(score ~ group, data = reading))
#' @name pitman_parameters
NULL

# nolint start: object_name_linter, object_length_linter. These are methods of a suggested generic.

#' @rdname pitman_parameters
#' @exportS3Method parameters::model_parameters
model_parameters.pitman_test <- function(model, ci = NULL, ...) {
  model <- open_test(model)
  rows <- tidy(model, conf.int = !is.null(ci), conf.level = ci)
  rows$term <- shown_contrast(model) %||% model$data.name
  test_parameters(rows, list(model), ci, model$method)
}

#' @rdname pitman_parameters
#' @exportS3Method parameters::model_parameters
model_parameters.pitman_tests <- function(model, ci = NULL, ...) {
  rows <- tidy(model, conf.int = !is.null(ci), conf.level = ci)
  about <- attr(model, "about")
  if (!is.null(about)) {
    named <- list(statistic = rlang::set_names(NA, about$statistic))
    return(test_parameters(rows, list(named), ci, about$method))
  }
  title <- toString(sub("\n.*", "", unique(row_headings(open_tests(model)))))
  test_parameters(rows, Filter(Negate(is.null), row_tests(model)), ci, title)
}

#' @rdname pitman_parameters
#' @exportS3Method parameters::model_parameters
model_parameters.pitman_lad <- function(model, ci = 0.95, ...) {
  several <- is.matrix(model$residuals)
  rows <- tidy(model, conf.int = !is.null(ci) && !several, conf.level = ci)
  new_parameters(title = "Least absolute deviations regression", ci = ci, list(
    Parameter = rows$term, Coefficient = rows$estimate, CI_low = rows$conf.low,
    CI_high = rows$conf.high, Response = if (several) rows$response
  ))
}

#' @rdname pitman_parameters
#' @exportS3Method parameters::model_parameters
model_parameters.pitman_power <- function(model, ci = 0.95, ...) {
  rows <- tidy(model, conf.level = ci %||% 0.95)
  settings <- rows[seq_len(match("power", names(rows)) - 1)]
  figures <- list(
    Power = rows$power, SE = rows$se, CI_low = rows$conf.low, CI_high = rows$conf.high
  )
  new_parameters(c(settings, figures), "Power", ci %||% 0.95)
}

# nolint end

test_parameters <- function(rows, tests, ci, title) {
  name <- function(field, otherwise) {
    names <- unique(lapply(tests, function(test) names(test[[field]])[1]))
    if (length(names) == 1 && !is.null(names[[1]])) names[[1]] else otherwise
  }
  statistic <- name("statistic", "Statistic")
  estimate <- name("estimate", "Estimate")
  if (statistic %in% c("X-squared", "chi-squared", "H", "Q", "C")) statistic <- "Chi2"
  figures <- list(
    rows$estimate, rows$conf.low, rows$conf.high, if (statistic != estimate) rows$statistic
  )
  estimate <- sub(".*difference.*", "Difference", gsub("[^[:alnum:]]+", "_", estimate))
  if (estimate == "correlation") estimate <- "r"
  names(figures) <- c(estimate, "CI_low", "CI_high", statistic)
  df <- if (statistic == "t") {
    list(df_error = rows$parameter)
  } else {
    list(df = rows$parameter, df_error = rows$den.df)
  }
  held <- unique(unlist(lapply(tests, function(test) attr(test$conf.int, "conf.level"))))
  new_parameters(title = title, ci = ci %||% held[1], c(
    list(Parameter = rows$term), figures, df,
    list(p = rows$p.value, p_adjusted = rows$p.adjusted),
    list(Method = rows$method, Alternative = rows$alternative)
  ))
}

# Columns that hold nothing are left out.
new_parameters <- function(columns, title, ci) {
  columns <- Filter(function(column) !all(is.na(column)), columns)
  before <- match("CI_low", names(columns)) - 1
  if (!is.na(before)) columns <- append(columns, list(CI = ci %||% NA_real_), before)
  structure(
    data.frame(columns, check.names = FALSE), title = title, model_class = "htest", ci = ci,
    ci_test = ci, digits = 2, ci_digits = 2, p_digits = 3,
    class = c("parameters_model", "see_parameters_model", "data.frame")
  )
}
