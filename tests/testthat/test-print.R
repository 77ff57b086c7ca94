test_that("results read well", {
  y <- c(1, 2, 3, 5, 8, 9, 11, 12)
  group <- gl(2, 4)
  withr::local_seed(1)
  expect_snapshot({
    perm_mrpp(y ~ group)
    summary(perm_mrpp(Ozone ~ Month, airquality, scores = "rank", resamples = 999))
    perm_mrbp(breaks ~ tension | wool, aggregate(breaks ~ ., warpbreaks, mean), align = TRUE)
    perm_mrpp(weight ~ group, PlantGrowth, method = "pearson3")
    perm_mrpp(rep(0:1, each = 1000), gl(2, 1000))
    perm_location(score ~ group, reading, conf.int = TRUE, alternative = "greater")
    perm_wilcoxon(
      height ~ fertilized | pair, maize, paired = TRUE, method = "unique", resamples = 99
    )
    summary(perm_anova(VADeaths, method = "asymptotic"))
  })
})

test_that("numbers beyond a double are printed from their logarithms", {
  expect_identical(format_log(log(2.5) - 1000 * log(10)), "2.5e-1000")
  expect_identical(format_log(log(9.99999) + 400 * log(10)), "1e+401")
})
