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

test_that("arrangements are listed in order, or drawn without repeats", {
  all <- distinct_orders(c(1L, 1L, 2L, 3L, 3L))
  expect_identical(list_arrangements(c(2, 1, 2)), all[do.call(order, asplit(all, 2)), ])
  set.seed(1)
  drawn <- list_arrangements(c(5, 5), 252)
  expect_setequal(apply(drawn, 1, toString), apply(list_arrangements(c(5, 5)), 1, toString))
  expect_identical(rowSums(list_arrangements(c(200, 100), 3) == 2), rep(100, 3))
  expect_identical(list_arrangements(3), matrix(1L, 1, 3))
  expect_refusal(list_arrangements(c(2, 2), 7), "from 1 to 6")
  expect_refusal(list_arrangements(c(20, 20)), "too large", "pitman_error_limit")
})
