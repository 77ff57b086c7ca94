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
    summary(perm_fisher(Survived ~ Sex, Titanic, subset = Class == "Crew"))
    perm_pairwise(weight ~ group, PlantGrowth, perm_location, conf.int = TRUE)
    perm_regression(mpg ~ wt + am, mtcars, resamples = 999)
  })
})

test_that("format() gives one line for a paper", {
  expect_identical(
    format(perm_paired(height ~ fertilized | pair, maize, conf.int = TRUE)),
    paste(
      "t(14) = 2.15, mean difference = 2.62 (crossed - selfed), 95% CI -0.0208 to 5.12,",
      "P = 0.0527 (exact)"
    )
  )
  far <- perm_anova(count ~ spray, InsectSprays, method = "resample", resamples = 999)
  expect_identical(format(far), "F(5, 66) = 34.7, P <= 0.001 (999 resamples)")
  expect_match(format(perm_ks(1:3, 4:6, alternative = "less")), "one-sided P = 0.05 \\(exact\\)")
  line <- lad(y ~ x, data.frame(x = 1:3, y = 2 * 1:3))
  expect_identical(format(line), "LAD fit of y ~ x (n = 3): (Intercept) = 0, x = 2")
})

test_that("every result prints and formats, whatever its labels hold", {
  awkward <- function(x) `levels<-`(x, paste0(levels(x), rawToChar(as.raw(0xe9)), " 5%s {x} \\1"))
  data <- replace(trial, c("g", "h"), lapply(trial[c("g", "h")], awkward))
  for (result in lapply(every_test, run_on, data)) {
    expect_output(print(summary(result)), "p-value")
    expect_output(print(result), "p-value")
    if (inherits(result, "pitman_test")) expect_length(format(result), 1)
  }
})

test_that("numbers beyond a double are printed from their logarithms", {
  expect_identical(format_log(log(2.5) - 1000 * log(10)), "2.5e-1000")
  expect_identical(format_log(log(9.99999) + 400 * log(10)), "1e+401")
})

test_that("a long contrast is wrapped, and a share is printed before its outcome", {
  withr::local_options(width = 70)
  lines <- capture.output(perm_ordinal(book_data$fig_10_15, measure = "gamma"))
  expect_lte(max(nchar(lines)), 70)
  expect_match(paste(trimws(lines), collapse = " "), "column 3 rather than column 1)", fixed = TRUE)
  expect_output(print(perm_mcnemar(rbind(c(4, 8), c(1, 2)))), "rows: 20% with outcome 2")
})
