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

test_that("a summary gives what the test is about, and xi only for distances", {
  groups <- function(result) summary(result)$groups
  by_group <- function(f, ...) as.vector(tapply(trial$y, trial$g, f, ...))
  expect_equal(
    groups(perm_location(y ~ g, trial)),
    data.frame(group = c("a", "b"), n = 6, mean = by_group(mean), sd = by_group(sd))
  )
  expect_equal(groups(perm_location(y ~ g, trial, "trimmed"))[[3]], by_group(mean, trim = 0.2))
  for (test in c(perm_wilcoxon, perm_kruskal, perm_ks)) {
    expect_equal(groups(test(y ~ g, trial))$median, by_group(median))
  }
  expect_equal(groups(perm_scale(y ~ g, trial))$iqr, by_group(IQR))
  expect_equal(groups(perm_paired(y ~ g | pair, trial))$mean, c(by_group(mean), -7.5))
  expect_equal(groups(perm_manova(cbind(y, x) ~ g, trial))$y.sd, by_group(sd))
  expect_equal(groups(perm_chisq(~ g + h, trial))$share_b, c(1, 4) / 6)
  expect_equal(groups(perm_cochran(h ~ g | pair, trial))$proportion, c(1, 4) / 6)
  expect_equal(groups(perm_mcnemar(h ~ g | pair, trial))$proportion, c(1, 4) / 6)
  for (result in every_result()) {
    distances <- names(result$statistic) == "delta" && length(result$n) > 1
    expect_identical("xi" %in% names(groups(result)), distances, label = result$method)
  }
})
