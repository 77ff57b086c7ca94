wide <- c(-9.1, 7.7, 0.2, 12.4, -5.3, 3.9)
narrow <- c(0.5, -1.2, 2.2, 1.4, -0.7)

test_that("greater means that the first sample is the more spread", {
  for (statistic in c("ansari", "siegel_tukey", "mood", "deviance")) {
    for (method in c("exact", "asymptotic")) {
      test <- function(side) {
        perm_scale(wide, narrow, statistic, alternative = side, method = method)
      }
      expect_lt(test("greater")$p.value, 0.05)
      expect_gt(test("less")$p.value, 0.95)
    }
  }
})

test_that("the rank tests are those of base R", {
  expect_peer(
    perm_scale(wide, narrow, alternative = "greater"), ansari.test(wide, narrow, "greater")
  )
  expect_peer(perm_scale(wide, narrow, control = doubled()), ansari.test(wide, narrow))
  expect_equal(
    perm_scale(wide, narrow, "mood", method = "asymptotic")$p.value, mood.test(wide, narrow)$p.value
  )
  result <- perm_scale(wide, narrow, "siegel_tukey", alternative = "greater")
  expect_equal(result$p.value, pwilcox(unname(result$statistic) - 21, 6, 5))
})

test_that("the book's Ansari-Bradley and Mood tests are reproduced", {
  for (statistic in c("ansari", "mood")) {
    case <- published_case(if (statistic == "ansari") "5.11.1" else "5.12.1")
    test <- function(...) perm_scale(y ~ group, case$data, statistic, ...)
    corrected <- test(method = "asymptotic", correct = TRUE)
    expect_published(
      case, W = test()$statistic, z = test()$z, count = test()$count,
      p_asymptotic_corrected = corrected$p.value
    )
  }
})

test_that("the deviance test of the lecture notes is reproduced", {
  expect_equal(perm_scale(value ~ treatment, spreads, "deviance")$statistic, c(ratio = 14 / 3))
  expect_identical(tail_counts(perm_scale, value ~ treatment, spreads, "deviance")[2:3], c(20, 40))
})

test_that("known centres are used as given", {
  deviations <- abs(c(wide - 1, narrow - 0.5))
  ratio <- function(g) mean(deviations[g == 1]) / mean(deviations[g == 2])
  all <- enumerate(ratio, rep(1:2, 6:5))
  result <- perm_scale(wide, narrow, "deviance", centers = c(1, 0.5))
  expect_equal(result$count, sum(abs(log(all$null)) >= log(all$observed) - 1e-9))
  expect_identical(perm_scale(c(2, 2), c(5, 5, 5), "deviance")$p.value, 1)
  expect_refusal(perm_scale(wide, narrow, centers = 0), "applies only to")
})

test_that("the ratio of variances deals the squared deviations", {
  x <- c(3.1, 7.4, 0.2, 5.5)
  y <- c(4.1, 3.9, 5.0, 4.4, 2.8, 4.0)
  squares <- c((x - mean(x))^2 * 4 / 3, (y - mean(y))^2 * 6 / 5)
  all <- enumerate(function(g) mean(squares[g == 1]) / mean(squares[g == 2]), rep(1:2, c(4, 6)))
  expect_equal(
    tail_counts(perm_scale, x, y, "variance"),
    colSums(cbind(
      all$null <= all$observed + 1e-9, all$null >= all$observed - 1e-9,
      abs(log(all$null)) >= abs(log(all$observed)) - 1e-9
    ))
  )
  for (side in c("less", "greater", "two.sided")) {
    result <- perm_scale(x, y, "variance", alternative = side, method = "asymptotic")
    expect_peer(result, var.test(x, y, alternative = side))
  }
  expect_equal(perm_scale(x, y, "variance", 4)$statistic[[1]], mean((x - 4)^2) / mean((y - 4)^2))
})

test_that("the tests of Klotz, Conover, and Fligner and Killeen have the published values", {
  machines <- list(c(10.8, 11.1, 10.4, 10.1, 11.3), c(10.8, 10.5, 11, 10.9, 10.8, 10.7, 10.8))
  klotz <- perm_scale(machines, statistic = "klotz")
  curve <- curve_p(perm_scale, machines, statistic = "klotz")
  expect_printed(c(klotz$z, curve, klotz$p.value), c("2.3082", "0.0210", "0.0101"))
  tyres <- list(
    c(177, 200, 227, 230, 232, 268, 272, 297),
    c(47, 105, 126, 142, 158, 172, 197, 220, 225, 230, 262, 270)
  )
  conover <- function(...) perm_scale(tyres, statistic = "conover", ...)
  expect_printed(
    c(conover()$z, conover()$p.value, conover(alternative = "less")$p.value),
    c("-1.5274", "0.1300", "0.0634")
  )
  fligner <- perm_scale(0:4, (0:4)^2, "fligner")
  curve <- curve_p(perm_scale, 0:4, (0:4)^2, "fligner")
  expect_relative(c(fligner$z^2, curve), c(3.2282229927, 0.0723791878))
  expect_count(fligner, 24, 252)
  sprays <- perm_scale(count ~ spray, InsectSprays, "fligner", method = "asymptotic")
  expect_relative(c(sprays$statistic, sprays$p.value), c(14.48278104, 0.01281677919))
  expect_equal(summary(sprays)$groups$sd, with(InsectSprays, c(unname(tapply(count, spray, sd)))))
})

test_that("the spread of several groups is the analysis of their scores", {
  d <- data.frame(y = c(1.1, 1.5, 1.2, 0.3, 2.9, 1.4, 5.2, 1.3, 0.1), g = gl(3, 3))
  ranks <- rank(d$y)
  scores <- list(
    ansari = pmin(ranks, 10 - ranks), mood = (ranks - 5)^2, klotz = qnorm(ranks / 10)^2,
    deviance = abs(d$y - ave(d$y, d$g, FUN = median)), variance = (d$y - ave(d$y, d$g))^2,
    conover = rank(round(abs(d$y - ave(d$y, d$g)), 9))^2
  )
  for (name in names(scores)) {
    statistic <- function(g) 8 * summary(lm(scores[[name]] ~ g))$r.squared
    result <- perm_scale(y ~ g, d, name)
    expect_equal(result$statistic[[1]], statistic(d$g))
    expect_identical(result$count, perm_anova(scores[[name]], d$g)$count)
  }
  known <- perm_scale(y ~ g, d, "conover", centers = c(1.3, 1.6, 0.2))
  expected <- rank(round(abs(d$y - c(1.3, 1.6, 0.2)[d$g]), 9))^2
  expect_identical(known$count, perm_anova(expected, d$g)$count)
  expect_refusal(perm_scale(y ~ g, d, alternative = "less"), "no direction")
})
