test_that("reference sets are counted", {
  for (case in published_cases("count_arrangements")) {
    found <- do.call(count_arrangements, case$options)
    expect_identical(found, as.numeric(case$expected$arrangements))
  }
  expect_identical(count_arrangements(blocks = 15, treatments = 2), 2^15)
  expect_identical(count_arrangements(c(2, 3), blocks = 4), 1e4)
  expect_identical(count_arrangements(c(1e6, 1e6)), Inf)
  expect_equal(count_arrangements(c(1e6, 1e6), log = TRUE), lchoose(2e6, 1e6))
})

test_that("an unclear design is refused", {
  expect_refusal(count_arrangements(), "either `sizes`")
  expect_refusal(count_arrangements(25, 25), "too many unnamed")
  expect_refusal(count_arrangements(c(3, 2.5)), "whole numbers from 0 to 1e\\+09, not 2.5")
})

test_that("the book's table of resampling errors is reproduced", {
  cases <- published_cases("resampling_error")
  expect_length(cases, 5)
  for (case in cases) {
    found <- resampling_error(case$options$p_value, case$options$resamples, case$options$level)
    expect_equal(as.list(found[names(case$expected)]), case$expected, tolerance = 1e-9)
  }
  expect_identical(resampling_error(0:1)$skewness, c(NA_real_, NA_real_))
  expect_refusal(resampling_error(1.5), "from 0 to 1, not 1.5")
})
