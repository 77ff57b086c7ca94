#' Tests for a trend with dose
#'
#' Tests whether a response rises or falls over ordered groups. The response may be a measurement,
#' an ordered or binary outcome, or a censored time.
#'
#' @details
#' | Data | `statistic = "rank"` | `statistic = "mean"` |
#' |---|---|---|
#' | Groups, in any strata | Jonckheere-Terpstra `J` | Linear trend |
#' | Blocks that hold each dose once | Page's `L` | Linear trend |
#' | A binary outcome; a table with two rows or columns | Jonckheere-Terpstra | Cochran-Armitage |
#' | A larger table | Jonckheere-Terpstra | Linear-by-linear association |
#'
#' The default is `"mean"` for a table or a binary outcome, and otherwise `"rank"`. The later levels
#' of a factor count as the higher. A censored time gets the trend test of [perm_logrank()].
#'
#' The **statistic** `J` counts the pairs, within strata, in which the higher dose has the higher
#' response, with ties counting a half. `L` is the sum of the ranks within blocks times the ranks of
#' the doses. For `"mean"` it is `z`, the standardized sum of the responses times the doses.
#'
#' The **null hypothesis** is that the response does not depend on the dose. The **reference set**
#' is the ways to assign the responses to the doses, within any strata, and the tests **assume**
#' that they are then exchangeable. For a trend over time within subjects that is seldom so: use
#' [perm_regression()] with `units`.
#'
#' @inheritParams perm_location
#' @param x A formula `y ~ dose` or `y ~ dose | block`; the responses; a list of samples in order of
#'   dose; a table of counts, `counts ~ a + b` or `cbind(events, others) ~ dose`; or a data frame
#'   with a row for each block and a column for each dose. A matrix of whole numbers is a table,
#'   unless `statistic = "rank"` says that its rows are blocks.
#' @param dose The dose of each response: numbers, or a factor whose levels are in order. With a
#'   formula, `data` can come second.
#' @param statistic `"rank"` or `"mean"`.
#' @param doses A number for each level of the dose. The default is the dose itself if it is a
#'   number, and otherwise 1, 2, 3 and so on. For a table they score the columns, or the rows if
#'   only those fit. A list of two scores the rows and the columns.
#' @param strata The stratum or block of each response, or in a table its third dimension.
#' @param alternative `"greater"` means that the response rises with the dose, and `"less"` that it
#'   falls.
#' @param method `"auto"`, `"exact"`, `"resample"`, `"sequential"` or `"asymptotic"`: see
#'   [pitman_conventions].
#'
#' @returns A [pitman_test] with the standard score `z`. For `"mean"`, the `estimate` is the
#'   least-squares slope of the response on the dose, within strata.
#' @references Jonckheere, A. R. (1954). A distribution-free k-sample test against ordered
#'   alternatives. *Biometrika*, 41, 133-145.
#'
#'   Page, E. B. (1963). Ordered hypotheses for multiple treatments. *Journal of the American
#'   Statistical Association*, 58, 216-230.
#'
#'   Armitage, P. (1955). Tests for linear trends in proportions and frequencies. *Biometrics*, 11,
#'   375-386.
#' @examples
#' perm_trend(breaks ~ tension | wool, data = warpbreaks, alternative = "less")
#' tumours <- rbind(none = c(19, 17, 15, 12), tumour = c(1, 3, 5, 8))
#' perm_trend(tumours, doses = c(0, 10, 50, 100))
#' @concept Jonckheere-Terpstra
#' @concept Page
#' @concept Cochran-Armitage
#' @concept linear-by-linear association
#' @export
perm_trend <- function(x, dose, statistic = c("rank", "mean"), doses = NULL, ...,
                       alternative = "two.sided", strata = NULL, units = NULL, permutations = NULL,
                       data = NULL, subset = NULL, na.action = NULL,
                       method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(
    c("x", "y", "strata"), c("x", "dose", "strata"), parse = variable_terms, measured = FALSE
  )
  statistic <- if (!missing(statistic)) check_choice(statistic, c("rank", "mean"))
  request <- check_table_request(method, resamples, control, alternative = alternative)
  input <- stack_outcomes(input, event_last = TRUE)
  if (holds_counts(input, statistic)) {
    return(table_trend(input, statistic %||% "mean", doses, request))
  }
  input <- in_dose_order(rename_roles(input, y = "group", dose = "group"))
  if (is_censored(input$columns$x)) {
    design <- read_lifetimes(input)
    doses <- read_doses(design, input$columns$group, doses)
    settings <- list(doses = doses, pooled = !names_strata(input))
    return(logrank_test(design, utils::modifyList(plain_logrank, settings), request))
  }
  doubt_totals_as_doses(input)
  input <- with_ordered_response(input)
  design <- read_groups(input, ranked = TRUE)
  scale <- read_doses(design, input$columns$group, doses)
  trend <- choose_trend(design, statistic)
  if (trend == "page" && is.null(doses)) scale <- rank(scale)
  problem <- c(sample_problem(design), list(doses = scale, trend = trend))
  if (trend == "page" && is.null(design$permutations)) design$permuted <- "doses within blocks"
  report <- run_test("trend", problem, request)
  trend_test(
    report, request, design, if (is_binary(design$responses)) "binary" else "linear",
    estimate = c(slope = report$figures$slope),
    contrast = trend_contrast(design, scale, input$rising),
    cautions = trend_cautions(design, scale, if (trend == "linear") "mean" else "rank")
  )
}

is_binary <- function(values) {
  length(unique(c(values))) == 2
}

choose_trend <- function(design, statistic) {
  if (identical(statistic, "mean") || is.null(statistic) && is_binary(design$responses)) {
    check_finite(design$responses)
    "linear"
  } else if (is.null(design$units) && is_in_blocks(design)) {
    "page"
  } else {
    "jonckheere"
  }
}

# `linear` is the kind of test that a linear trend amounts to.
trend_test <- function(report, request, design, linear, ...) {
  trend <- report$recipe$problem$trend
  titles <- c(
    jonckheere = "Jonckheere-Terpstra test", page = "Page's test",
    linear = "Permutation test of a linear trend", binary = "Cochran-Armitage test",
    table = "Linear-by-linear association test"
  )
  new_test(
    report, request, design, titles[[if (trend == "linear") linear else trend]],
    c(jonckheere = "J", page = "L", linear = "z")[[trend]], ...,
    z = report$figures$z, asymptotic = log_p_of_t(report$figures$z, request$tail)
  )
}

table_trend <- function(input, statistic, doses, request) {
  if (!is.null(input$columns$units)) {
    abort_input("{.arg units} needs a row for each observation, and a formula {.code y ~ dose}.")
  }
  design <- read_variables(as_variables(input, response = 2, stratified = TRUE))
  problem <- table_problem(design, table_doses(design, doses))
  problem$trend <- if (statistic == "mean") "linear" else "jonckheere"
  trend_test(
    run_test("table_trend", problem, request), request, design,
    if (any(categories_used(problem) == 2)) "binary" else "table",
    contrast = ordinal_contrast(design, problem)
  )
}
