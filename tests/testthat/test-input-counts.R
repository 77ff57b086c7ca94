test_that("a test of fit has the reference values", {
  equal <- perm_chisq(c(20, 15, 25))
  expect_relative(c(equal$statistic, equal$p.value), c(2.5, 0.3099724276))
  expect_identical(equal$arrangements, 3^60)
  expect_relative(curve_p(perm_chisq, c(20, 15, 25)), 0.2865047969)
  given <- perm_chisq(c(89, 37, 30, 28, 2), p = c(0.4, 0.2, 0.2, 0.19, 0.01), method = "asymptotic")
  expect_relative(c(given$statistic, given$p.value), c(5.794708546, 0.2150130959))
})

test_that("a test of fit adds the chances that enumeration does", {
  withr::local_seed(1)
  for (case in 1:12) {
    p <- proportions(if (case %% 2 == 0) runif(4) else sample(3, 4, TRUE))
    x <- c(rmultinom(1, 11, rep(1, 4)))
    all <- as.matrix(expand.grid(rep(list(0:11), 4)))
    all <- all[rowSums(all) == 11, ]
    statistic <- function(x) sum((x - 11 * p)^2 / (11 * p))
    extreme <- all[apply(all, 1, statistic) >= statistic(x) - 1e-9, , drop = FALSE]
    result <- perm_chisq(x, p = p)
    expect_relative(result$p.value, sum(apply(extreme, 1, dmultinom, prob = p)))
    expect_within_error(perm_chisq(x, p = p, method = "resample", resamples = 9999), result$p.value)
  }
  expect_output(print(result), "exact: the chances")
  expect_relative(perm_chisq(c(900, 100))$p.value, binom.test(900, 1000)$p.value)
})

test_that("one set of counts is read from every form, with its empty categories", {
  peas <- factor(rep(c("b", "a", "c"), c(7, 2, 1)), c("b", "a", "c", "none"))
  p <- c(9, 3, 3, 1)
  expected <- perm_chisq(c(7, 2, 1, 0), p = p)
  cells <- data.frame(kind = factor(levels(peas), levels(peas)), n = c(7, 2, 1, 0))
  forms <- list(
    perm_chisq(peas, p = p), perm_chisq(table(peas), p = p / 16), perm_chisq(~peas, p = p),
    perm_chisq(n ~ kind, cells, p = p), perm_chisq(rbind(c(7, 2, 1, 0)), p = p),
    perm_chisq(peas[c(1:10, NA)], p = c(none = 1, c = 3, a = 3, b = 9)),
    perm_chisq(c(7, 2, 1, 0, 0), p = c(p, 0))
  )
  for (form in forms) expect_same_test(form, expected)
  expect_equal(summary(forms[[1]])$groups$expected, 10 * p / 16)
})

test_that("shares and counts that do not fit are refused", {
  expect_refusal(perm_chisq(c(3, 4), p = c(0.5, 0.4)), "add up to 1, not 0.9")
  expect_refusal(perm_chisq(c(3, 4, 5), p = c(0.5, 0.5)), "each of 3 categories")
  expect_refusal(perm_chisq(c(a = 3, b = 4), p = c(a = 0.5, c = 0.5)), "names of `p`")
  expect_refusal(perm_chisq(c(3, 4), p = c(1, 0)), "a share of 0")
  expect_refusal(perm_chisq(c(3, 4), c(0.3, 0.7)), "name them `p`")
  expect_refusal(perm_chisq(c(0.3, 0.7)), "whole")
  expect_refusal(perm_chisq(5), "at least two categories")
  expect_refusal(perm_chisq(diag(2), p = c(0.5, 0.5)), "one set of counts")
  expect_doubt(perm_chisq(rep(0:1, 15), resamples = 9), "value for each", "pitman_warning_counts")
})
