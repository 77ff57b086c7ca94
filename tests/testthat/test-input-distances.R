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

test_that("a square matrix of distances is read as distances", {
  square <- as.matrix(dist(c(2, 4, 5, 8, 15, 9, 12, 17, 20, 21)))
  forms <- list(
    square, unname(square), as.data.frame(square), square[, 10:1] + 0,
    replace(square, upper.tri(square), NA), replace(square, lower.tri(square), 0),
    data.frame(site = rownames(square), square)
  )
  for (form in forms) {
    result <- suppressWarnings(perm_mrpp(form, gl(2, 5)), "pitman_warning_identifiers")
    expect_count(result, 10, 252)
    expect_equal(result$delta, 6.2)
  }
  expect_equal(perm_mrpp(I(square), gl(2, 5))$delta, perm_mrpp(dist(square), gl(2, 5))$delta)
  expect_refusal(perm_mrpp(replace(square, 2, 7), gl(2, 5)), "not symmetric")
})

test_that("similarities are refused, and so are distances where responses are needed", {
  alike <- cor(t(mtcars[1:8, ]))
  expect_refusal(perm_mrpp(unname(alike), g), "similarities.*as.dist")
  for (x in list(dist(y), as.matrix(dist(y)))) {
    for (call in rlang::exprs(
      perm_manova(x, g), perm_anova(x, g), perm_location(x ~ g), perm_regression(x ~ g), lad(x ~ g)
    )) {
      expect_refusal(eval(call), "needs responses, not distances.*perm_mrpp")
    }
  }
  expect_refusal(perm_friedman(as.matrix(dist(y))), "not distances")
  expect_refusal(perm_cor(dist(y), dist(-y)), "not distances")
  skip_if_not_installed("proxy")
  expect_refusal(perm_mrpp(proxy::simil(mtcars[1:8, ]), g), "similarities")
})
