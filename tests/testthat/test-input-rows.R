d <- data.frame(y = c(3, NA, 8, 5, 9, 12, NaN, 7, 15, 1), g = c(rep(1:2, 4:5), NA))

test_that("rows with missing values are dropped and counted", {
  result <- perm_mrpp(y ~ g, d)
  expect_same_test(result, perm_mrpp(y ~ g, na.omit(d)))
  expect_identical(list(unname(result$n), result$n_missing), list(3:4, 3L))
})

test_that("na.fail is honoured", {
  expect_refusal(perm_mrpp(y ~ g, d, na.action = na.fail), "`y` has a missing value in row 2")
  expect_refusal(perm_mrpp(y ~ g, d, subset = !is.na(y), na.action = "na.fail"), "`g`.*row 10")
  expect_refusal(perm_mrpp(y ~ g, d, na.action = 1), "must be a function")
  withr::local_options(na.action = "na.fail")
  expect_refusal(perm_mrpp(y ~ g, d), "missing value")
  expect_identical(perm_mrpp(y ~ g, na.omit(d))$n_missing, 0L)
})

test_that("subset picks rows before anything is counted as missing", {
  expected <- perm_mrpp(y ~ g, d[c(1, 3:6, 8), ])
  result <- perm_mrpp(y ~ g, d, subset = y > 1 & y < 15)
  expect_same_test(result, expected)
  expect_identical(result$n_missing, 0L)
  expect_same_test(perm_mrpp(y ~ g, d, subset = -9), expected)
  expect_refusal(perm_mrpp(y ~ g, d, subset = c(TRUE, FALSE)), "among 10 rows")
  expect_refusal(perm_mrpp(y ~ g, d, subset = 11), "among 10 rows")
})

test_that("nothing is recycled", {
  expect_refusal(perm_mrpp(1:8, 1:2), "first has 8 and the second 2")
  expect_refusal(perm_mrpp(cbind(1:8, 1:2) ~ gl(2, 4)), "must have one length")
})
