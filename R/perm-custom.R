#' Permutation test of your own statistic
#'
#' Runs a function of your own over the reference set. It is far slower than the named tests,
#' because R is called for every arrangement.
#'
#' @details
#' The **null hypothesis**, **reference set** and **assumptions** are those of [perm_mrpp()].
#' `method = "auto"` is exact up to 200,000 arrangements, or `resamples` if that is more.
#'
#' Two values of the statistic tie if they differ by no more than a small multiple of the rounding
#' error of data of this size and spread. Two-sided means at least as far from the null mean, which
#' is estimated from the draws when resampling. For a statistic such as *F*, whose large values
#' alone are extreme, use `alternative = "greater"`.
#'
#' @inheritParams perm_location
#' @inheritParams perm_mrpp
#' @param x A formula `y ~ group` or `y ~ group | stratum`, or a vector, matrix, data frame or
#'   `dist` object.
#' @param statistic A `function(x, group)` that returns one number. It is given `x` without its
#'   incomplete rows, and the permuted groups.
#' @param alternative `"greater"` if large values of the statistic are extreme, `"less"` if small
#'   ones are, or `"two.sided"`.
#' @param strata The stratum of each row. Rows trade places only within their stratum.
#' @param method How P is found: `"auto"`, `"exact"`, `"resample"` or another of those in
#'   [pitman_conventions]. One that does not apply is an error that lists those that do.
#'
#' @returns A [pitman_test].
#' @references Pesarin, F. and Salmaso, L. (2010). *Permutation Tests for Complex Data*. Wiley.
#' @examples
#' spread <- function(x, group) c(difference = diff(tapply(x, group, IQR))[[1]])
#' perm_test(len ~ supp, data = ToothGrowth, statistic = spread, resamples = 499)
#' @export
perm_test <- function(x, group, statistic, strata = NULL, ..., alternative = "two.sided",
                      units = NULL, permutations = NULL, data = NULL, subset = NULL,
                      na.action = NULL,
                      method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "group", "strata"), measured = FALSE)
  check_supplied("statistic")
  statistic <- check_function(statistic, parent.frame())
  request <- check_request(method, resamples, control, NULL, alternative, splitting = FALSE)
  design <- read_objects(input)
  objects <- by_unit(design)
  object_of <- as.integer(design$units %||% seq_along(design$group))
  evaluate_on <- function(codes) statistic(design$x, design$labels[codes[object_of]])
  observed <- check_statistic(call_statistic(evaluate_on(as.integer(objects$group))))
  rule <- list(
    observed = unname(observed), condition = condition_number(design$x),
    tail = request$tail, mid_p = request$control$mid_p
  )
  if (is.null(design$permutations)) {
    problem <- list(groups = objects$group, strata = objects$strata)
    arrangements <- run_core("arrangements", problem)
    problem <- c(problem, plan_calls(arrangements$value, request))
    verdict <- judge_calls(evaluate_on, problem, request$control, arrangements$value, rule)
  } else {
    check_given_request(request)
    count <- ncol(design$permutations) + 1
    arrangements <- list(value = count, log = log(count))
    verdict <- judge_given(statistic, design, rule)
  }
  recipe <- list(
    outcomes = coarsen_outcomes(verdict$outcomes),
    scheme = c(scheme_problem(design), request["tail"])
  )
  report <- list(
    statistic = observed, arrangements = arrangements, tally = verdict$tally, recipe = recipe
  )
  new_test(
    report, request, design, "Permutation test of a given statistic", names(observed) %||% "T"
  )
}

# Reads the groups as usual, but leaves `x` and the `labels` much as the user knows them.
read_objects <- function(input) {
  x <- input$columns$x
  plain <- function(x) if (inherits(x, c("haven_labelled", "integer64"))) as_numbers(x, "x") else x
  # Base R's functions would see only the seconds of a lubridate Period.
  if (inherits(x, "Period")) x <- as_numbers(x, input$names[["x"]])
  x <- if (inherits(x, "pitman_bound")) as_responses(x, input$names[["x"]]) else plain(x)
  if (is.data.frame(x)) x[] <- lapply(x, plain)
  if (!inherits(x, "dist")) {
    complete <- with_input_errors(
      stats::complete.cases(x), "{.arg x} must have a row for each object."
    )
    input$columns$x <- ifelse(complete, 0, NA)
  }
  design <- read_groups(input)
  rows <- design$rows
  design$x <- if (inherits(x, "dist")) {
    stats::as.dist(as.matrix(x)[rows, rows])
  } else if (is.null(dim(x))) {
    x[rows]
  } else {
    x[rows, , drop = FALSE]
  }
  given <- input$columns$group
  if (rlang::is_bare_character(given)) given <- clean_text(given)
  labels <- if (is.atomic(given) && !is.object(given)) given[rows] else design$group
  design$labels <- unname(labels[match(seq_len(nlevels(design$group)), as.integer(design$group))])
  design
}

# How much larger the data are than their spread.
condition_number <- function(x) {
  of_column <- function(column) {
    column <- if (is.double(unclass(column))) as.double(column)
    column <- column[is.finite(column)]
    if (length(unique(column)) > 1) max(abs(column)) / diff(range(column)) else 1
  }
  max(1, vapply(as.data.frame(if (inherits(x, "dist")) c(x) else x), of_column, 0))
}

# Pools neighbouring values, so that a result never holds every draw.
coarsen_outcomes <- function(outcomes, most = 4096) {
  count <- length(outcomes$value)
  if (count <= most) {
    return(outcomes)
  }
  bin <- ceiling(seq_len(count) * most / count) + cumsum(c(0, diff(outcomes$extreme) != 0))
  totals <- rowsum(outcomes$probability * cbind(1, outcomes$value), bin)
  list(
    value = unname(totals[, 2] / totals[, 1]), probability = unname(totals[, 1]),
    extreme = outcomes$extreme[!duplicated(bin)]
  )
}
