#' Compare groups in pairs
#'
#' Runs a test on each pair of groups or treatments, and adjusts the P-values for their number.
#'
#' @details
#' Each pair is tested by itself, as if the other groups had not been observed, so its **null
#' hypothesis**, **reference set** and **assumptions** are those of the `test`.
#'
#' `"maxT"` adjusts by the greatest of the pairs' statistics when all the groups are permuted
#' together, stepping down. It is the permutation form of Tukey's and Dunnett's methods, and has
#' more power than Holm's. It applies to the means of [perm_location()], and to [perm_wilcoxon()].
#' So that groups which do differ cannot disturb the rest, means are compared on permuted residuals,
#' and each pair is ranked by itself. The adjustment is always resampled, and is never below the raw
#' P-value.
#'
#' @param formula `y ~ group`, or `y ~ group | block`.
#' @param data A data frame with the variables of the formula.
#' @param test One of pitman's tests that takes a formula, such as [perm_wilcoxon()] or
#'   [permanova()], or a `function(formula, data, ...)` that returns an `htest`; or the name of one.
#' @param p.adjust.method `"maxT"`, or one of [p.adjust.methods].
#' @param ... Passed on to `test`, such as `distance`, `strata` or `units`. If they hold
#'   `studentize`, or the adjustment is `"maxT"`, the default `test` is [perm_location()].
#' @param reference A control group, against which each other one is set. By default all pairs are
#'   compared.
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
#' perm_pairwise(count ~ spray, InsectSprays, perm_wilcoxon, "maxT", reference = "C")
#' @export
perm_pairwise <- function(formula, data = NULL, test = perm_mrpp, p.adjust.method = "holm", ...,
                          reference = NULL, subset = NULL) {
  check_supplied("formula")
  check_formula(formula)
  formula <- with_strata_bar(formula)
  adjustment <- check_choice(p.adjust.method, c(stats::p.adjust.methods, "maxT"))
  of_means <- "studentize" %in% ...names() | adjustment == "maxT"
  test <- check_function(
    if (missing(test) && of_means) perm_location else test, parent.frame(), "test"
  )
  groups <- read_pairwise(formula, data, rlang::enquo0(subset))
  pairs <- choose_pairs(levels(groups$group), reference)
  written <- deparse1(formula)
  if (!is.null(reference)) formula <- with_last_level(formula, groups, pairs[2, 1])
  compare <- function(pair) {
    used <- used_rows(groups, pair)
    result <- withCallingHandlers(
      if ("subset" %in% names(formals(test))) {
        rows <- if (is.null(groups$ids)) groups$rows[groups$group %in% pair] else used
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
  table$p.adjusted <- if (adjustment == "maxT") {
    rows <- if (is.null(groups$ids)) groups$rows else used_rows(groups, levels(groups$group))
    pmax(
      table$p.value,
      rlang::inject(max_t(formula, data, ..., subset = !!rows, tests = tests, pairs = pairs))
    )
  } else {
    stats::p.adjust(table$p.value, adjustment)
  }
  columns <- c(
    "estimate", "statistic", "conf.low", "conf.high", "p.value", "p.adjusted", "p_method"
  )
  heading <- table_heading(
    paste0(trimws(tests[[1]]$method %||% "Tests"), ", for each pair of groups"), written,
    paste0(
      describe_adjustment(adjustment, sum(!is.na(table$p.value))),
      if (adjustment == "maxT") ", by resampling"
    )
  )
  table <- data.frame(group1 = pairs[1, ], group2 = pairs[2, ], table[columns], row.names = NULL)
  new_tests(table, tests, heading)
}

# The pairs as columns. A `reference` comes second, so that each estimate is a change from it.
choose_pairs <- function(levels, reference) {
  if (is.null(check_found(reference, "reference"))) {
    return(utils::combn(levels, 2))
  }
  if (length(reference) != 1 || !as.character(reference) %in% levels) {
    abort_input("{.arg reference} must be one of the groups {listed(levels, 'or')}.")
  }
  unname(rbind(setdiff(levels, as.character(reference)), as.character(reference)))
}

# A test takes the second level from the first, so the formula is made to put the `last` one last.
with_last_level <- function(formula, groups, last) {
  levels <- c(setdiff(levels(groups$group), last), last)
  if (identical(levels, levels(groups$group))) {
    return(formula)
  }
  relevelled <- function(x) {
    factor(as_labels(x, "group"), levels)
  }
  place <- if (rlang::is_call(formula[[3]], "|")) c(3, 2) else 3
  group <- formula[[place]]
  crossed <- rlang::is_call(group, ":")
  formula[[place]] <- call(
    "relevelled", if (crossed) call("paste", group[[2]], group[[3]], sep = ":") else group
  )
  environment(formula) <- rlang::env(environment(formula) %||% globalenv(), relevelled = relevelled)
  formula
}

# Whether each row is in one of some groups. Named rows are found in any order of the data.
used_rows <- function(groups, levels) {
  used <- replace(logical(groups$count), groups$rows[groups$group %in% levels], TRUE)
  rlang::set_names(used, groups$ids)
}

untested_pair <- structure(list(p.value = NA_real_), class = "htest")

# Groups so small that no pair could be significant once it is adjusted, whatever the data.
reach_caution <- function(tests, adjustment) {
  least <- function(test) {
    if (inherits(test, "pitman_test")) as.double(smallest_p(test)) else NA_real_
  }
  least <- vapply(tests, least, 0)
  adjusted <- if (!anyNA(least)) min(stats::p.adjust(least, sub("maxT", "none", adjustment)))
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
