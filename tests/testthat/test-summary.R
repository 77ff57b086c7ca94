test_that("the summary of a block design has the book's corrections and correlations", {
  case <- published_case("9.3.2")
  for (test in list(perm_anova, perm_mrbp)) {
    found <- summary(
      test(y ~ treatment | block, case$data, method = "pearson3")
    )$greenhouse_geisser
    expect_published(
      case, epsilon = found$epsilon, F = found$F, df1 = found$df1, df2 = found$df2,
      p_F = found$p.value
    )
  }
  case <- published_case("10.5.5b")
  found <- summary(perm_friedman(exp(y) ~ treatment | block, case$data, method = "asymptotic"))
  do.call(expect_published, c(list(case), as.list(found$icc)))
  expect_output(print(found), "ICC\\(2,1\\) = 0.7258")
  expect_null(summary(perm_anova(extra ~ group, sleep))$icc)
})
