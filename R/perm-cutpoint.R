#' The best cut-point of a marker
#'
#' Finds the cut of a marker that best separates a response, and tests it with allowance for the
#' search. Choosing the cut first and then testing the two groups would give far too small a
#' P-value.
#'
#' @details
#' Each cut divides the observations into those at or below it and those above. The **statistic** is
#' the greatest standardized difference between them, over all the cuts that are tried. The response
#' is taken as it stands, or by its `scores`; a censored time is taken by its logrank scores. The
#' **null hypothesis** is that the response does not depend on the marker, the **reference set** is
#' the ways to pair them within any strata, and the test **assumes** that they are then
#' exchangeable.
#'
#' The P-value says only that the response depends on the marker. The cut itself is an imprecise
#' estimate, and the difference at it is biased upward.
#'
#' @inheritParams perm_location
#' @param x A formula `y ~ marker` or `y ~ marker | stratum`, or the responses: numbers, an ordered
#'   or binary outcome, or `Surv(time, status)`.
#' @param marker Numbers, or a factor whose levels are in order. With a formula, `data` can come
#'   second.
#' @param strata The stratum of each subject, which may also follow `|` in the formula. Subjects
#'   trade places only within their stratum.
#' @param within The least and the greatest share of the observations that a cut may leave at or
#'   below it.
#' @param scores Scores to use in place of the responses, such as `"rank"`: see [rank_scores()].
#' @param alternative `"greater"` means that the response is higher above the cut, or that lives are
#'   longer there, and `"less"` the reverse.
#' @param method `"auto"`, `"exact"`, `"resample"`, `"unique"`, `"sequential"` or `"splitting"`: see
#'   [pitman_conventions].
#'
#' @returns A [pitman_test] whose `estimate` is the cut: the greatest value of the marker on its
#'   lower side. For a factor that is the number of a level, which `contrast` names. `z` is the
#'   standardized difference there, and is positive if the response is higher above the cut.
#' @references Lausen, B. and Schumacher, M. (1992). Maximally selected rank statistics.
#'   *Biometrics*, 48, 73-85.
#' @examples
#' perm_cutpoint(Ozone ~ Temp, data = airquality, scores = "rank", resamples = 9999)
#' @concept maximally selected statistics
#' @concept threshold
#' @export
perm_cutpoint <- function(x, marker, within = c(0.1, 0.9), ..., scores = NULL,
                          alternative = "two.sided", strata = NULL, units = NULL,
                          permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                          method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "group", "strata"), c("x", "marker", "strata"), measured = FALSE)
  input <- rename_roles(input, marker = "group")
  within <- check_numbers(within, "from 0 to 1", function(x) x >= 0 & x <= 1)
  if (length(within) != 2 || within[[1]] > within[[2]]) {
    abort_input("{.arg within} must be two shares, with the lesser first.")
  }
  if (is.null(input$columns$group)) {
    abort_input("{.arg marker} is needed: give its values, or {.code y ~ marker}.")
  }
  request <- check_request(method, resamples, control, NULL, alternative)
  if (request$tail == "doubled") request$tail <- "absolute"
  name <- input$names[["group"]]
  marker <- input$columns$group
  places <- places_on_scale(plain_variable(marker, name), name)
  input$columns$group <- places
  scores <- check_scores(scores)
  design <- read_cut_responses(input, scores, request$control)
  problem <- c(groups_problem(design, design$scores), list(bounds = within))
  report <- run_test("cutpoint", problem, request)
  above <- as.integer(design$group) > report$figures$last
  row <- design$rows[[match(report$figures$last, as.integer(design$group))]]
  cut <- format(without_value_labels(marker)[row], digits = 7)
  design$group <- factor(above, c(FALSE, TRUE), paste(name, c("<=", ">"), cut))
  design$categories[[1]] <- levels(design$group)
  report <- showing(report, design, design$scores, groups = design$group, events = design$events)
  new_test(
    report, request, design, with_details("Test of the best cut-point", design$details), "max z",
    estimate = c(cut = places[[row]]), z = report$figures$z,
    contrast = paste(rev(levels(design$group)), collapse = " against ")
  )
}

# A design with the `scores` that are to be tested, and their name as `details`.
read_cut_responses <- function(input, scores, control) {
  if (is_censored(input$columns$x)) {
    if (!is.null(scores)) abort_input("Censored times take no {.arg scores} but the logrank ones.")
    design <- read_lifetimes(input)
    problem <- c(design["events"], list(values = design$responses), plain_logrank[1:2])
    scores <- cbind(run_core("logrank_scores", problem, control)$scores)
    return(c(design, list(scores = scores, details = "logrank scores")))
  }
  input <- with_ordered_response(input)
  design <- read_groups(input, ranked = uses_ranks(scores))
  values <- score_responses(one_response(design$responses), scores, control)
  c(design, list(scores = values, details = describe_scores(scores)))
}
