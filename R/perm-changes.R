#' McNemar's test, its extensions, and Cochran's Q
#'
#' Test whether an outcome is as common under each of two conditions, or of several, when every
#' subject meets them all.
#'
#' @details
#' The **null hypothesis** is that the conditions do not differ. The **reference set** is the ways
#' to reorder each subject's outcomes; for McNemar's test, only those of the subjects who changed.
#' The tests **assume** that subjects are independent. The **statistic** is Cochran's *Q*, which for
#' two conditions is McNemar's chi-squared with no continuity correction.
#'
#' `perm_cochran()` needs an outcome of two kinds. With more kinds, `perm_mcnemar()` gives Bowker's
#' test, which looks for any change that is commoner in one direction than in the other, or Stuart
#' and Maxwell's, which looks for a change in how common the outcomes are. For a shift in ordered
#' outcomes, [perm_sign()] or [perm_paired()] has more power.
#'
#' @inheritParams perm_fisher
#' @param x For `perm_mcnemar()`, a square table of counts, or the first outcomes. For
#'   `perm_cochran()`, a matrix or data frame with a row for each subject and a column for each
#'   condition, or the outcomes in long form. For both, a formula `y ~ condition | subject`.
#' @param y The second outcomes. With a formula, `data` can come second.
#' @param statistic `"bowker"` or `"stuart_maxwell"`. For two kinds of outcome both are McNemar's.
#' @param condition,subject The condition and the subject of each outcome. With a formula, `data`
#'   can come second.
#' @param alternative `"greater"` means that the second kind of outcome (`1`, `TRUE` or the second
#'   level) is more common under the first condition, and `"less"` that it is less so.
#' @param method `"auto"`, `"exact"`, `"resample"`, `"sequential"` or `"asymptotic"`, and for
#'   `perm_cochran()` also `"unique"` or `"pearson3"`: see [pitman_conventions].
#'
#' @returns A [pitman_test]. For McNemar's test, the `estimate` is the difference between the
#'   conditions' shares of the second kind of outcome.
#' @references Berry, K. J., Mielke, P. W. and Johnston, J. E. (2016). *Permutation Statistical
#'   Methods: An Integrated Approach*, sections 11.3 and 11.4. Springer.
#'   \doi{10.1007/978-3-319-28770-6}
#' @examples
#' perm_mcnemar(rbind(c(4, 8), c(1, 2)))
#' perm_mcnemar(rbind(c(20, 9, 3), c(2, 15, 6), c(0, 1, 12)), statistic = "stuart_maxwell")
#' perm_cochran(y ~ treatment | block, data = book_data$fig_11_10)
#' @concept Bowker
#' @concept Stuart-Maxwell
#' @concept marginal homogeneity
#' @export
perm_mcnemar <- function(x, y = NULL, ..., statistic = "bowker", alternative = "two.sided",
                         data = NULL, subset = NULL, na.action = NULL,
                         method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "group", "strata"), c("x", "y"), parse = variable_terms)
  statistic <- check_choice(statistic, symmetry_tasks)
  design <- if ("strata" %in% names(input$columns)) changes_by_subject(input) else changes_of(input)
  request <- check_table_request(method, resamples, control, alternative = alternative)
  if (is.null(design$changes)) {
    return(symmetry_test(design, statistic, request))
  }
  counts <- design$changes
  report <- run_test("mcnemar", list(counts = counts), request)
  new_test(
    report, request, design, "McNemar's test", "Q",
    estimate = c("difference in shares" = (counts[2, 1] - counts[1, 2]) / sum(counts)),
    null.value = c("difference in shares" = 0), parameter = c(df = 1),
    contrast = paste0("share of ", attr(design$categories, "event"), ", ", sample_contrast(design)),
    asymptotic = log_p_of_t(report$figures$z, request$tail)
  )
}

