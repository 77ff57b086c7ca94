#' Permutation analysis of variance
#'
#' The *F* test of several groups, or of the treatments in a block design.
#'
#' @details
#' The **null hypothesis** is that the response does not depend on the group. The **reference set**
#' is the ways to deal the values into groups of the observed sizes, within blocks if there are any,
#' and the test **assumes** that values are then exchangeable.
#'
#' The **statistic** is the *F* of the groups in the model `y ~ block + group`. Blocks may hold
#' replicates and need not be balanced. If no block holds a treatment twice, it is a complete block
#' design, and `summary()` adds the Greenhouse-Geisser correction and the intraclass correlations.
#' With replicates, the test asks whether the group changes any value in any block. If the blocks
#' are a sample of subjects, test their average effect with `units` in [perm_regression()].
#'
#' `studentize = TRUE` holds its level closely when only the means are equal. Without blocks it uses
#' Welch's *F*. With replicates in blocks it uses Wald's statistic in the model above, with the HC2
#' covariance, over its degrees of freedom. With one value for each block and treatment it keeps *F*
#' and changes the signs of each block's residuals together, which stands serial correlation but
#' needs six blocks to reach 5%. `statistic = "welch"` is Welch's *F* with blocks too, unless they
#' hold the groups in different proportions.
#'
#' @inheritParams perm_location
#' @param x A formula `y ~ group` or `y ~ treatment | block`; the responses; a list of samples; or a
#'   matrix with a row for each block and a column for each treatment.
#' @param group,block The group and the block of each value. After a formula, `group` takes `data`.
#' @param statistic `"F"` or `"welch"`.
#' @param incomplete Whether to `"drop"` or `"keep"` the blocks that lack a treatment. They are kept
#'   anyway if fewer than two blocks are complete.
#'
#' @returns A [pitman_test] whose `parameter` holds the conventional degrees of freedom. It carries
#'   a caution if the smaller groups are clearly the more spread out, if the treatments are not
#'   equally correlated within blocks, or if blocks with replicates differ in their effects.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 3.6, 3.7 and 9.3. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @seealso [perm_pairwise()] to compare the groups in pairs, and [effect_sizes()].
#' @examples
#' perm_anova(weight ~ group, data = PlantGrowth, method = "resample")
#' perm_anova(breaks ~ tension | wool, data = warpbreaks, method = "resample")
#' summary(perm_anova(VADeaths))
#' @export
perm_anova <- function(x, group, block = NULL, statistic = "F", ..., studentize = FALSE,
                       incomplete = c("drop", "keep"), units = NULL,
                       permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                       method = "auto", resamples = 99999, control = perm_control()) {
  input <- stack_list(capture_columns(c("x", "group", "block")))
  welch <- check_choice(statistic, c("F", "welch")) == "welch" | check_flag(studentize)
  incomplete <- check_choice(incomplete, c("drop", "keep"))
  blocked <- is_block_design(input)
  design <- if (blocked) {
    read_blocks(rename_roles(input, group = "treatment"), incomplete = incomplete)
  } else {
    read_groups(rename_roles(input, block = "strata"))
  }
  check_finite(one_response(design$responses, "perm_manova"))
  in_blocks <- blocked && has_complete_blocks(design)
  request <- check_request(method, resamples, control, anova_methods(design, welch, in_blocks))
  if (studentize && blocked && is.null(design$permutations)) {
    return(signs_of_blocks(design, request, in_blocks))
  }
  if (welch) check_variances(by_unit(design)$group)
  problem <- c(sample_problem(design), in_blocks = in_blocks, studentize = if (studentize) TRUE)
  report <- run_test(if (welch) "welch" else "anova", problem, request)
  anova_test(
    report, request, design, report$figures, name_anova(design, welch, studentize),
    cautions = if (!welch) group_cautions(design, "mean")
  )
}

anova_methods <- function(design, welch, in_blocks) {
  free <- is.null(design$strata)
  c(if (!welch && (in_blocks || free)) "pearson3", if (!welch || free) "asymptotic")
}

