#' Permutation test of a correlation
#'
#' Tests Pearson's, Spearman's or Kendall's correlation, or Spearman's footrule. All are exact with
#' ties.
#'
#' @details
#' | `measure` | Statistic | `method = "asymptotic"` |
#' |---|---|---|
#' | `"pearson"` | *t* | Student's *t* |
#' | `"spearman"` | `S`, the sum of squared differences of midranks | *t*, as for Pearson's |
#' | `"footrule"` | `D`, the sum of their absolute differences | Normal |
#' | `"kendall"` | `S`, the concordant pairs less the discordant | Normal |
#'
#' The footrule is one minus `D` over its null mean, and Kendall's coefficient is tau-b. Their
#' normal curves have the exact variance.
#'
#' The **null hypothesis** is that the variables are independent, which is more than that they are
#' uncorrelated. The **reference set** is the \eqn{N!} ways to pair them, and the test **assumes**
#' that the objects are independent.
#'
#' `studentize = TRUE` tests only that the coefficient is 0, and so allows for a spread of one
#' variable that changes with the other. For Pearson's and Spearman's, the statistic *z* is the sum
#' of the centred products over the root of the sum of their squares (DiCiccio and Romano, 2017).
#' Kendall's `S` is divided by its jackknife standard error. The footrule has no such form.
#'
#' No permutation test can be inverted for a correlation, so its interval is a large-sample one, and
#' is labelled so. Pearson's is that of [cor.test()], which needs nearly normal data; studentized,
#' it uses the jackknife instead. Spearman's is Bonett and Wright's, and Kendall's is that of
#' [perm_ordinal()]. The footrule has none.
#'
#' @inheritParams perm_fisher
#' @inheritParams perm_location
#' @param studentize Whether to test only that the coefficient is 0: see the details.
#' @param conf.int,conf.level Whether to find a large-sample interval for the coefficient, and its
#'   level.
#' @param x,y Two vectors; or, in `x`, a formula `~ a + b` or `a ~ b`, or a data frame of two
#'   columns. With a formula, `data` can come second. The measures on ranks also take ordered
#'   factors.
#' @param measure `"pearson"`, `"spearman"`, `"footrule"` or `"kendall"`.
#' @param alternative `"greater"` means a positive association, and `"less"` a negative one.
#'
#' @returns A [pitman_test] whose `estimate` is the coefficient. For Pearson's, the `agreement` is
#'   Lin's concordance coefficient.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 8.2, 9.5, 10.4, 10.5 and 10.8. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#'
#'   DiCiccio, C. J. and Romano, J. P. (2017). Robust permutation tests for correlation and
#'   regression coefficients. *Journal of the American Statistical Association*, 112, 1211-1220.
#' @examples
#' perm_cor(~ demand + Time, data = BOD)
#' perm_cor(cars$speed, cars$dist, measure = "kendall")
#' @export
perm_cor <- function(x, y = NULL, measure = "pearson", ..., studentize = FALSE,
                     alternative = "two.sided", conf.int = FALSE, conf.level = 0.95,
                     permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                     method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_variables()
  measure <- check_choice(measure, c("pearson", "spearman", "footrule", "kendall"))
  if (is.array(as_known(input$columns$x, input$names[[1]])) && NCOL(input$columns$x) > 1) {
    abort_input(c("{.arg x} must be a vector.", i = "For a table, use {.fn perm_ordinal}."))
  }
  design <- read_variables(input, "variables")
  if (design$tabulated) {
    abort_input(c("{.arg x} holds counts, not two variables.", i = "Use {.fn perm_ordinal}."))
  }
  why_not <- if (measure == "footrule") "The footrule has no standard error."
  interval <- check_table_interval(conf.int, conf.level, design, why_not)
  request <- check_table_request(method, resamples, control, "asymptotic", alternative, interval)
  values <- Map(
    as_responses, design$variables, names(design$variables), ranked = measure != "pearson"
  )
  problem <- c(table_problem(design, values), measure = measure)
  if (measure == "pearson") check_finite(problem$values)
  if (check_flag(studentize)) {
    problem$studentize <- TRUE
  } else if (measure == "kendall") {
    return(ordinal_test(problem, request, design, "tau_b", correlation_caution(problem)))
  }
  correlation_test(problem, request, design)
}

correlations <- list(
  pearson = c(title = "Pearson's correlation", estimate = "correlation", statistic = "t"),
  spearman = c(title = "Spearman's rho", estimate = "rho", statistic = "S"),
  footrule = c(title = "Spearman's footrule", estimate = "footrule", statistic = "D"),
  kendall = c(title = "Kendall's tau", estimate = "tau_b", statistic = "S")
)

