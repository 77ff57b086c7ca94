test_that("the results of all tests bind by rows, and have a summary", {
  results <- every_result()
  rows <- do.call(rbind, lapply(results, glance))
  expect_identical(rows$p.value, vapply(results, `[[`, 0, "p.value", USE.NAMES = FALSE))
  for (result in results) expect_output(print(summary(result)), "p-value")
})

test_that("confint() gives the test's own interval, or NA", {
  result <- perm_location(extra ~ group, sleep, conf.int = TRUE, conf.level = 0.9)
  expect_identical(c(confint(result)), c(result$conf.int))
  expect_refusal(confint(result, level = 0.95), "conf.level = 0.95")
  expect_identical(c(confint(perm_mrpp(extra ~ group, sleep))), c(NA_real_, NA_real_))
})
