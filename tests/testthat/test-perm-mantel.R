test_that("r and P are vegan's, plain and partial", {
  d <- meadows()
  orders <- random_orders(20)
  bray <- vegan::vegdist(d$Y)
  wet <- dist(as.integer(d$Moisture))
  depth <- dist(round(10 * d$A1))
  for (measure in c("pearson", "spearman")) {
    expected <- list(
      vegan::mantel(bray, depth, measure, orders),
      vegan::mantel.partial(bray, depth, wet, measure, orders)
    )
    found <- list(
      perm_mantel(d$Y, d$A1, measure = measure, distance = "bray", permutations = orders),
      perm_mantel(bray, depth, wet, measure, permutations = orders)
    )
    for (at in 1:2) {
      expect_equal(found[[at]]$estimate[[1]], expected[[at]]$statistic)
      expect_equal(found[[at]]$p.value, expected[[at]]$signif)
    }
  }
})

test_that("each tail is that of enumeration, with ties and within strata", {
  x <- c(1, 2, 2, 4, 7, 3)
  y <- c(3, 1, 2, 2, 6, 6)
  orders <- list_arrangements(rep(1, 6))
  for (strata in list(rep(1, 6), c(1, 2, 1, 2, 2, 2))) {
    allowed <- orders[apply(orders, 1, function(i) all(strata[i] == strata)), ]
    null <- apply(allowed, 1, function(i) sum(dist(x[i]) * dist(y)))
    observed <- sum(dist(x) * dist(y))
    far <- abs(null - mean(null)) >= abs(observed - mean(null)) - 1e-9
    expect_identical(
      tail_counts(perm_mantel, x / 10, y, strata = strata),
      c(sum(null <= observed), sum(null >= observed), sum(far)) + 0
    )
  }
  centred <- function(x) gower(sqrt(dist(x)))
  null <- apply(orders, 1, function(i) sum(centred(x[i]) * centred(y)))
  expect_count(perm_dcor(x, y), sum(null >= sum(centred(x) * centred(y)) - 1e-9) + 0, 720)
})

test_that("the distance correlation is energy's", {
  skip_if_not_installed("energy")
  x <- as.matrix(mtcars[c("mpg", "qsec")])
  y <- as.matrix(mtcars[c("wt", "drat", "am")])
  expect_equal(perm_dcor(x, y, resamples = 9)$estimate[[1]], energy::dcor(x, y))
  expect_equal(perm_dcor(dist(x), y[, 1], resamples = 9)$estimate[[1]], energy::dcor(x, y[, 1]))
})

test_that("a partial test says when both sides follow the control", {
  expect_match(perm_mantel(mpg ~ disp | wt, mtcars, resamples = 9)$cautions, "follow the third")
  expect_length(perm_mantel(mpg ~ disp | qsec, mtcars, resamples = 9)$cautions, 0)
})

test_that("what cannot be correlated says so", {
  expect_identical(untested(perm_mantel(1:6, rep(1, 6)), "do not vary")$p.value, 1)
  expect_identical(untested(perm_mantel(c(1, 5, 2, 8, 3), 1:5, 2 * (1:5)), "adjusted")$p.value, 1)
  expect_refusal(perm_mantel(dist(1:5), dist(1:6)), "same observations")
  expect_refusal(perm_mantel(dist(1:5)), "`y` is needed")
  expect_refusal(perm_dcor(1:2, 1:2), "three complete objects")
  expect_refusal(perm_mantel(1:5, 1:5, method = "spearman"), "measure = .spearman")
  expect_refusal(perm_dcor(1:5, 1:5, distance = rep("bray", 3)), "up to 2 distances")
})
