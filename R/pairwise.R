#' Compare groups in pairs
#'
#' Runs a test on each pair of groups or treatments, and adjusts the P-values for their number.
#'
#' @details
#' Each pair is tested by itself, as if the other groups had not been observed, so its **null
#' hypothesis**, **reference set** and **assumptions** are those of the `test`.
#'
#' @param formula `y ~ group`, or `y ~ group | block`.
#' @param data A data frame with the variables of the formula.
#' @param test One of pitman's tests that takes a formula, or a `function(formula, data, ...)` that
#'   returns an `htest`; or the name of one.
#' @param p.adjust.method One of [p.adjust.methods].
#' @param ... Passed on to `test`.
#' @param subset The rows to use, as a condition on `data` or as row numbers.
#'
#' @returns A [pitman_tests] data frame with a row for each pair: `group1`, `group2`, the `estimate`
#'   and `statistic` of the first against the second, `conf.low` and `conf.high` (not adjusted),
#'   `p.value`, `p.adjusted` and `p_method`.
#' @references Holm, S. (1979). A simple sequentially rejective multiple test procedure.
#'   *Scandinavian Journal of Statistics*, 6, 65-70.
#' @examples
#' perm_pairwise(weight ~ group, data = PlantGrowth, test = perm_location, conf.int = TRUE)
#' @export
perm_pairwise <- function(formula, data = NULL, test = perm_mrpp, p.adjust.method = "holm", ...,
                          subset = NULL) {
  check_supplied("formula")
  check_formula(formula)
  test <- check_function(test, parent.frame())
  adjustment <- check_choice(p.adjust.method, stats::p.adjust.methods)
  term <- formula_terms(formula, c("x", "group", "block"))$group
  if (is.null(term)) abort_input("{.arg formula} must name the groups, as in {.code y ~ group}.")
  name <- label(term, "group")
  group <- as_labels(evaluate_term(term, check_data(data)), name)
  rows <- subset_rows(evaluate(rlang::enquo0(subset), check_data(data)), length(group))
  group <- tidy_labels(group[rows], name)
  if (nlevels(group) < 2) abort_input("{.arg {name}} must have at least two levels.")

  pairs <- utils::combn(levels(group), 2)
  compare <- function(pair) {
    used <- rows[group %in% pair]
    result <- withCallingHandlers(
      if ("subset" %in% names(formals(test))) {
        rlang::inject(test(formula, data = data, subset = !!used, ...))
      } else {
        test(formula, data = data[used, , drop = FALSE], ...)
      },
      pitman_warning_labels = function(warning) invokeRestart("muffleWarning")
    )
    if (!inherits(result, "htest")) {
      abort_input("{.arg test} must return the result of a test, not {describe(result)}.")
    }
    result
  }
  tests <- lapply(asplit(pairs, 2), compare)
  table <- do.call(rbind, lapply(tests, test_row))
  table$p.adjusted <- stats::p.adjust(table$p.value, adjustment)
  columns <- c(
    "estimate", "statistic", "conf.low", "conf.high", "p.value", "p.adjusted", "p_method"
  )
  new_tests(data.frame(group1 = pairs[1, ], group2 = pairs[2, ], table[columns]), tests)
}
