test_that("the best cut has the reference values", {
  y <- c(1.83, 0.5, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06)
  small <- perm_cutpoint(y, 1:8, within = c(0, 1))
  expect_printed(c(small$statistic, small$estimate), c("1.779882619", "7"))
  expect_count(small, 21432, 40320)
  pipits <- perm_cutpoint(counts ~ coverstorey, coin_data("treepipit"), resamples = 99)
  expect_printed(c(pipits$statistic, pipits$z, pipits$estimate), c("4.3139", "-4.3139", "40"))
  hearts <- perm_cutpoint(survival::Surv(time, event) ~ EF, coin_data("hohnloser"), resamples = 99)
  expect_printed(c(hearts$statistic, hearts$estimate), c("3.5647", "39"))
  expect_identical(summary(hearts)$groups$events, c(23, 5))
})

test_that("cuts within strata count what enumeration does", {
  withr::local_seed(1)
  for (side in rep(c("two.sided", "less", "greater"), 3)) {
    d <- small_trial(4, 2, 4)
    centred <- function(x) x - ave(x, d$s)
    z <- function(above) {
      variance <- sum(rowsum(centred(above)^2, d$s) * rowsum(centred(d$y)^2, d$s) / 3)
      if (variance > 0) sum(above * centred(d$y)) / sqrt(variance) else 0
    }
    shares <- cumsum(table(d$g)) / 8
    cuts <- which(shares >= 0.25 & shares <= 0.75)
    size <- switch(side, two.sided = abs, greater = identity, less = `-`)
    best <- function(g) max(size(vapply(cuts, function(cut) z(0 + (as.integer(g) > cut)), 0)))
    expect_enumerated(perm_cutpoint(y ~ g | s, d, c(0.25, 0.75), alternative = side), best, d)
  }
})

test_that("a cut names its sides, takes scores and units, and refuses what it cannot order", {
  d <- data.frame(
    y = c(1, 2, 2, 3, 9, 8, 50, 7), u = gl(4, 2),
    grade = ordered(rep(c("low", "mid", "high", "top"), each = 2), c("low", "mid", "high", "top"))
  )
  ranked <- perm_cutpoint(y ~ grade, d, scores = "rank")
  expect_identical(ranked$n, c("grade <= mid" = 4L, "grade > mid" = 4L))
  expect_equal(summary(ranked)$groups$mean, c(2, 18.5))
  expect_same_test(ranked, perm_cutpoint(rank(y) ~ grade, d))
  expect_identical(perm_cutpoint(y ~ grade, d, units = u)$arrangements, 24)
  expect_refusal(perm_cutpoint(y ~ as.character(grade), d), "alphabetical")
  expect_refusal(perm_cutpoint(y ~ grade, d, c(0.3, 0.4)), "No cut.*Widen")
  expect_refusal(perm_cutpoint(y ~ grade, d, 0.1), "two shares")
  expect_refusal(perm_cutpoint(d$y), "`marker` is needed")
})
