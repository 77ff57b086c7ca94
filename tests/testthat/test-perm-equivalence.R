x <- c(5.1, 4.6, 5.9, 5.3, 4.8, 5.5)
y <- c(5.0, 5.6, 4.7, 5.2, 5.8, 4.9)

test_that("P is the larger of the two one-sided counts", {
  side <- function(mu, sign) {
    values <- sign * c(x - mu, y)
    all <- enumerate(function(g) sum(values[g == 1]), gl(2, 6))
    mean(all$null >= all$observed - 1e-9)
  }
  result <- perm_equivalence(x, y, c(-0.6, 0.4))
  expect_equal(result$p_values, c(lower = side(-0.6, 1), upper = side(0.4, -1)))
  expect_identical(result$p.value, max(result$p_values))
  expect_equal(perm_equivalence(x, y, c(-0.6, Inf))$p.value, side(-0.6, 1))
  expect_output(print(result), "Equivalence.*difference in means is between -0.6 and 0.4")
  expect_match(format(result), "equivalence P")
  expect_output(print(perm_equivalence(x, y, c(-Inf, 1))), "Non-inferiority.*is less than 1")
})

test_that("each statistic is its own one-sided test, for samples and for pairs", {
  p <- function(...) perm_equivalence(x, y, c(-0.7, Inf), ...)$p.value
  one <- function(test, ...) test(x, y, ..., mu = -0.7, alternative = "greater")$p.value
  expect_identical(
    c(p(FALSE, "wilcoxon"), p(FALSE, "median"), p(studentize = TRUE)),
    c(one(perm_wilcoxon), one(perm_location, "median"), one(perm_location, "studentized"))
  )
  expect_identical(
    c(p(TRUE), p(TRUE, "wilcoxon"), p(TRUE, "median")),
    c(one(perm_paired), one(perm_wilcoxon, paired = TRUE), one(perm_sign))
  )
})

test_that("the test rejects just when its interval lies inside the margin", {
  result <- perm_equivalence(x, y, 1, conf.int = TRUE)
  ends <- c(result$conf.int)
  expect_identical(attr(result$conf.int, "conf.level"), 0.9)
  p <- function(gap) perm_equivalence(x, y, ends + c(-gap, gap))$p_values
  expect_true(all(p(1e-6) <= 0.05 & p(-1e-6) > 0.05))
  expect_identical(tidy(result)$conf.high, ends[[2]])
})

test_that("a margin is needed, and must leave some room", {
  expect_refusal(perm_equivalence(x, y), "margin")
  for (margin in list(0, -1, c(1, 1), Inf, 1:3, NA, NULL)) {
    expect_refusal(perm_equivalence(x, y, margin), "margin")
  }
  expect_refusal(perm_equivalence(x, y, 1, TRUE, studentize = TRUE), "independent samples")
})

test_that("a margin of ratios is not silently taken for one of differences", {
  ratios <- c(0.8, 1.25)
  expect_warning(perm_equivalence(1:6, 2:7, ratios), "logarithms", class = "pitman_warning_margin")
  expect_silent(perm_equivalence(log(1:6), log(2:7), log(ratios)))
  expect_silent(perm_equivalence(c(0.9, 1, 1.1, 1.05, 0.97, 1.02), margin = ratios))
})
