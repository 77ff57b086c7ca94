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
#' @param test One of pitman's tests that takes a formula, such as [perm_wilcoxon()] or
#'   [permanova()], or a `function(formula, data, ...)` that returns an `htest`; or the name of one.
#' @param p.adjust.method One of [p.adjust.methods].
#' @param ... Passed on to `test`, such as `distance`, `strata` or `units`. If they hold
#'   `studentize`, the default `test` is [perm_location()].
#' @param subset The rows to use, as a condition on `data` or as row numbers.
#'
#' @returns A [pitman_tests] data frame with a row for each pair: `group1`, `group2`, the `estimate`
#'   and `statistic` of the first against the second, `conf.low` and `conf.high` (not adjusted),
#'   `p.value`, `p.adjusted` and `p_method`. A caution says if the groups are too small for any
#'   adjusted P-value to reach 0.05.
#' @references Holm, S. (1979). A simple sequentially rejective multiple test procedure.
#'   *Scandinavian Journal of Statistics*, 6, 65-70.
#' @examples
#' perm_pairwise(weight ~ group, data = PlantGrowth, test = perm_location, conf.int = TRUE)
#' @export
perm_pairwise <- function(formula, data = NULL, test = perm_mrpp, p.adjust.method = "holm", ...,
                          subset = NULL) {
  check_supplied("formula")
  check_formula(formula)
  if (missing(test) && "studentize" %in% ...names()) test <- perm_location
  test <- check_function(test, parent.frame())
  adjustment <- check_choice(p.adjust.method, stats::p.adjust.methods)
  groups <- read_pairwise(formula, data, rlang::enquo0(subset))
  pairs <- utils::combn(levels(groups$group), 2)
  compare <- function(pair) {
    used <- replace(logical(groups$count), groups$rows[groups$group %in% pair], TRUE)
    result <- withCallingHandlers(
      if ("subset" %in% names(formals(test))) {
        rows <- groups$rows[groups$group %in% pair]
        # Named rows are found in whatever order the test takes the data.
        if (!is.null(groups$ids)) rows <- rlang::set_names(used, groups$ids)
        rlang::inject(test(formula, data = data, subset = !!rows, ...))
      } else {
        test(formula, data = groups$data[used, , drop = FALSE], ...)
      },
      pitman_warning_labels = function(warning) invokeRestart("muffleWarning")
    )
    if (inherits(result, "pitman_tests") && nrow(result) == 1) {
      result <- row_tests(result)[[1]] %||% untested_pair
    }
    if (!inherits(result, "htest")) {
      abort_input("{.arg test} must return the result of a test, not {describe(result)}.")
    }
    result
  }
  tests <- warning_once(lapply(asplit(pairs, 2), compare))
  tests <- lapply(tests, with_caution, reach_caution(tests, adjustment))
  table <- do.call(rbind, lapply(tests, test_row))
  table$p.adjusted <- stats::p.adjust(table$p.value, adjustment)
  columns <- c(
    "estimate", "statistic", "conf.low", "conf.high", "p.value", "p.adjusted", "p_method"
  )
  heading <- table_heading(
    paste0(trimws(tests[[1]]$method %||% "Tests"), ", for each pair of groups"), deparse1(formula),
    describe_adjustment(adjustment, sum(!is.na(table$p.value)))
  )
  table <- data.frame(group1 = pairs[1, ], group2 = pairs[2, ], table[columns], row.names = NULL)
  new_tests(table, tests, heading)
}

untested_pair <- structure(list(p.value = NA_real_), class = "htest")

# Groups so small that no pair could be significant once it is adjusted, whatever the data.
reach_caution <- function(tests, adjustment) {
  least <- function(test) {
    if (inherits(test, "pitman_test")) as.double(smallest_p(test)) else NA_real_
  }
  least <- vapply(tests, least, 0)
  adjusted <- if (!anyNA(least)) min(stats::p.adjust(least, adjustment))
  if (isTRUE(adjusted > 0.05)) {
    sprintf(
      paste(
        "Whatever the data, no adjusted P-value can be below %s. The groups are too small, or the",
        "permutations too few, for any pair to reach 0.05."
      ),
      format(adjusted, digits = 3)
    )
  }
}

with_caution <- function(test, caution) {
  if (inherits(test, "pitman_test")) test$cautions <- c(test$cautions, caution)
  test
}

# The `group` of each of the chosen `rows`, their `count` and `ids`, and `data` with clean labels.
read_pairwise <- function(formula, data, subset) {
  columns <- check_data(data)
  terms <- formula_terms(formula, c("x", "group", "block"))
  if (is.null(terms$group)) {
    abort_input("{.arg formula} must name the groups, as in {.code y ~ group}.")
  }
  terms <- expand_dot(terms, columns)
  # Each test will give the warnings about its data.
  input <- suppressWarnings(classes = "pitman_warning", match_rows(
    new_input(lapply(terms, evaluate_term, columns), terms, columns, subset, NULL)
  ))
  name <- input$names[["group"]]
  group <- as_labels(input$columns$group, name)
  rows <- subset_rows(input$rows, length(group))
  chosen <- tidy_labels(group[rows], name)
  if (nlevels(chosen) < 2) abort_input("{.arg {name}} must have at least two levels.")
  cleaned <- cleaned_variables(formula, columns, emptyenv())
  if (is.data.frame(data)) data[names(cleaned)] <- cleaned
  ids <- if (length(input$ids$data) == length(group)) input$ids$data
  list(group = chosen, rows = rows, count = length(group), ids = ids, data = data)
}
