#' Fisher's exact test and the chi-squared test
#'
#' Test the independence of two nominal variables, in a table of any shape and within any strata.
#' `perm_chisq()` also tests one set of counts against given shares.
#'
#' @details
#' The **null hypothesis** is that the variables are independent. The **reference set** is the ways
#' to divide the objects into rows of the observed sizes, which gives every table with the observed
#' margins its hypergeometric probability. The tests **assume** that objects are independent, and
#' that each is counted once.
#'
#' Counts with and without an event may be given as for [glm()]: `cbind(events, others) ~ group`.
#' More outcomes take more columns.
#'
#' For `perm_chisq()` the **statistic** is Pearson's. For
#' `perm_fisher()` it is the table's probability, and tables that are no more probable are extreme.
#' One-sided or doubled, it is the first cell of a 2 x 2 table.
#'
#' Without strata, resampling costs no more for millions of objects than for thousands.
#'
#' @section Strata:
#' With strata these are Cochran-Mantel-Haenszel tests: objects stay in their stratum, and the null
#' hypothesis is independence in every one. A stratum with an empty row or column adds nothing.
#'
#' For 2 x 2 tables, `perm_fisher()` uses the sum of the first cells, and two-sided counts the sums
#' that are no more probable, as `mantelhaen.test(exact = TRUE)` does. It also gives Zelen's test
#' that the strata share one odds ratio. That test is exact if that is quick, and otherwise uses up
#' to 9,999 sequential draws. `perm_chisq()` uses the chi-squared statistic of general association,
#' and so does `perm_fisher()` for larger tables.
#'
#' @section The interval of an odds ratio:
#' It is the exact conditional interval, whatever the `method`: the odds ratios that neither
#' one-sided test rejects. So it matches the P-value of `perm_control(two_sided = "doubled")`. With
#' `perm_control(mid_p = TRUE)` it is the shorter mid-P interval.
#'
#' @section Goodness of fit:
#' Given one variable, a formula `~ a`, or a vector of counts, `perm_chisq()` tests that each object
#' falls in the categories with the shares `p`. P comes from the multinomial distribution. The
#' shares must not have been fitted to these counts. A factor's unused levels are categories with no
#' count.
#'
#' @inheritParams perm_mrpp
#' @param x,y A table or matrix of counts in `x`; or two vectors; or a formula `~ a + b`,
#'   `counts ~ a + b` or `a ~ b`, where `a` gives the rows. With a formula, `data` can come second,
#'   and may be a table.
#' @param strata The stratum of each object. Strata may also follow `|` in the formula, or be the
#'   third dimension of a table.
#' @param conf.int,conf.level Whether to find an interval for the odds ratio, and its level.
#' @param homogeneity With strata, whether to add Zelen's test, which takes most of the time.
#' @param p For a test of fit, the share of each category, or a ratio in whole numbers such as
#'   `c(9, 3, 3, 1)`. The default is equal shares.
#' @param alternative For a 2 x 2 table, `"greater"` means an odds ratio above 1 and `"less"` one
#'   below.
#' @param correct Whether `method = "asymptotic"` makes Yates's continuity correction to 2 x 2
#'   tables.
#' @param permutations The only permutations to use, for data with a row for each object: a matrix
#'   with one in each row, or a [permute::how()]. They reorder `y`, or the left side of a formula
#'   `a ~ b`. P is (count + 1)/(rows + 1), with the identity counted once. See
#'   `vignette("designs")`.
#' @param method `"auto"`, `"exact"`, `"resample"`, `"sequential"` or `"asymptotic"`: see
#'   [pitman_conventions].
#'
#' @returns A [pitman_test]. The `estimate` is the sample odds ratio for `perm_fisher()` on a 2 x 2
#'   table, which also gives the table's `probability`, and Cramer's V for `perm_chisq()`. With
#'   strata, `perm_fisher()` gives the Mantel-Haenszel odds ratio, and Zelen's test as
#'   `homogeneity`. With an interval it gives the `conditional_estimate`, which is the estimate of
#'   [fisher.test()].
#' @references Mehta, C. R. and Patel, N. R. (1983). A network algorithm for performing Fisher's
#'   exact test in r x c contingency tables. *Journal of the American Statistical Association*, 78,
#'   427-434.
#'
#'   Zelen, M. (1971). The analysis of several 2 x 2 contingency tables. *Biometrika*, 58, 129-137.
#' @examples
#' perm_fisher(matrix(c(10, 2, 3, 15), 2), alternative = "greater")
#' perm_chisq(~ cyl + gear, data = mtcars)
#' perm_fisher(~ Gender + Admit | Dept, data = UCBAdmissions, conf.int = TRUE)
#' perm_chisq(c(315, 108, 101, 32), p = c(9, 3, 3, 1))
#' @concept Cochran-Mantel-Haenszel
#' @concept Zelen
#' @concept goodness of fit
#' @export
perm_fisher <- function(x, y = NULL, ..., alternative = "two.sided", conf.int = FALSE,
                        conf.level = 0.95, strata = NULL, homogeneity = TRUE, permutations = NULL,
                        data = NULL, subset = NULL, na.action = NULL,
                        method = "auto", resamples = 99999, control = perm_control()) {
  design <- read_variables(capture_variables(frame = environment(), outcomes = TRUE))
  fourfold <- all(lengths(design$sides %||% lapply(design$variables, unique)) <= 2)
  why_not <- if (!fourfold) "Only a 2 x 2 table has one odds ratio."
  interval <- check_table_interval(conf.int, conf.level, design, why_not)
  request <- check_table_request(method, resamples, control, NULL, alternative, interval)
  problem <- nominal_problem(design, meaningful = fourfold)
  if (request$alternative != "two.sided") {
    check_fourfold(problem, "A one-sided test")
  } else if (!fourfold) {
    request$tail <- "absolute"
  }
  if (!is.null(design$strata)) {
    return(if (fourfold) {
      common_odds_test(problem, request, design, check_flag(homogeneity))
    } else {
      association_test(problem, request, design)
    })
  }
  report <- run_test("fisher", problem, request)
  ratio <- report$figures$odds_ratio
  new_test(
    report, request, design, "Fisher's exact test",
    statistic = if (request$tail == "absolute") "probability" else "first cell",
    estimate = c("odds ratio" = ratio), null.value = if (!is.null(ratio)) c("odds ratio" = 1),
    probability = report$figures$probability, conditional_estimate = report$figures$conditional,
    contrast = fourfold_contrast(design, problem),
    cautions = if (conf.int) odds_caution(report, request)
  )
}

