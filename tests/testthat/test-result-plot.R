test_that("the shaded tail of every test is its P-value", {
  withr::local_pdf(NULL)
  for (result in every_result()) {
    bars <- plot(result)
    expect_equal(sum(bars$probability), 1)
    expect_shaded(bars, result)
  }
})

test_that("a resampled test is shown on its own draws, and no random number is used", {
  withr::local_pdf(NULL)
  set.seed(1)
  result <- perm_mrpp(weight ~ group, PlantGrowth, method = "resample", resamples = 999)
  before <- .Random.seed
  expect_equal(sum(plot(result)$tail), result$count / 999)
  expect_lte(nrow(plot(perm_anova(weight ~ group, PlantGrowth, method = "asymptotic"))), 61)
  expect_identical(.Random.seed, before)
})

test_that("infinite and undefined statistics can be drawn", {
  withr::local_pdf(NULL)
  expect_equal(sum(plot(perm_location(c(1, 1), c(2, 2)))$tail), 1 / 3)
  expect_identical(plot(untested(perm_location(c(1, 1), c(1, 1))))$tail, 1)
})
