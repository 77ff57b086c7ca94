methods <- c("exact", "resample", "pearson3")
test <- function(method) perm_mrpp(extra ~ group, sleep, method = method)
results <- withr::with_seed(1, lapply(methods, test))

test_that("a result has the fields of the interface, as plain values", {
  exact <- results[[1]]
  expect_s3_class(exact, c("pitman_test", "htest"), exact = TRUE)
  expect_identical(exact$statistic, c(delta = exact$delta))
  expect_identical(exact$n, c(`1` = 10L, `2` = 10L))
  expect_equal(exact$log_p, log(exact$p.value))
  expect_null(c(exact$resamples, exact$p_interval, exact$variance_delta))
  expect_identical(results[[3]]$count, NA_real_)
  expect_true(all(rapply(unclass(results[[2]]), is.atomic)))
})

test_that("results tidy to rows that bind", {
  table <- do.call(rbind, lapply(results, tidy))
  expect_identical(table$p_method, methods)
  expect_identical(table$p.value, sapply(results, `[[`, "p.value"))
  expect_identical(table$resamples, c(NA, 99999, NA))
  expect_identical(as.data.frame(results[[1]]), table[1, ])
})
