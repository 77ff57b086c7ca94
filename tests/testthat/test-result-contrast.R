arms <- data.frame(
  arm = rep(c("Active", "Placebo"), c(5, 4)), score = c(9, 12, 14, 11, 15, 7, 4, 10, 6),
  cured = factor(c("yes", "yes", "yes", "no", "yes", "no", "no", "yes", "no"), c("yes", "no"))
)

test_that("the contrast says what was taken from what", {
  for (test in c(perm_location, perm_wilcoxon, perm_rank, perm_rank_biserial, perm_ks)) {
    expect_identical(test(score ~ arm, arms)$contrast, "Active - Placebo")
  }
  turned <- perm_location(score ~ factor(arm, c("Placebo", "Active")), arms)
  expect_identical(turned$contrast, "Placebo - Active")
  expect_equal(turned$estimate[[1]], 6.75 - 12.2)
  expect_identical(perm_scale(score ~ arm, arms)$contrast, "spread of Active over Placebo")
  before <- c(1, 4, 2, 8)
  after <- c(3, 5, 6, 7)
  for (test in c(perm_location, perm_paired, perm_sign)) {
    expect_identical(test(after, before)$contrast, "after - before")
  }
  expect_identical(perm_paired(height ~ fertilized | pair, maize)$contrast, "crossed - selfed")
  expect_output(print(perm_paired(extra ~ group | ID, sleep)), "group 1 - group 2")
  for (result in list(perm_paired(after), perm_anova(score ~ arm, arms))) {
    expect_true("contrast" %in% names(result) && is.null(result$contrast))
  }
})

test_that("the contrast of a table names the event whose figure is the estimate", {
  for (result in list(
    perm_fisher(cured ~ arm, arms), perm_fisher(~ arm + cured, arms),
    perm_fourfold(cured ~ arm, arms),
    perm_fisher(table(arms$arm, arms$cured))
  )) {
    expect_identical(result$contrast, "odds of yes, Active over Placebo")
    expect_equal(result$estimate[[1]], (4 / 1) / (1 / 3))
  }
  shares <- perm_fourfold(well ~ arm, transform(arms, well = (cured == "yes") + 0), "difference")
  expect_identical(shares$contrast, "share of well = 0, Active - Placebo")
  expect_equal(shares$estimate[[1]], 1 / 5 - 3 / 4)
  changes <- as.table(rbind(c(4, 8), c(1, 2)))
  dimnames(changes) <- list(before = c("no", "yes"), after = c("no", "yes"))
  result <- perm_mcnemar(changes)
  expect_identical(result$contrast, "share of yes, before - after")
  expect_equal(result$estimate[[1]], 3 / 15 - 10 / 15)
  expect_match(perm_ordinal(cured ~ arm, arms)$contrast, "Placebo rather than Active goes with no")
})

test_that("unequal spread draws a caution where it inflates the size, and seldom otherwise", {
  withr::local_seed(1)
  share <- function(draw, test = perm_location) {
    g <- gl(2, 12, 24)[rep(1:24, rep(c(1, 3), each = 12))]
    mean(replicate(150, length(test(draw() ~ g, method = "asymptotic")$cautions)))
  }
  expect_gt(share(function() rnorm(48, sd = rep(c(3, 1), c(12, 36)))), 0.75)
  expect_gt(share(function() rnorm(48, sd = rep(c(3, 1), c(12, 36))), perm_anova), 0.75)
  expect_identical(share(function() rnorm(48, sd = rep(c(1, 3), c(12, 36)))), 0)
  for (draw in c(rnorm, rexp, rlnorm)) expect_lte(share(function() draw(48)), 0.05)
  result <- expect_silent(perm_location(c(-9, 0, 8, 5, -6), sin(1:20)))
  expect_output(print(result), "Caution: The smaller groups.*studentize = TRUE")
  for (result in every_result()) expect_identical(result$cautions, character())
})
