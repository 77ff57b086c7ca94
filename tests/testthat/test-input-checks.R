test_that("a bad value is named beside what is wanted", {
  test <- function(...) perm_mrpp(1:6, gl(2, 3), ...)
  for (resamples in list(0, 2.5, 1e13, NA, "99", 1:2, NULL)) {
    expect_refusal(test(resamples = resamples), "`resamples` must be a whole number from 1 to 1e")
  }
  expect_refusal(test(method = "asymptotic"), "\"splitting\" or \"pearson3\", not \"asymptotic\"")
  expect_refusal(test(weights = NULL), "not NULL")
  expect_refusal(perm_mrbp(diag(3), align = NA), "`align` must be `TRUE` or `FALSE`, not NA")
})
