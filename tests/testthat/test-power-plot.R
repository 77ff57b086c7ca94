test_that("a plot has a curve for each size and each result", {
  withr::local_pdf(NULL)
  first <- power_parametric(c(10, 20), delta = 0:3)
  curves <- plot(
    first, normal = power_parametric(10, delta = 0:5, distribution = "normal"), main = "Power"
  )
  expect_named(curves, c("1 n1 = 10 n2 = 10", "1 n1 = 20 n2 = 20", "normal"))
  expect_identical(curves[[2]]$power, first$power[5:8])
  expect_equal(plot(power_parametric(5:9, delta = 1))[[1]]$at, 5:9)
  expect_named(plot(power_rss(4, 2, 0:1, replications = 10)), c("ranked sets", "simple random"))
  expect_refusal(plot(first, first, labels = "one"), "2 names")
})
