y <- c(12, 15, 9, 20, 17, 11, 14, 22, 19, 25, 16, 21)
g <- gl(2, 6)

test_that("a resampled P adds one to both counts, and has a Clopper-Pearson interval", {
  withr::local_seed(1)
  result <- perm_mrpp(y, g, v = 2, method = "resample", resamples = 5000)
  expect_identical(result$p.value, (result$count + 1) / 5001)
  expect_equal(result$p_interval, binom.test(result$count, 5000, conf.level = 0.99)$conf.int)
  expect_within_error(result, 48 / 924)
  expect_relative(c(clopper_pearson(0, 1e12)), c(0, -expm1(log(0.005) / 1e12)))
})

test_that("a mid-P counts half of the ties", {
  sums <- abs(colSums(combn(y, 6)) - sum(y) / 2)
  expected <- mean(sums > sums[[1]]) + mean(sums == sums[[1]]) / 2
  test <- function(...) perm_mrpp(y, g, v = 2, ..., control = perm_control(mid_p = TRUE))
  expect_equal(c(test()$p.value, test()$count), c(expected, 48))
  expect_within_error(withr::with_seed(1, test(method = "resample")), expected)
})

test_that("the Pearson type III curve has the moments that it is given", {
  for (skewness in c(-1.2, 0, 0.4)) {
    cdf <- Vectorize(function(score) {
      moments <- list(standardized = score, skewness = skewness, log_smallest_p = -Inf)
      pearson3(moments)$p.value
    })
    edges <- seq(-15, 15, 0.01)
    moment <- function(k) sum(diff(cdf(edges)) * (edges[-1] - 0.005)^k)
    expect_equal(sapply(1:3, moment), c(0, 1, skewness), tolerance = 1e-3)
  }
})

test_that("a Pearson type III value below the smallest attainable P draws a warning", {
  blocks <- rbind(1:3, 1:3 + 0.1)
  expect_warning(
    result <- perm_mrbp(blocks, method = "pearson3", v = 2),
    "0.1667", class = "pitman_warning_pearson3"
  )
  expect_lt(result$p.value, 1 / 6)
  expect_silent(perm_mrpp(y, g, method = "pearson3"))
})
