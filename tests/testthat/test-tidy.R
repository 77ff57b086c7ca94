test_that("the results of all tests bind by rows, and have a summary", {
  results <- every_result()
  rows <- do.call(rbind, lapply(results, glance))
  expect_identical(rows$p.value, vapply(results, `[[`, 0, "p.value", USE.NAMES = FALSE))
  for (result in results) expect_output(print(summary(result)), "p-value")
})

test_that("every result has every method, and the tests share their columns", {
  withr::local_pdf(NULL)
  tests <- lapply(every_test, run_on, trial)
  others <- list(lad(y ~ x, trial), power_parametric(5, delta = 1:2), sample_size(y ~ g, trial))
  for (result in c(tests, others)) {
    expect_identical(class(tidy(result)), "data.frame")
    expect_identical(class(as.data.frame(result)), "data.frame")
    expect_identical(nrow(glance(result)), 1L)
    expect_identical(dim(confint(result)), c(nrow(tidy(result)), 2L))
    expect_output(print(summary(result)), "[0-9]")
  }
  types <- function(rows) vapply(rows, typeof, "")
  for (result in tests) {
    expect_identical(types(tidy(result)), types(tidy(tests[[1]])))
    expect_identical(types(glance(result)), types(tidy(tests[[1]])))
  }
})

test_that("results work in dplyr::group_modify()", {
  skip_if_not_installed("dplyr")
  by_wool <- function(f) {
    dplyr::group_modify(dplyr::group_by(warpbreaks, wool), function(data, key) f(data))
  }
  tests <- list(
    function(data) perm_kruskal(breaks ~ tension, data),
    function(data) perm_pairwise(breaks ~ tension, data),
    function(data) perm_regression(breaks ~ tension, data, "ols", method = "asymptotic")
  )
  for (test in tests) {
    expected <- unlist(lapply(split(warpbreaks, ~wool), function(data) test(data)$p.value))
    expect_identical(by_wool(function(data) tidy(test(data)))$p.value, unname(expected))
  }
  expect_identical(nrow(by_wool(tests[[2]])), 6L)
})
