test_that("errors blame the user's call, and read well", {
  expect_snapshot(error = TRUE, {
    perm_mrpp(c("1.5", "2,5", "3", "4"), gl(2, 2))
    perm_mrpp(1:5, c("a", "a", "b", "b", "c"))
    perm_mrpp(1:4, gl(2, 2), control = perm_control(threads = 0))
    perm_mrpp(cbind(1:1000, sqrt(1:1000)), gl(2, 500), control = perm_control(max_memory = 2^20))
  })
})
