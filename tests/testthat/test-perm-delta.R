cases <- published_cases("mrpp", "mrbp")

test_that("all the book's cases are here", {
  expect_length(cases, 156)
})

for (case in cases) {
  test_that(paste("the book's case", case$id, "is reproduced"), {
    withr::local_seed(1)
    expected <- case$expected
    result <- suppressWarnings(published_delta(case), classes = "pitman_warning_untested")
    expect_relative(c(result$delta, result$mean_delta), c(expected$delta, expected$mean_delta))
    expect_equal(result$agreement, expected$agreement, tolerance = 1e-9)
    if (!is.null(expected$xi)) expect_relative(result$xi, expected$xi)

    copies <- if (isTRUE(case$options$fix_first_block)) factorial(length(result$n)) else 1
    expect_relative(result$arrangements, copies * as.numeric(expected$arrangements), 1e-13)
    if (expected$p_method == "exact") {
      expect_published_count(result, copies * as.numeric(expected$count))
      expect_relative(result$p.value, expected$p_value)
    } else {
      expect_within_error(result, expected$p_value, expected$resamples)
    }
  })
}

test_that("the book's moments and Pearson type III values are reproduced", {
  with_moments <- Filter(function(case) !is.null(case$expected$variance_delta), cases)
  expect_length(with_moments, 28)
  for (case in with_moments) {
    result <- suppressWarnings(published_delta(case, method = "pearson3"))
    expect_relative(result$variance_delta, case$expected$variance_delta, label = case$id)
    expect_relative(result$skewness_delta, case$expected$skewness_delta, label = case$id)
    if (!is.null(case$expected$p_pearson3)) {
      expect_relative(result$p.value, case$expected$p_pearson3, 1e-8)
    }
  }
})

test_that("rounding error that swamps the data draws a warning", {
  y <- c(sqrt(c(1, 2, 3, 50, 60, 70, 80)), 1e20)
  expect_warning(perm_mrpp(y, gl(2, 4)), class = "pitman_warning_precision")
  expect_silent(perm_mrpp(y, gl(2, 4), scores = "rank"))
})

test_that("the distance is checked", {
  expect_refusal(perm_mrpp(1:6, gl(2, 3), v = 0), "`v` must be a positive, finite number, not 0")
  expect_refusal(perm_mrpp(1:6, gl(2, 3), p = 0.5), "`p` must be a number from 1 to Inf, not 0.5")
  expect_refusal(perm_mrpp(1:6, gl(2, 3), p = 1, commensurate = "hotelling"), "`p` must be 2")
})
