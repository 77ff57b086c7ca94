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
    ends <- suppressWarnings(confint(result), "pitman_warning_interval")
    expect_identical(dim(ends), c(nrow(tidy(result)), 2L))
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

test_that("tidy() has broom's columns, with the values that broom gives for base R's tests", {
  skip_if_not_installed("broom")
  same <- function(ours, theirs) {
    expected <- Filter(is.numeric, suppressMessages(broom::tidy(theirs)))
    expect_equal(unlist(tidy(ours)[names(expected)]), unlist(lapply(expected, unname)))
  }
  same(
    perm_location(extra ~ group, sleep, "studentized", conf.int = TRUE, method = "asymptotic"),
    t.test(extra ~ group, sleep)
  )
  same(
    perm_anova(weight ~ group, PlantGrowth, statistic = "welch", method = "asymptotic"),
    oneway.test(weight ~ group, PlantGrowth)
  )
  same(
    perm_kruskal(weight ~ group, PlantGrowth, method = "asymptotic"),
    kruskal.test(weight ~ group, PlantGrowth)
  )
})