#' @rdname perm_fisher
#' @export
perm_chisq <- function(x, y = NULL, ..., p = NULL, correct = FALSE, strata = NULL,
                       permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                       method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_variables(outcomes = TRUE)
  if (is_one_way(input, check_found(p, "p"))) {
    if (check_flag(correct)) abort_input("The continuity correction is for 2 x 2 tables.")
    return(goodness_test(read_one_way(input), p, check_table_request(method, resamples, control)))
  }
  design <- read_variables(input)
  request <- check_table_request(method, resamples, control)
  problem <- nominal_problem(design)
  correct <- check_flag(correct) && request$method == "asymptotic"
  if (!is.null(design$strata)) {
    return(association_test(problem, request, design, correct))
  }
  report <- run_test("chisq", problem, request)
  yates <- correct && report$figures$df == 1
  if (yates) {
    counts <- problem$counts %||% rep(1, nrow(problem$values))
    margins <- c(rowsum(counts, problem$values[, 1]), rowsum(counts, problem$values[, 2]))
    report$statistic <- corrected(report$statistic, sqrt(prod(margins) / sum(counts)^3))
  }
  title <- with_details("Permutation chi-squared test", if (yates) "Yates's correction")
  chi_squared_test(
    report, request, design, title, "X-squared",
    estimate = c("Cramer's V" = report$figures$v)
  )
}

# A chi-squared whose count, with this standard `deviation`, is moved half a step toward its mean.
corrected <- function(chi_squared, deviation) {
  max(sqrt(chi_squared) - 0.5 / deviation, 0)^2
}

goodness_test <- function(design, p, request) {
  labels <- design$categories[[1]]
  shares <- if (is.null(p)) rep(1, length(labels)) else check_shares(p, labels)
  impossible <- labels[shares == 0 & design$counts > 0]
  if (length(impossible) > 0) {
    abort_input(c(
      "The category {listed(impossible[[1]])} has a count, but a share of 0 in {.arg p}.",
      i = "That alone refutes these shares."
    ))
  }
  design$categories[[1]] <- labels[shares > 0]
  problem <- list(counts = design$counts[shares > 0], p = shares[shares > 0])
  report <- run_test("goodness", problem, request)
  equal <- all(problem$p == problem$p[[1]])
  if (!equal) {
    # Outcomes then differ in their chances, and there is no count of equally likely ones.
    report$arrangements <- list(value = NA_real_, log = NA_real_)
    if (!is.null(report$tally) && is.null(report$tally$drawn)) report$tally["count"] <- list(NULL)
  }
  title <- paste("Chi-squared test of fit to", if (equal) "equal shares" else "given shares")
  chi_squared_test(report, request, design, title, "X-squared")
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
#' **reference set** is the ways to divide the objects into the predictor's categories.
#'
#' @inheritParams perm_fisher
#' @param predictor Whether the `"column"` or the `"row"` variable predicts the other. In a formula
#'   `a ~ b`, `b` gives the columns.
#' @param method How P is found: `"auto"`, `"exact"`, `"resample"` or another of those in
#'   [pitman_conventions]. One that does not apply is an error that lists those that do.
#'
#' @returns A [pitman_test] whose `estimate` is the coefficient. Its `delta` is that of
#'   [perm_mrpp()] with a distance of 1 between unlike objects and weights n - 1.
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
