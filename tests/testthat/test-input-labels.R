y <- c(1, 4, 2, 6, 3, 7)

test_that("unused levels are ignored", {
  result <- perm_mrpp(y, factor(rep(c("a", "c"), each = 3), levels = c("a", "b", "c")))
  expect_count(result, 4, 20)
  expect_equal(c(result$delta, result$mean_delta), c(7 / 3, 43 / 15))
  expect_named(result$n, c("a", "c"))
})

test_that("any kind of label names a group", {
  labels <- list(
    c(FALSE, TRUE), c(0.5, 1e5), c("5%s", "{caf\u00e9}"), as.Date("2020-01-01") + 0:1, 1e15 + 1:2
  )
  for (pair in labels) expect_count(perm_mrpp(y, rep(pair, each = 3)), 4, 20)
  expect_named(perm_mrpp(y, rep(c(0.3, 0.1 + 0.2, 1e5), c(1, 2, 3)))$n, c("0.3", "100000"))
})

test_that("integer64 labels that differ in their last digit stay apart", {
  skip_if_not_installed("bit64")
  expect_count(perm_mrpp(y, bit64::as.integer64(2)^60L + rep(1:2, each = 3)), 4, 20)
})

test_that("labels that differ only by case draw a warning", {
  labels <- rep(c("oak", "Oak ", "elm"), 2)
  expect_warning(result <- perm_mrpp(y, labels), "\"Oak\"", class = "pitman_warning_labels")
  expect_length(result$n, 3)
})

test_that("labels must be one vector", {
  expect_refusal(perm_mrpp(y, cbind(1:6, 1:6)), "one vector of labels")
  expect_refusal(perm_mrpp(y ~ length), "class <function>")
})
