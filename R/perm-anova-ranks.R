#' Kruskal-Wallis test
#'
#' Compares several groups by their ranks. It is exact with ties.
#'
#' @details
#' The **statistic** `H` is that of [kruskal.test()], corrected for ties. The **null hypothesis** is
#' that all groups come from one distribution, the **reference set** is the ways to divide the ranks
#' into groups of the observed sizes, and the test **assumes** that values are then exchangeable.
#'
#' `studentize = TRUE` tests only that no group tends to lie above the rest, whatever their spreads.
#' It extends the Brunner-Munzel test of [perm_wilcoxon()] to several groups: the statistic is
#' Wald's for the mean ranks, over its degrees of freedom. Each stratum is then ranked by itself.
#'
#' Other `scores` give the same kind of chi-squared: `"van_der_waerden"` gives his test, and
#' `"median"` Brown and Mood's. With `power_of_rank("A", 1, rerank = FALSE)` the values are their
#' own scores, which within strata is the Cochran-Mantel-Haenszel test of mean scores.
#'
#' @inheritParams perm_rank
#' @inheritParams perm_location
#' @inheritParams perm_mrpp
#' @param x A formula `y ~ group` or `y ~ group | stratum`, the responses, or a list of samples.
#' @param strata The stratum of each value. Strata share one ranking, and values trade places only
#'   within them. If they hold the groups in different proportions, `H` compares the ranks within
#'   strata. To rank within blocks, use [perm_friedman()].
#'
#' @returns A [pitman_test]. It carries a caution if unequal spread would make it reject too often.
#' @references Kruskal, W. H. and Wallis, W. A. (1952). Use of ranks in one-criterion variance
#'   analysis. *Journal of the American Statistical Association*, 47, 583-621.
#' @examples
#' perm_kruskal(weight ~ group, data = PlantGrowth)
#' perm_kruskal(count ~ spray, data = InsectSprays, scores = "normal", resamples = 9999)
#' @export
perm_kruskal <- function(x, group, ..., scores = "rank", ties = "average", studentize = FALSE,
                         strata = NULL, units = NULL, permutations = NULL, data = NULL,
                         subset = NULL, na.action = NULL,
                         method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "group", "strata"))
  scores <- check_scores(scores %||% NA)
  design <- read_groups(stack_list(input, uses_ranks(scores)), ranked = uses_ranks(scores))
  check_studentized_scores(scores, check_flag(studentize))
  check_choice(ties, c("average", "midrank"))
  if (!is_plain_ranks(scores)) {
    request <- check_request(method, resamples, control, "asymptotic")
    title <- with_details("Linear rank test of several samples", describe_scores(scores))
    return(scored_test(design, design$responses, scores, ties, request, title))
  }
  methods <- if (!studentize) unless_strata(design, "pearson3", "asymptotic")
  request <- check_request(method, resamples, control, methods)
  if (studentize) check_variances(by_unit(design)$group)
  problem <- c(sample_problem(design), studentize = if (studentize) TRUE)
  chi_squared_test(
    run_test("kruskal", problem, request), request, design,
    with_details("Kruskal-Wallis test", if (studentize) "studentized"),
    if (studentize) "F" else "H",
    cautions = if (!studentize) group_cautions(design, "rank")
  )
}

# The chi-squared test of the `scores` of some `values`, which may be derived from the responses.
scored_test <- function(design, values, scores, ties, request, title, ...) {
  problem <- c(groups_problem(design, one_response(values)), scores_problem(scores, ties, values))
  report <- run_test("scored", problem, request)
  chi_squared_test(showing(report, design, values), request, design, title, "chi-squared", ...)
}

#' Friedman's and Quade's tests
#'
#' Compares the treatments of a block design by their ranks within blocks. It is exact with ties.
#'
#' @details
#' The **statistic** is the chi-squared of [friedman.test()], corrected for ties. Kendall's *W*
#' rescales it to run from 0, if the blocks do not agree at all, to 1, if they rank the treatments
#' alike. The **null hypothesis**, **reference set** and **assumptions** are those of [perm_mrbp()].
#'
#' If incomplete blocks are kept, this is Durbin's test. Each block ranks the treatments that it
#' has, and the statistic is the ranks' sum of squares for treatments, adjusted for blocks, over
#' their mean square within blocks. The blocks need not be balanced.
#'
#' Quade's test gives more weight to the blocks whose values span a wider range, and its statistic
#' is an *F*. It has more power than Friedman's for three or four treatments. It needs complete
#' blocks of numbers on one scale.
#'
#' @inheritParams perm_location
#' @inheritParams perm_anova
#' @inheritParams perm_mrbp
#' @param x A formula `y ~ treatment | block`, the responses in long form, or a matrix or data frame
#'   with a row for each block and a column for each treatment.
#' @param statistic `"friedman"` or `"quade"`.
#'
#' @returns A [pitman_test] whose `estimate` is Kendall's *W*, for Friedman's test of complete
#'   blocks.
#' @references Friedman, M. (1937). The use of ranks to avoid the assumption of normality implicit
#'   in the analysis of variance. *Journal of the American Statistical Association*, 32, 675-701.
#' @examples
#' perm_friedman(decrease ~ treatment | rowpos, data = OrchardSprays, method = "resample")
#' @concept Durbin
#' @concept Quade
#' @concept Kendall's W
#' @export
perm_friedman <- function(x, treatment, block, ..., statistic = "friedman",
                          incomplete = c("drop", "keep"), permutations = NULL, data = NULL,
                          subset = NULL, na.action = NULL,
                          method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "treatment", "block"))
  incomplete <- check_choice(incomplete, c("drop", "keep"))
  quade <- check_choice(statistic, c("friedman", "quade")) == "quade"
  design <- read_blocks(input, ranked = !quade, incomplete = incomplete)
  complete <- has_complete_blocks(design)
  request <- check_request(method, resamples, control, c(if (complete) "pearson3", "asymptotic"))
  problem <- c(sample_problem(design), in_blocks = complete)
  remedy <- "perm_anova() with studentize = TRUE"
  cautions <- if (is.null(design$permutations)) {
    serial_caution(rank(design$responses), design$group, design$strata, remedy)
  }
  if (quade) {
    return(quade_test(problem, request, design, cautions))
  }
  report <- run_test("friedman", problem, request)
  chi_squared_test(
    report, request, design, if (complete) "Friedman's test" else "Durbin's test", "chi-squared",
    estimate = if (complete) c("Kendall's W" = report$figures$share), cautions = cautions
  )
}

quade_test <- function(problem, request, design, cautions) {
  if (!problem$in_blocks) {
    abort_input(c(
      "Quade's test needs complete blocks.", i = "Leave out {.arg statistic} for Durbin's test."
    ))
  }
  check_finite(problem$values)
  report <- run_test("quade", problem, request)
  new_test(
    report, request, design, "Quade's test", "F", parameter = unlist(report$figures),
    cautions = cautions, asymptotic = log_p_of_f(report$statistic, report$figures)
  )
}
