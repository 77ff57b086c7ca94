#' Fisher's exact test and the chi-squared test
#'
#' Test the independence of two nominal variables, in a table of any shape.
#'
#' @details
#' The **null hypothesis** is that the variables are independent. The **reference set** is the ways
#' to deal the objects into rows of the observed sizes, which gives every table with the observed
#' margins its hypergeometric probability. The tests **assume** that objects are independent, and
#' that each is counted once.
#'
#' For `perm_chisq()` the **statistic** is Pearson's. For
#' `perm_fisher()` it is the table's probability, and tables that are no more probable are extreme.
#' One-sided or doubled, it is the first cell of a 2 x 2 table.
#'
#' @inheritParams perm_mrpp
#' @param x,y A table or matrix of counts in `x`; or two vectors; or a formula `~ a + b`,
#'   `counts ~ a + b` or `a ~ b`, where `a` gives the rows. After a formula, `y` takes `data`, which
#'   may be a table.
#' @param alternative For a 2 x 2 table, `"greater"` means an odds ratio above 1 and `"less"` one
#'   below.
#' @param correct Whether `method = "asymptotic"` makes Yates's continuity correction to a 2 x 2
#'   table.
#' @param permutations The only permutations to use, for data with a row for each object: a matrix
#'   with one in each row, or a [permute::how()]. They reorder `y`, or the left side of a formula
#'   `a ~ b`. P is (count + 1)/(rows + 1), with the identity counted once. See
#'   `vignette("designs")`.
#' @param method `"auto"`, `"exact"`, `"resample"`, `"sequential"` or `"asymptotic"`: see
#'   [pitman_conventions]. Tables are drawn whole, so resampling costs no more for millions of
#'   objects than for thousands.
#'
#' @returns A [pitman_test]. The `estimate` is the sample odds ratio for `perm_fisher()` on a 2 x 2
#'   table, which also gives the table's `probability`, and Cramer's V for `perm_chisq()`.
#' @references Mehta, C. R. and Patel, N. R. (1983). A network algorithm for performing Fisher's
#'   exact test in r x c contingency tables. *Journal of the American Statistical Association*, 78,
#'   427-434.
#' @examples
#' perm_fisher(matrix(c(10, 2, 3, 15), 2), alternative = "greater")
#' perm_chisq(~ cyl + gear, data = mtcars)
#' @export
perm_fisher <- function(x, y = NULL, ..., alternative = "two.sided", permutations = NULL,
                        data = NULL, subset = NULL, na.action = NULL,
                        method = "auto", resamples = 99999, control = perm_control()) {
  design <- read_variables(capture_variables(frame = environment()))
  request <- check_table_request(method, resamples, control, NULL, alternative)
  fourfold <- all(lengths(design$sides %||% lapply(design$variables, unique)) <= 2)
  problem <- nominal_problem(design, meaningful = fourfold)
  if (request$alternative != "two.sided") {
    check_fourfold(problem, "A one-sided test")
  } else if (!fourfold) {
    request$tail <- "absolute"
  }
  report <- run_test("fisher", problem, request)
  ratio <- report$figures$odds_ratio
  new_test(
    report, request, design, "Fisher's exact test",
    statistic = if (request$tail == "absolute") "probability" else "first cell",
    estimate = c("odds ratio" = ratio), null.value = if (!is.null(ratio)) c("odds ratio" = 1),
    probability = report$figures$probability, contrast = fourfold_contrast(design, problem)
  )
}

#' @rdname perm_fisher
#' @export
perm_chisq <- function(x, y = NULL, ..., correct = FALSE, permutations = NULL, data = NULL,
                       subset = NULL, na.action = NULL,
                       method = "auto", resamples = 99999, control = perm_control()) {
  design <- read_variables(capture_variables(frame = environment()))
  request <- check_table_request(method, resamples, control)
  problem <- nominal_problem(design)
  report <- run_test("chisq", problem, request)
  yates <- check_flag(correct) && request$method == "asymptotic" && report$figures$df == 1
  if (yates) {
    counts <- problem$counts %||% rep(1, nrow(problem$values))
    margins <- c(rowsum(counts, problem$values[, 1]), rowsum(counts, problem$values[, 2]))
    half_step <- sqrt(sum(counts)^3 / prod(margins)) / 2
    report$statistic <- max(sqrt(report$statistic) - half_step, 0)^2
  }
  title <- with_details("Permutation chi-squared test", if (yates) "Yates's correction")
  chi_squared_test(
    report, request, design, title, "X-squared",
    estimate = c("Cramer's V" = report$figures$v)
  )
}