name_anova <- function(design, welch, studentize) {
  blocks <- !is.null(design$strata)
  c(if (studentize && blocks) "studentized" else if (welch) "Welch", if (blocks) "in blocks")
}

anova_test <- function(report, request, design, df, details, ...) {
  new_test(
    report, request, design, with_details("Permutation analysis of variance", details), "F", ...,
    parameter = unlist(df), asymptotic = log_p_of_f(report$statistic, df)
  )
}

# The treatments as a term of a model in which the blocks are units.
signs_of_blocks <- function(design, request, in_blocks) {
  columns <- centred_within(indicators(design$group)[, -1, drop = FALSE], design$strata)
  problem <- list(
    values = design$responses, predictors = columns, tested = seq_len(ncol(columns)), fit = "ols",
    permute = "residuals", strata = design$strata, absorbed = TRUE, own_effects = columns,
    groups = design$group, in_blocks = in_blocks
  )
  report <- run_test("term", problem, request)
  design$permuted <- "signs of blocks"
  df <- list(df1 = report$figures[["df"]], df2 = report$figures$df_residual)
  anova_test(report, request, design, df, name_anova(design, TRUE, TRUE))
}

#' Kruskal-Wallis test
#'
#' Compares several groups by their ranks. It is exact with ties.
#'
#' @details
#' The **statistic** `H` is that of [kruskal.test()], corrected for ties. The **null hypothesis** is
#' that all groups come from one distribution, the **reference set** is the ways to deal the ranks
#' into groups of the observed sizes, and the test **assumes** that values are then exchangeable.
#'
#' `studentize = TRUE` tests only that no group tends to lie above the rest, whatever their spreads.
#' It extends the Brunner-Munzel test of [perm_wilcoxon()] to several groups: the statistic is
#' Wald's for the mean ranks, over its degrees of freedom. Each stratum is then ranked by itself.
#'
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
#' @export
perm_kruskal <- function(x, group, ..., studentize = FALSE, strata = NULL, units = NULL,
                         permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                         method = "auto", resamples = 99999, control = perm_control()) {
  input <- stack_list(capture_columns(c("x", "group", "strata")), ranked = TRUE)
  design <- read_groups(input, ranked = TRUE)
  methods <- if (!check_flag(studentize)) unless_strata(design, "pearson3", "asymptotic")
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

#' Friedman's test, with Kendall's W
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
#' @inheritParams perm_location
#' @inheritParams perm_anova
#' @inheritParams perm_mrbp
#' @param x A formula `y ~ treatment | block`, the responses in long form, or a matrix or data frame
#'   with a row for each block and a column for each treatment.
#'
#' @returns A [pitman_test] whose `estimate` is Kendall's *W*, if the blocks are complete.
#' @references Friedman, M. (1937). The use of ranks to avoid the assumption of normality implicit
#'   in the analysis of variance. *Journal of the American Statistical Association*, 32, 675-701.
#' @examples
#' perm_friedman(conc ~ time | Subject, data = Indometh, subset = time >= 3)
#' @concept Durbin
#' @concept Kendall's W
#' @export
perm_friedman <- function(x, treatment, block, ..., incomplete = c("drop", "keep"),
                          permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                          method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "treatment", "block"))
  incomplete <- check_choice(incomplete, c("drop", "keep"))
  design <- read_blocks(input, ranked = TRUE, incomplete = incomplete)
  complete <- has_complete_blocks(design)
  request <- check_request(method, resamples, control, c(if (complete) "pearson3", "asymptotic"))
  report <- run_test("friedman", c(sample_problem(design), in_blocks = complete), request)
  remedy <- "perm_anova() with studentize = TRUE"
  chi_squared_test(
    report, request, design, if (complete) "Friedman's test" else "Durbin's test", "chi-squared",
    estimate = if (complete) c("Kendall's W" = report$figures$share),
    cautions = if (is.null(design$permutations)) {
      serial_caution(rank(design$responses), design$group, design$strata, remedy)
    }
  )
}