symmetry_test <- function(design, statistic, request) {
  if (request$alternative != "two.sided") {
    abort_input(c(
      "A change among more than two outcomes has no direction for {.arg alternative}.",
      i = "For ordered outcomes, use {.fn perm_sign} or {.fn perm_paired}."
    ))
  }
  request$alternative <- NULL
  ratings <- read_ratings(design, ordinal = FALSE)
  numbers <- suppressWarnings(as.numeric(ratings$levels))
  measured <- any(numbers != round(numbers), na.rm = TRUE) || length(numbers) > most_categories
  if (measured || !any(ratings$values[, 1] %in% ratings$values[, 2])) {
    abort_input(c(
      "The two conditions must share a few outcomes, but have {listed(ratings$levels)}.",
      i = "Give both the same labels. For measurements, use {.fn perm_paired}."
    ))
  }
  titles <- c(
    bowker = "Bowker's test of symmetry",
    stuart_maxwell = "Stuart-Maxwell test of marginal homogeneity"
  )
  report <- run_test(statistic, list(values = ratings$values, counts = design$counts), request)
  chi_squared_test(report, request, design, titles[[statistic]], "X-squared")
}

# Both of these give the 2 x 2 table of `changes`, or with more kinds of outcome, two `variables`.
changes_by_subject <- function(input) {
  name <- input$names[["x"]]
  if (count_outcomes(input$columns["x"], name) > 2) {
    labels <- as_labels(input$columns$x, name)
    input$columns$x <- as.double(labels)
    design <- read_pairs(input)
    variables <- lapply(design[c("x", "y")], factor, seq_len(nlevels(labels)), levels(labels))
    names(variables) <- design$categories[[1]]
    return(c(design, list(variables = variables, tabulated = FALSE)))
  }
  outcomes <- as_outcomes(input$columns["x"], name)
  input$columns$x <- outcomes[[1]]
  design <- read_pairs(input)
  changes <- count_changes(design$x, design$y)
  c(with_event(design, outcomes, name), list(changes = changes))
}

changes_of <- function(input) {
  design <- read_variables(input, "variables")
  variables <- match_categories(design)
  if (count_outcomes(variables, design$data_name) > 2) {
    # The categories are now matched by their labels.
    return(replace(design, c("variables", "tabulated"), list(variables, FALSE)))
  }
  outcomes <- as_outcomes(variables, design$data_name)
  conditions <- names(design$variables)
  if (anyDuplicated(conditions)) conditions <- c("rows", "columns")
  design$categories <- list(condition = conditions)
  changes <- count_changes(outcomes[[1]], outcomes[[2]], design$counts %||% 1)
  c(with_event(design, outcomes, "outcome"), list(changes = changes))
}

with_event <- function(design, outcomes, name) {
  attr(design$categories, "event") <- spelled_out(attr(outcomes, "event"), name)
  design
}

count_changes <- function(first, second, counts = 1) {
  cell <- function(cell) sum(as.double(counts) * (first + 2 * second == cell))
  matrix(vapply(0:3, cell, 0), 2)
}

#' @rdname perm_mcnemar
#' @export
perm_cochran <- function(x, condition, subject, ..., permutations = NULL, data = NULL,
                         subset = NULL, na.action = NULL,
                         method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "condition", "subject"))
  input <- rename_roles(input, condition = "treatment", subject = "block")
  x <- input$columns$x
  name <- input$names[["x"]]
  wide <- length(dim(x)) == 2
  columns <- if (wide) as.list(as.data.frame(unclass(x), optional = TRUE)) else list(x)
  outcomes <- as_outcomes(columns, name)
  input$columns$x <- if (wide) do.call(cbind, outcomes) else outcomes[[1]]
  design <- with_event(read_blocks(input), outcomes, if (wide) "outcome" else name)
  request <- check_request(method, resamples, control, c("pearson3", "asymptotic"))
  report <- run_test("cochran", sample_problem(design), request)
  chi_squared_test(report, request, design, "Cochran's Q test", "Q")
}
