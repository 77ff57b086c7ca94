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

delta_test <- function(task, problem, request, design, title, details, ...) {
  report <- run_test(task, problem, request)
  new_test(
    report, request, design, with_details(title, details), "delta", ...,
    estimate = c(agreement = report$agreement$agreement)
  )
}