correlation_test <- function(problem, request, design) {
  report <- run_test("cor", problem, request)
  figures <- report$figures
  names <- correlations[[problem$measure]]
  scaled <- isTRUE(problem$studentize)
  named <- function(value) rlang::set_names(value, names[["estimate"]])
  t <- if (scaled) report$statistic else figures[["t"]] %||% figures$z
  new_test(
    report, request, design,
    with_details(paste("Permutation test of", names[["title"]]), if (scaled) "studentized"),
    statistic = if (scaled) "z" else names[["statistic"]],
    estimate = named(figures$estimate), null.value = named(0),
    parameter = c(df = figures$df), contrast = ordinal_contrast(design, problem),
    cautions = if (!scaled && problem$measure != "footrule") correlation_caution(problem),
    asymptotic = log_p_of_t(t, request$tail, figures$df %||% Inf)
  )
}

#' Association between two ordinal variables
#'
#' Kendall's and Stuart's tau, Goodman and Kruskal's gamma, and Somers' d.
#'
#' @details
#' Two objects are concordant (\eqn{C}), discordant (\eqn{D}), or tied on `x` alone (\eqn{T_x}), on
#' `y` alone (\eqn{T_y}) or on both. The **statistic** is \eqn{S = C - D}, whichever coefficient is
#' reported. With \eqn{m} the fewer of the rows and columns that are not empty:
#'
#' | `measure` | \eqn{S} divided by |
#' |---|---|
#' | `"tau_a"` | \eqn{N(N - 1)/2} |
#' | `"tau_b"` | \eqn{\sqrt{(C + D + T_x)(C + D + T_y)}} |
#' | `"tau_c"` | \eqn{N^2 (m - 1)/(2m)} |
#' | `"gamma"` | \eqn{C + D} |
#' | `"d_yx"`, where `y` depends on `x` | \eqn{C + D + T_y} |
#' | `"d_xy"` | \eqn{C + D + T_x} |
#'
#' The **null hypothesis**, **reference set** and **assumptions** are those of [perm_cor()]. With
#' strata, only objects of one stratum are paired, and the counts of all strata are added.
#'
#' The interval is the coefficient plus or minus a multiple of its large-sample standard error, by
#' the delta method. It can be too short with fewer than about 50 objects, or with small strata.
#'
#' @inheritParams perm_cor
#' @inheritParams perm_fisher
#' @param x,y A table or matrix of counts in `x`, whose rows are `x`; or two vectors of numbers or
#'   ordered factors; or a formula `~ x + y`, `counts ~ x + y` or `y ~ x`. With a formula, `data`
#'   can come second.
#' @param measure The coefficient to report.
#'
#' @returns A [pitman_test] whose `estimate` is the coefficient. It also has the standard score `z`,
#'   and the five counts of `pairs`: `concordant`, `discordant`, `ties_x`, `ties_y` and `ties_xy`.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 10.8 and 10.9. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_ordinal(rbind(c(6, 2, 0), c(2, 2, 1), c(1, 1, 5)), measure = "gamma")
#' @concept Somers
#' @concept Stuart
#' @concept Goodman-Kruskal gamma
#' @export
perm_ordinal <- function(x, y = NULL, measure = "tau_b", ..., alternative = "two.sided",
                         conf.int = FALSE, conf.level = 0.95, strata = NULL, permutations = NULL,
                         data = NULL, subset = NULL, na.action = NULL,
                         method = "auto", resamples = 99999, control = perm_control()) {
  design <- read_variables(capture_variables(response = 2, frame = environment()), "variables")
  measure <- check_choice(measure, c("tau_a", "tau_b", "tau_c", "gamma", "d_yx", "d_xy"))
  interval <- check_table_interval(conf.int, conf.level, design)
  request <- check_table_request(method, resamples, control, "asymptotic", alternative, interval)
  ordinal_test(ordinal_problem(design), request, design, measure)
}

ordinal_test <- function(problem, request, design, measure, cautions = NULL) {
  report <- run_test("ordinal", c(problem, coefficient = measure), request)
  figures <- c(report$figures, excess = report$statistic)
  new_test(
    report, request, design, "Permutation test of ordinal association", "S",
    estimate = unlist(figures[measure]), null.value = rlang::set_names(0, measure),
    pairs = unlist(figures[c("concordant", "discordant", "ties_x", "ties_y", "ties_xy")]),
    contrast = ordinal_contrast(design, problem), cautions = cautions,
    z = standard_score(figures), asymptotic = log_p_of_sum(figures, request$tail)
  )
}
