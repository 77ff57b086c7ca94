y <- setNames(c(1, 2, 4, 5, 11, 12, 14, 17), paste0("s", 1:8))
shuffle <- c(1, 5, 2, 6, 3, 7, 4, 8)
meta <- data.frame(g = gl(2, 4), z = c(3, 1, 4, 1, 5, 9, 2, 6), row.names = names(y))[shuffle, ]
by_name <- function(call) expect_doubt(call, "matched by name", "pitman_warning_names")

test_that("names in another order are matched, wherever the columns come from", {
  for (call in rlang::exprs(
    perm_mrpp(dist(y) ~ g, meta), perm_mrpp(dist(y), meta$g), perm_mrpp(y, factor(meta[, "g"])),
    perm_mrpp(as.matrix(dist(y)) ~ g, meta), perm_mrpp(data.frame(y), meta["g"]),
    perm_mrpp(cbind(y, 0 * z) ~ g, meta), perm_mrpp(y, setNames(meta$g, rownames(meta)))
  )) {
    expect_count(by_name(eval(call)), 2, 70)
  }
  expected <- perm_mrpp(y[-5], gl(2, 4)[-5])
  expect_same_test(by_name(perm_mrpp(dist(y) ~ g, meta, subset = z != 5)), expected)
  expect_same_test(by_name(perm_mrpp(dist(y) ~ g, meta, subset = -2)), expected)
})

test_that("pairs, variables, predictors and arguments are matched too", {
  other <- y + c(1, 3, -1, 2, 2, 5, 1, 4)
  for (test in c(perm_paired, perm_sign, perm_cor, perm_agreement)) {
    expect_same_test(by_name(test(y, other[shuffle])), test(y, other))
  }
  expect_identical(coef(by_name(lad(y ~ other[shuffle])))[[2]], coef(lad(y ~ other))[[2]])
  expect_identical(names(fitted(by_name(lad(y ~ z, meta)))), rownames(meta))
  both <- cbind(a = y, b = other^2)
  expect_same_test(
    by_name(perm_hotelling(both, mu = c(b = 100, a = 5))), perm_hotelling(both, mu = c(5, 100))
  )
})

test_that("automatic names, other names and unpaired samples are left to position", {
  automatic <- data.frame(g = gl(2, 4))[shuffle, , drop = FALSE]
  expect_silent({
    expect_count(perm_mrpp(setNames(y, 1:8) ~ g, automatic), 70, 70)
    expect_count(perm_mrpp(setNames(y, letters[1:8]) ~ g, meta), 70, 70)
    expect_count(perm_mrpp(dist(y), meta[names(y), "g"]), 2, 70)
    expect_count(perm_mrpp(y, meta$g[order(shuffle)]), 2, 70)
    perm_location(y, y[shuffle] + 1)
  })
})
