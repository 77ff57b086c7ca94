y <- c(1, 2, 3, 5, 8, 9, 11, 12)
g <- gl(2, 4)

test_that("objects are dropped from distances as they are from responses", {
  gapped <- replace(y, 2, NA)
  expect_same_test(perm_mrpp(dist(gapped), g), perm_mrpp(gapped, g))
  result <- perm_mrpp(dist(y), replace(g, 7, NA), subset = 8:2)
  expect_same_test(result, perm_mrpp(y[-c(1, 7)], g[-c(1, 7)]))
})

test_that("distances that cannot be used are refused", {
  expect_refusal(perm_mrpp(replace(dist(y), 2, NA), g), "between objects 1 and 3")
  expect_refusal(perm_mrpp(replace(dist(y), 2, -1), g), "not negative, not -1")
  expect_refusal(perm_mrpp(replace(dist(y), 2, Inf), g), "not Inf")
  expect_refusal(perm_mrpp(structure(1:5, Size = 8, class = "dist"), g), "not a valid")
  expect_refusal(perm_mrpp(dist(y), g, subset = c(1, 1:8)), "twice")
})
