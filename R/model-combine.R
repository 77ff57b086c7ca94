#' Combine the tests of several responses
#'
#' Pesarin's nonparametric combination: one test of whether a term affects any of several responses,
#' which may be of different kinds and may each have their own direction.
#'
#' @details
#' Each response has a test of its means, as in [perm_each()], and so a P-value in every
#' arrangement. Those are combined into the **statistic** `T`, whose large values are extreme:
#'
#' | `combine` | `T` | Finds best |
#' |---|---|---|
#' | `"fisher"` | Minus twice the sum of their logarithms | Effects on some responses |
#' | `"liptak"` | The sum of their normal quantiles | Small effects on all |
#' | `"tippett"` | One minus the smallest of them | An effect on one |
#'
#' For Liptak's, half an arrangement is subtracted from each count, so that no P-value is 1. The
#' **null hypothesis** is that no response is affected. The **reference set** and **assumptions**
#' are those of [perm_each()], and so is the rule for missing values. The test needs no model of how
#' the responses are related.
#'
#' @inheritParams perm_each
#' @param formula The model, as for [perm_each()]. An ordered factor counts as 1, 2, 3 and so on. A
#'   response with two categories counts as 1 for its second level, or for `TRUE`.
#' @param combine `"fisher"`, `"liptak"` or `"tippett"`.
#' @param alternative `"two.sided"`, `"less"` or `"greater"`: one for all the responses, or one for
#'   each. Two-sided always means the absolute value.
#'
#' @returns A [pitman_test]. Its field `partial` is a [pitman_responses] table of the separate
#'   tests, adjusted by step-down min-P.
#' @references Pesarin, F. and Salmaso, L. (2010). *Permutation Tests for Complex Data*, chapter 4.
#'   Wiley.
#' @examples
#' models <- transform(mtcars, gears = ordered(gear), straight = vs == 1)
#' result <- perm_combine(cbind(qsec, gears, straight) ~ am, models, resamples = 9999)
#' result
#' result$partial
#' @concept nonparametric combination
#' @export
perm_combine <- function(formula, data = NULL, combine = c("fisher", "liptak", "tippett"),
                         studentize = FALSE, ..., alternative = "two.sided", term = NULL,
                         scores = NULL, strata = NULL, units = NULL, permutations = NULL,
                         subset = NULL, na.action = NULL, method = "auto", resamples = 99999,
                         control = perm_control()) {
  check_dots()
  check_supplied("formula")
  combine <- check_choice(combine, c("fisher", "liptak", "tippett"))
  request <- check_request(method, resamples, control, splitting = FALSE)
  labels <- capture_labels("strata", "units")
  model <- read_many(formula, data, rlang::enquo0(subset), na.action, labels, as_mixed_responses)
  names <- column_labels(model$values)
  sides <- check_alternatives(alternative, names)
  partial <- replace(request, c("alternative", "tail"), list(
    if (all(sides == sides[[1]])) sides[[1]] else "as given for each response",
    sub("two.sided", "absolute", sides)
  ))
  family <- lay_out_family(
    model, term, check_flag(studentize), permutations, check_scores(scores), partial
  )
  verdicts <- run_family("each", c(family$problem, adjustment = "minP", combine = combine), partial)
  name <- c(fisher = "Fisher", liptak = "Liptak", tippett = "Tippett")[[combine]]
  new_test(
    combined_report(verdicts, request), request, family$design,
    with_details("Nonparametric combination", name, family$details), "T",
    partial = new_responses(verdicts, names, family, partial, "minP")
  )
}

as_mixed_responses <- function(x, name) {
  if (inherits(x, c("data.frame", "pitman_bound"))) {
    return(bind_responses(Map(as_mixed_responses, unclass(x), names(x)), name))
  }
  if (is_text(x) && !is.ordered(x) && is.null(dim(x))) {
    labels <- tidy_labels(as_labels(x, name), name)
    if (nlevels(labels) > 2 && !any(starts_as_number(levels(labels)))) {
      abort_input(c(
        "{.arg {name}} has {nlevels(labels)} categories in no order, so it has no mean.",
        i = "Give their order with {.fn ordered}, or make a response of each category."
      ))
    }
    if (nlevels(labels) <= 2) x <- as.integer(labels) - 1
  }
  as_responses(x, name, ranked = TRUE)
}

check_alternatives <- function(alternative, names) {
  alternative <- in_order_of(check_found(alternative, "alternative"), names, "alternative")
  if (!length(alternative) %in% c(1, length(names))) {
    abort_input("{.arg alternative} needs one value, or one for each of {length(names)} responses.")
  }
  choices <- c("two.sided", "less", "greater")
  vapply(alternative, check_choice, "", choices, "alternative", USE.NAMES = FALSE)
}

combined_report <- function(verdicts, request) {
  values <- verdicts$combined
  verdict <- run_core("judge", list(
    observed = values[[1]], null = values[-1], exact = verdicts$p_method == "exact",
    condition = 1000, tail = "greater", mid_p = request$control$mid_p
  ))
  log <- verdicts$figures$log_arrangements
  arrangements <- if (log < 30) round(exp(log)) else exp(log)
  list(
    statistic = values[[1]], arrangements = list(value = arrangements, log = log),
    tally = verdict$tally, recipe = list(outcomes = coarsen_outcomes(verdict$outcomes))
  )
}
