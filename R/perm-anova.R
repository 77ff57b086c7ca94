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
#' design: a block with a missing value is dropped whole, and `summary()` adds the
#' Greenhouse-Geisser correction and the intraclass correlations. `"welch"` uses Welch's *F*, which
#' holds its level in large samples when only the means are equal. If blocks hold the groups in
#' different proportions, it is Wald's statistic in that model, with the HC2 covariance, over its
#' degrees of freedom.
#'
#' @inheritParams perm_location
#' @param x A formula `y ~ group` or `y ~ treatment | block`; the responses; a list of samples; or a
#'   matrix with a row for each block and a column for each treatment.
#' @param group,block The group and the block of each value. After a formula, `group` takes `data`.
#' @param statistic `"F"` or `"welch"`.
#'
#' @returns A [pitman_test] whose `parameter` holds the conventional degrees of freedom. Without
#'   blocks, *F* carries a caution if the smaller groups are clearly the more spread out.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 3.6, 3.7 and 9.3. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @seealso [perm_pairwise()] to compare the groups in pairs, and [effect_sizes()].
#' @examples
#' perm_anova(weight ~ group, data = PlantGrowth, method = "resample")
#' perm_anova(breaks ~ tension | wool, data = warpbreaks, method = "resample")
#' summary(perm_anova(VADeaths))
#' @export
perm_anova <- function(x, group, block = NULL, statistic = "F", ..., units = NULL,
                       permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                       method = "auto", resamples = 99999, control = perm_control()) {
  input <- stack_list(capture_columns(c("x", "group", "block")))
  welch <- check_choice(statistic, c("F", "welch")) == "welch"
  in_blocks <- is_block_design(input)
  design <- if (in_blocks) {
    read_blocks(rename_roles(input, group = "treatment"))
  } else {
    read_groups(rename_roles(input, block = "strata"))
  }
  if (welch) check_variances(by_unit(design)$group)
  methods <- c(
    if (!welch && (in_blocks || is.null(design$strata))) "pearson3",
    if (!welch || is.null(design$strata)) "asymptotic"
  )
  request <- check_request(method, resamples, control, methods)
  check_finite(one_response(design$responses, "perm_manova"))
  problem <- c(sample_problem(design), in_blocks = in_blocks)
  report <- run_test(if (welch) "welch" else "anova", problem, request)
  title <- with_details(
    "Permutation analysis of variance", if (welch) "Welch", if (!is.null(design$strata)) "in blocks"
  )
  new_test(
    report, request, design, title, "F",
    parameter = unlist(report$figures), asymptotic = log_p_of_f(report$statistic, report$figures),
    cautions = if (!welch) spread_caution(by_unit(design), "statistic = \"welch\"")
  )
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
#' @inheritParams perm_location
#' @inheritParams perm_mrpp
#' @param x A formula `y ~ group` or `y ~ group | stratum`, the responses, or a list of samples.
#' @param strata The stratum of each value. Strata share one ranking, and values trade places only
#'   within them. If they hold the groups in different proportions, `H` compares the ranks within
#'   strata. To rank within blocks, use [perm_friedman()].
#'
#' @returns A [pitman_test].
#' @references Kruskal, W. H. and Wallis, W. A. (1952). Use of ranks in one-criterion variance
#'   analysis. *Journal of the American Statistical Association*, 47, 583-621.
#' @examples
#' perm_kruskal(weight ~ group, data = PlantGrowth)
#' @export
perm_kruskal <- function(x, group, ..., strata = NULL, units = NULL, permutations = NULL,
                         data = NULL, subset = NULL, na.action = NULL,
                         method = "auto", resamples = 99999, control = perm_control()) {
  input <- stack_list(capture_columns(c("x", "group", "strata")), ranked = TRUE)
  design <- read_groups(input, ranked = TRUE)
  methods <- unless_strata(design, "pearson3", "asymptotic")
  request <- check_request(method, resamples, control, methods)
  report <- run_test("kruskal", sample_problem(design), request)
  chi_squared_test(report, request, design, "Kruskal-Wallis test", "H")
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
#' @inheritParams perm_location
#' @inheritParams perm_mrbp
#' @param x A formula `y ~ treatment | block`, the responses in long form, or a matrix or data frame
#'   with a row for each block and a column for each treatment.
#'
#' @returns A [pitman_test] whose `estimate` is Kendall's *W*.
#' @references Friedman, M. (1937). The use of ranks to avoid the assumption of normality implicit
#'   in the analysis of variance. *Journal of the American Statistical Association*, 32, 675-701.
#' @examples
#' perm_friedman(conc ~ time | Subject, data = Indometh, subset = time >= 3)
#' @export
perm_friedman <- function(x, treatment, block, ..., permutations = NULL, data = NULL, subset = NULL,
                          na.action = NULL,
                          method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "treatment", "block"))
  design <- read_blocks(input, ranked = TRUE)
  request <- check_request(method, resamples, control, c("pearson3", "asymptotic"))
  report <- run_test("friedman", c(sample_problem(design), in_blocks = TRUE), request)
  chi_squared_test(
    report, request, design, "Friedman's test", "chi-squared",
    estimate = c("Kendall's W" = report$figures$share)
  )
}
