test_that("threads come from the argument, the option or the machine", {
  withr::local_options(pitman.threads = NULL)
  expect_gte(perm_control()$threads, 1L)
  withr::local_options(pitman.threads = 3)
  expect_identical(c(perm_control()$threads, perm_control(1)$threads), c(3L, 1L))
  withr::local_options(pitman.threads = "all")
  expect_refusal(perm_control(), "`pitman.threads` must be a whole number")
})

test_that("settings are checked, even if edited by hand", {
  expect_refusal(perm_control(max_memory = -1), "`max_memory` must be a positive number")
  expect_refusal(perm_control(two_sided = "both"), "\"absolute\" or \"doubled\"")
  expect_refusal(perm_mrpp(1:4, gl(2, 2), control = list(threads = 1)), "perm_control")
  edited <- perm_control()
  edited$mid_p <- "yes"
  expect_refusal(perm_mrpp(1:4, gl(2, 2), control = edited), "`mid_p` must be")
})
