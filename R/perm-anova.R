#' Permutation analysis of variance
#'
#' The *F* test of several groups, or of the treatments in a block design.
#'
#' @details
#' The **null hypothesis** is that the response does not depend on the group. The **reference set**
#' is the ways to divide the values into groups of the observed sizes, within blocks if there are
#' any, and the test **assumes** that values are then exchangeable.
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
#' and changes the signs of each block's residuals together, which allows for serial correlation but
#' needs six blocks to reach 5%. `statistic = "welch"` is Welch's *F* with blocks too, unless they
#' hold the groups in different proportions.
#'
#' @inheritParams perm_location
#' @param x A formula `y ~ group` or `y ~ treatment | block`; the responses; a list of samples; or a
#'   matrix with a row for each block and a column for each treatment.
#' @param group,block The group and the block of each value. With a formula, `data` can come second.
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
