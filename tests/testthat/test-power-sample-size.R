size <- function(...) sample_size(score ~ group, reading, ..., alternative = "greater")
z <- qnorm(0.95) + qnorm(0.8)

test_that("the formulas are those of normal theory and of Noether", {
  total <- (z * sigma(lm(score ~ group, reading)) / 5)^2 / (2 / 9)
  result <- size(5, ratio = 2, method = "normal")
  expect_identical(c(result$n1, result$n2), ceiling(total * 2:1 / 3))
  expect_true(result$power >= 0.8 && result$power < 0.81)
  share <- unname(suppressWarnings(wilcox.test(score ~ group, reading))$statistic) / (21 * 23)
  expect_identical(size(method = "noether")$n1, ceiling((z / (share - 0.5))^2 / 6))
})

test_that("the search reaches the power near the normal size, within the pilot and beyond it", {
  set.seed(1)
  result <- size(c(5, 16))
  expect_true(all(result$power >= 0.8))
  expect_relative(result$n1, size(c(5, 16), method = "normal")$n1, 0.16)
  expect_identical(size(1000)$n1, 3)
})

test_that("a power that cannot be reached is an error", {
  expect_refusal(size(0), "No sample size")
  expect_refusal(size(-5), "against")
  expect_refusal(size(1e-3), "too many to search", "pitman_error_limit")
  expect_refusal(size(5, power = 1), "below 1")
  expect_refusal(sample_size(c(1, 1), c(2, 2)), "no variation")
})

test_that("sizes are adjusted as published", {
  expect_equal(adjust_sample_size(c(20, 14), 14, c(10, 9.954)), c(39.2, 27.6942), tolerance = 1e-5)
  expect_equal(adjust_sample_size(20, 14, 14, change = 0.5), 80)
  expect_equal(adjust_sample_size(24, 1, 1, new_ratio = 3), 32)
  expect_refusal(adjust_sample_size(20, 14, 0), "new_delta")
})
