# What MRPP and MRBP share: their distance, and their result.

check_metric <- function(v, p, commensurate) {
  metric <- list(
    v = check_positive(v),
    p = check_number(p, "a number from 1 to Inf", function(p) p >= 1),
    commensurate = check_choice(commensurate, c("none", "euclidean", "hotelling"))
  )
  if (metric$commensurate == "hotelling" && p != 2) {
    abort_input("Hotelling commensuration is Euclidean, so {.arg p} must be 2, not {p}.")
  }
  metric
}

describe_metric <- function(metric) {
  c(
    paste("v =", format(metric$v)),
    if (metric$p != 2) paste("p =", format(metric$p)),
    if (isTRUE(metric$truncate < Inf)) paste("truncated at", format(metric$truncate)),
    switch(metric$commensurate,
      euclidean = "Euclidean commensuration",
      hotelling = "Hotelling commensuration"
    )
  )
}

delta_test <- function(task, problem, request, design, title, details) {
  analysis <- run_test(task, problem, request)
  if (analysis$blurred) {
    warn_pitman(c(
      "Rounding error is large beside the spread of the data, so the P-value may be too high.",
      i = "Round the data to the digits that matter, subtract a baseline, or use scores."
    ), "pitman_warning_precision")
  }
  moments <- analysis$moments
  new_test(
    title = paste0(title, " (", toString(details), ")"),
    design = design,
    statistic = c(delta = analysis$delta),
    estimate = c(agreement = analysis$agreement),
    arrangements = analysis$arrangements,
    significance = if (is.null(moments)) counted(analysis$tally, request) else pearson3(moments),
    delta = analysis$delta,
    mean_delta = analysis$mean_delta,
    agreement = analysis$agreement,
    xi = rlang::set_names(analysis$xi, levels(design$group)),
    variance_delta = moments$variance,
    skewness_delta = moments$skewness
  )
}
