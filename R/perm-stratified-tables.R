# The Cochran-Mantel-Haenszel tests behind perm_fisher() and perm_chisq().

association_test <- function(problem, request, design, correct = FALSE) {
  request$alternative <- NULL
  report <- run_test("association", problem, request)
  deviation <- report$figures[["deviation"]]
  yates <- correct && isTRUE(deviation > 0)
  if (yates) report$statistic <- corrected(report$statistic, deviation)
  title <- with_details("Cochran-Mantel-Haenszel test", if (yates) "Yates's correction")
  chi_squared_test(report, request, design, title, "X-squared")
}

common_odds_test <- function(problem, request, design, zelen) {
  report <- run_test("common_odds", problem, request)
  homogeneity <- if (zelen && is.null(design$given)) zelen_test(problem, request$control, design)
  named <- function(value) c("common odds ratio" = value)
  new_test(
    report, request, design, "Mantel-Haenszel test", "sum of first cells",
    estimate = named(report$figures$odds_ratio), null.value = named(1),
    conditional_estimate = report$figures$conditional, homogeneity = homogeneity,
    note = if (!is.null(homogeneity)) {
      paste0(homogeneity$method, ": ", plot_title(homogeneity))
    },
    contrast = fourfold_contrast(design, problem),
    cautions = if (!is.null(report$interval)) odds_caution(report, request)
  )
}

# NULL unless two strata have an odds ratio. It comes unasked, so it must be quick.
zelen_test <- function(problem, control, design) {
  quick <- control
  quick$max_work <- min(control$max_work, 2e8)
  request <- check_table_request("exact", 9999, quick)
  report <- tryCatch(
    run_test("homogeneity", problem, request), pitman_error_limit = function(error) NULL
  )
  if (is.null(report)) {
    request <- check_table_request("sequential", 9999, control)
    report <- run_test("homogeneity", problem, request)
  }
  if (report$figures$vary > 1) {
    new_test(report, request, design, "Zelen's test of equal odds ratios", "probability")
  }
}
