# The step-down max-T adjustment of pairs of groups.

# The adjusted P-value of each of the `pairs`, whose own `tests` have been run. The other arguments
# are those that the tests were given, and `...` takes any that do not matter here.
max_t <- function(formula, data, ..., tests, pairs, strata = NULL, units = NULL, subset = NULL,
                  na.action = NULL, resamples = 99999, control = perm_control()) {
  compare <- pair_comparison(tests[[1]])
  columns <- check_data(data)
  labels <- capture_labels("strata", "units")
  terms <- merge_roles(formula_terms(formula, c("x", "group", "strata")), labels)
  values <- Map(
    function(term, role) (if (role == "units") evaluate_labels else evaluate_term)(term, columns),
    terms, names(terms)
  )
  # The tests have given the warnings about these data.
  design <- suppressWarnings(classes = "pitman_warning", read_groups(
    match_rows(new_input(values, terms, columns, rlang::quo(!!subset), na.action)),
    ranked = compare == "ranks"
  ))
  simple <- is.null(design$strata) && (compare == "welch" || is.null(design$units))
  if (compare != "means" && !simple) {
    abort_no_max_t("With strata, it applies only to plain means. With units, only to means.")
  }
  if (compare == "ranks") {
    design$responses <- score_responses(design$responses, list(name = "rank"), control)
  }
  request <- check_request("resample", resamples, control, NULL, tests[[1]]$alternative)
  problem <- c(sample_problem(design), list(
    pairs = match(pairs, levels(design$group)), compare = compare, adjustment = "maxT"
  ))
  run_family("pairs", problem, request)$adjusted
}

pair_comparison <- function(test) {
  problem <- if (inherits(test, "pitman_test")) test$recipe$problem
  kind <- switch(test$recipe$task %||% "none",
    location = c(mean = "means", studentized = "welch")[problem$location],
    ranks = if (is_plain_ranks(problem$scores)) "ranks"
  )
  if (!isTRUE(!is.na(kind)) || problem$mu != 0 || !is.null(problem$permutations)) {
    abort_no_max_t("It applies to the means of {.fn perm_location}, and to the rank sums of
                    {.fn perm_wilcoxon}, with no {.arg mu} or {.arg permutations}.")
  }
  unname(kind)
}

abort_no_max_t <- function(cause) {
  abort_input(c(
    "This test has no max-T adjustment.", x = cause, i = "Use {.code p.adjust.method = \"holm\"}."
  ))
}