#' Goodman and Kruskal's tau
#'
#' How much knowing one nominal variable helps to predict another.
#'
#' @details
#' The coefficient, Goodman and Kruskal's *t*, is the share of the variation in the response that
#' lies between the categories of the predictor. The **statistic** is Light and Margolin's multiple
#' of it, \eqn{(N - 1)(K - 1)t} for \eqn{K} response categories, which is about chi-squared in large
#' samples. The **null hypothesis** and **assumptions** are those of [perm_fisher()], and the
#' **reference set** is the ways to deal the objects into the predictor's categories.
#'
#' @inheritParams perm_fisher
#' @param predictor Whether the `"column"` or the `"row"` variable predicts the other. In a formula
#'   `a ~ b`, `b` gives the columns.
#' @param method How P is found: `"auto"`, `"exact"`, `"resample"` or another of those in
#'   [pitman_conventions]. One that does not apply is an error that lists those that do.
#'
#' @returns A [pitman_test] whose `estimate` is the coefficient. Its `delta` is that of MRPP with a
#'   distance of 1 between unlike objects and weights n - 1.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, section 7.2. Springer. \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_gk_tau(gear ~ cyl, data = mtcars)
#' @export
perm_gk_tau <- function(x, y = NULL, predictor = c("column", "row"), ..., permutations = NULL,
                        data = NULL, subset = NULL, na.action = NULL,
                        method = "auto", resamples = 99999, control = perm_control()) {
  design <- read_variables(capture_variables(frame = environment()))
  predictor <- check_choice(predictor, c("column", "row"))
  request <- check_table_request(method, resamples, control, c("pearson3", "asymptotic"))
  design[c("response", "codes")] <- list(if (predictor == "row") 2 else 1, NULL)
  problem <- c(nominal_problem(design), reversed = predictor == "row")
  report <- run_test("gk_tau", problem, request)
  if (request$method == "pearson3") {
    report$moments <- unlike_moments(problem, design$response, request)
  }
  title <- with_details("Goodman and Kruskal's tau", paste0(predictor, "s predict"))
  chi_squared_test(report, request, design, title, "C", estimate = c(tau = report$figures$tau))
}

# The moments of delta when unlike objects are 1 apart, as half their indicators' squared distance
# is.
unlike_moments <- function(problem, response, request) {
  counts <- problem$counts %||% rep(1, nrow(problem$values))
  variable <- function(at) as_codes(match(problem$values[, at], unique(problem$values[, at])))
  if (sum(counts) * nlevels(variable(response)) > 2e7) {
    abort_limit(c(
      "This table has too many objects for {.code method = \"pearson3\"}.",
      i = "At such sizes {.code method = \"asymptotic\"} is accurate."
    ))
  }
  objects <- list(
    values = indicators(rep(variable(response), counts)),
    groups = rep(variable(3 - response), counts)
  )
  mrpp <- c(check_metric(2, 2, "none"), objects, weights = "n-1")
  moments <- run_test("mrpp", mrpp, request)$moments
  replace(moments, "variance", moments$variance / 4)
}

#' Measures of a fourfold table
#'
#' The odds ratio and its relatives, for a 2 x 2 table with cells \eqn{a, b} above \eqn{c, d}.
#'
#' @details
#' | `measure` | Definition |
#' |---|---|
#' | `"odds_ratio"` | \eqn{ad / bc} |
#' | `"yule_q"` | \eqn{(ad - bc) / (ad + bc)} |
#' | `"yule_y"` | The same with the square roots of \eqn{ad} and \eqn{bc} |
#' | `"phi"` | The correlation of the two variables |
#' | `"difference"` | \eqn{a/(a + b) - c/(c + d)} |
#'
#' With the margins fixed, all rise with \eqn{a}, and so share one test. One-sided, it is Fisher's;
#' two-sided, it is the exact chi-squared test. The **statistic** `z` is the signed root of
#' chi-squared. The **null hypothesis**, **reference set** and **assumptions** are those of
#' [perm_fisher()].
#'
#' @inheritParams perm_fisher
#' @param x,y A table or matrix of counts in `x`; or two vectors; or a formula `~ row + column`,
#'   `counts ~ row + column` or `column ~ row`. After a formula, `y` takes `data`.
#' @param measure The coefficient to report.
#' @param alternative `"greater"` means an odds ratio above 1, and `"less"` one below.
#'
#' @returns A [pitman_test] whose `estimate` is the coefficient.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 11.5 and 11.6. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_fourfold(UCBAdmissions[, , "A"], measure = "yule_q")
#' @concept Yule
#' @concept odds ratio
#' @export
perm_fourfold <- function(x, y = NULL, measure = "odds_ratio", ..., alternative = "two.sided",
                          permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                          method = "auto", resamples = 99999, control = perm_control()) {
  design <- read_variables(capture_variables(response = 2, frame = environment()))
  names <- c(
    odds_ratio = "odds ratio", yule_q = "Yule's Q", yule_y = "Yule's Y", phi = "phi",
    difference = "difference in shares"
  )
  measure <- check_choice(measure, names(names))
  request <- check_table_request(method, resamples, control, alternative = alternative)
  problem <- check_fourfold(nominal_problem(design, meaningful = TRUE), "This test")
  report <- run_test("fourfold", problem, request)
  new_test(
    report, request, design, "Permutation test of a fourfold table", "z",
    estimate = rlang::set_names(report$figures[[measure]], names[[measure]]),
    null.value = rlang::set_names(as.double(measure == "odds_ratio"), names[[measure]]),
    contrast = fourfold_contrast(design, problem, measure),
    asymptotic = log_p_of_t(report$statistic, request$tail)
  )
}

check_fourfold <- function(problem, what) {
  if (any(categories_used(problem) > 2)) {
    shape <- paste(categories_used(problem), collapse = " x ")
    abort_input(
      c("{what} needs a 2 x 2 table, not {shape}.", i = "Use {.fn perm_chisq}."), shape = shape
    )
  }
  problem
}
