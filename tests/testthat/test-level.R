# A quick part of `make size`. With 300 data sets, a test of size 0.07 passes 0.12 once in a
# thousand seeds, and each of these designs took the default of pitman 0.1.0 to about 0.15 or more.

test_that("subjects, strata and ratings leave a term its level and its power", {
  skip_on_cran()
  expect_level(default_cases[["12 subjects, 2 levels, 5 replicates"]], "OLS")
  expect_level(default_cases[["18 subjects' own slopes"]], "LAD")
  expect_level(default_cases[["Ratings, with a covariate"]], "LAD")
})

test_that("studentized tests stand unequal spread", {
  skip_on_cran()
  expect_level(studentized_cases[["10 against 30, spreads 3 and 1: medians"]], "studentized")
  expect_level(studentized_cases[["Errors in proportion to a predictor"]], "OLS")
})
