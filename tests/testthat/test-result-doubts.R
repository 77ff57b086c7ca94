test_that("a design in which no label can move has no test, and says so", {
  data <- data.frame(y = c(1, 2, 3, 2, 4, 3, 8, 9, 7, 9, 11, 10), g = gl(2, 6), s = gl(6, 2))
  data$z <- sin(1:12)
  for (call in rlang::exprs(
    perm_mrpp(y ~ g | s, d), perm_mrpp(y ~ g | s, d, method = "resample"), perm_ks(y ~ g | s, d),
    perm_location(y ~ g | s, d, conf.int = TRUE), perm_location(y ~ g | s, d, "studentized"),
    perm_location(y ~ g | s, d, "median", conf.int = TRUE), perm_wilcoxon(y ~ g | s, d),
    perm_rank_biserial(y ~ g | s, d), perm_scale(y ~ g | s, d), perm_kruskal(y ~ g | s, d),
    perm_anova(y ~ g | s, d), perm_anova(y ~ g | s, d, statistic = "welch"),
    perm_manova(cbind(y, z) ~ g | s, d), perm_hotelling(cbind(y, z) ~ g | s, d),
    perm_test(y ~ g | s, d, function(x, group) sum(x[group == 1]))
  )) {
    expect_identical(untested(run_on(call, data), "no label can move.*units")$p.value, 1)
  }
})

test_that("a table of one row, pairs that never differ and blocks apart have no test either", {
  untested(perm_chisq(rbind(c(12, 5, 3))), "one row.*perm_chisq\\(x, p")
  untested(perm_chisq(sin(1:6), gl(2, 3)), "category of its own")
  untested(perm_kappa(c(1, 2, 1), c(1, 1, 1)), "only one value")
  untested(perm_paired(1:4, 1:4 - 1, mu = 1), "No pair differs")
  untested(perm_mrbp(rbind(1:3, 11:13)), "align = TRUE")
  untested(perm_cochran(rbind(c(1, 1, 1), c(0, 0, 0))), "does not vary within any stratum or block")
})

test_that("a test that merely finds nothing is silent", {
  for (result in expect_silent(list(
    perm_location(1:4, 4:1), perm_chisq(matrix(5, 2, 2)), perm_paired(c(-1, 1, -2, 2)),
    perm_mrbp(rbind(1:3, 3:1)), perm_mcnemar(matrix(3, 2, 2)), perm_anova(rep(1:3, 2), gl(2, 3))
  ))) {
    expect_identical(result$p.value, 1)
  }
})

test_that("a shift interval for an outcome of two kinds draws a warning", {
  x <- rep(0:1, c(27, 3))
  y <- rep(1:0, c(1, 29))
  for (call in rlang::exprs(
    perm_location(x, y, conf.int = TRUE), perm_location(x + 1, y + 1, conf.int = TRUE),
    perm_location(x > 0, y > 0, conf.int = TRUE, method = "asymptotic"),
    perm_wilcoxon(x, y, conf.int = TRUE), perm_paired(x, y, conf.int = TRUE),
    perm_sign(x, y, conf.int = TRUE), confint(perm_location(x, y)),
    untested(perm_location(rep(0, 30), rep(0, 30), conf.int = TRUE))
  )) {
    expect_warning(eval(call), "perm_fourfold", class = "pitman_warning_interval")
  }
  expect_silent(perm_location(x, y))
  expect_silent(perm_location(c(x, 2), y, conf.int = TRUE))
})
