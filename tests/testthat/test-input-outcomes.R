admissions <- data.frame(
  sex = gl(2, 1, 12, c("Male", "Female")), department = gl(6, 2),
  admitted = c(UCBAdmissions[1, , ]), rejected = c(UCBAdmissions[2, , ])
)

test_that("counts of events and others are read as glm() reads them", {
  formula <- cbind(admitted, rejected) ~ sex | department
  found <- perm_fisher(formula, admissions, alternative = "less")
  peer <- mantelhaen.test(UCBAdmissions, exact = TRUE, alternative = "less")
  expect_equal(found$p.value, peer$p.value)
  expect_identical(found$contrast, "odds of admitted, Male over Female")
  expect_equal(
    perm_chisq(formula, admissions, subset = department != "1", method = "asymptotic")$p.value,
    mantelhaen.test(UCBAdmissions[, , -1], correct = FALSE)$p.value
  )
  risks <- perm_fourfold(cbind(admitted, rejected) ~ sex, admissions, "difference", subset = 1:2)
  expect_equal(risks$estimate[[1]], 512 / 825 - 89 / 108)
  eyes <- data.frame(unclass(HairEyeColor[, , 1]), hair = rownames(HairEyeColor))
  three <- perm_chisq(cbind(Brown, Blue, Hazel) ~ hair, eyes, subset = -3, method = "asymptotic")
  expect_equal(three$p.value, chisq.test(HairEyeColor[-3, 1:3, 1])$p.value)
})

test_that("a trend is that of the events", {
  formula <- cbind(ncases, ncontrols) ~ tobgp
  found <- perm_trend(formula, esoph, doses = c(5, 15, 25, 40), method = "asymptotic")
  table <- xtabs(formula, esoph)
  peer <- prop.trend.test(table[, 1], rowSums(table), c(5, 15, 25, 40))
  expect_equal(found$z, sqrt(peer$statistic[[1]] * (1 - 1 / sum(table))))
  layers <- aperm(xtabs(cbind(ncontrols, ncases) ~ tobgp + agegp, esoph), c(3, 1, 2))
  colnames(layers) <- 1:4
  within <- perm_trend(cbind(ncases, ncontrols) ~ tobgp | agegp, esoph, method = "asymptotic")
  expect_equal(within$z, perm_trend(layers, method = "asymptotic")$z)
})

test_that("times, totals and shares are not taken for such counts", {
  expect_refusal(perm_trend(cbind(time, status) ~ ph.ecog, survival::lung), "Surv")
  expect_refusal(perm_fisher(cbind(admitted / 7, rejected) ~ sex, admissions), "whole")
  expect_refusal(perm_fisher(cbind(admitted, rejected) ~ sex + department, admissions), "a bar")
  totals <- transform(admissions, total = admitted + rejected)
  expect_warning(perm_fisher(cbind(admitted, total) ~ sex, totals), class = "pitman_warning_counts")
  expect_warning(perm_trend(c(15, 10, 5), c(30, 32, 28)), "sizes", class = "pitman_warning_counts")
  expect_no_warning(perm_trend(c(1, 3, 8), c(10, 20, 40)))
})
