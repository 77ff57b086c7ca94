test_that("a misspelt argument is an error", {
  expect_refusal(perm_mrpp(1:6, gl(2, 3), resample = 99), "Did you mean `resamples`")
  expect_refusal(perm_mrpp(1:6, gl(2, 3), nperm = 99), "no argument `nperm`")
  expect_refusal(perm_control(treads = 1), "Did you mean `threads`")
})

test_that("another package's argument gets the way to say it here", {
  expect_refusal(perm_location(1:3, 4:6, B = 99), "number of draws is `resamples`")
  expect_refusal(perm_location(1:3, 4:6, paired = TRUE), "perm_paired")
  expect_refusal(perm_location(1:3, 4:6, var.equal = FALSE), "studentize = TRUE")
  expect_refusal(perm_anova(1:6, gl(2, 3), var.equal = FALSE), "studentize = TRUE")
  expect_refusal(perm_wilcoxon(1:3, 4:6, exact = TRUE), "method = \"exact\"")
  expect_refusal(perm_dispersion(extra ~ group, sleep, type = "centroid"), "Use `center`")
  expect_refusal(perm_mrpp(1:6, gl(2, 3), threads = 1), "perm_control\\(threads = ")
  expect_refusal(perm_cor(1:3, 4:6, method = "spearman"), "measure = \"spearman\"")
  expect_refusal(perm_mrpp(1:6, gl(2, 3), z = 1), "The arguments are")
})
