x <- withr::with_seed(1, matrix(rnorm(400), 200))
g <- gl(2, 100)

expect_over_limit <- function(object, regexp) expect_refusal(object, regexp, "pitman_error_limit")

test_that("a job that is too large is refused, with what to use instead", {
  expect_over_limit(perm_mrpp(x, g, method = "exact"), "exact test.*method = \"resample\"")
  expect_over_limit(perm_mrpp(cbind(1:1e5, 1e5:1), gl(2, 5e4)), "18.6 GiB.*allows 4 GiB.*v = 2")
  slight <- perm_control(max_work = 5e4)
  expect_over_limit(perm_mrpp(x, g, control = slight), "fewer `resamples`")
  expect_over_limit(perm_mrpp(x, g, method = "pearson3", control = slight), "moments")
})

test_that("auto is exact only within the limits", {
  withr::local_seed(1)
  test <- function(...) perm_mrpp(x[1:26, ], gl(2, 13), resamples = 99, ...)$p_method
  expect_identical(test(), "exact")
  expect_identical(test(control = perm_control(max_work = 1e5)), "resample")
  expect_identical(test(control = perm_control(max_memory = 1e4, max_work = 1e8)), "resample")
})
