y <- c(1, 2, 3, 5, 8, 9, 11, 12)
points <- cbind(c(1.2, 0.4, 2.2, 3.1, 2.9, 4.4, 0.4, 3.8), c(10, 40, 20, 70, 90, 60, 40, 30))
three <- c(1, 1, 1, 2, 2, 3, 3, 3)

test_that("rounding does not split ties", {
  # With v = 2 and two equal groups, this is the two-sided test of the sum.
  expect_count(perm_mrpp(c(0.1, 0.2, 0.4, 0.7, 0.3, 0.5, 0.6, 0.8), gl(2, 4), v = 2), 24, 70)
  expect_count(perm_mrpp(c(0.1, 0.2, -0.3, 0.3, -0.1, -0.2), gl(2, 3), v = 2), 20, 20)
})

test_that("P does not depend on the unit, the origin or the row order", {
  result <- perm_mrpp(y, gl(2, 4))
  expect_equal(c(result$delta, result$mean_delta), c(9 / 4, 143 / 28))
  rows <- c(5, 2, 8, 1, 7, 3, 6, 4)
  for (moved in list(y, y * 1e-9, y + 1e9, y / 3 + 1e6, y * 1e300, y * 1e-300, -y * pi)) {
    for (v in c(0.5, 1, 2)) {
      result <- perm_mrpp(moved[rows], gl(2, 4)[rows], v = v)
      expect_count(result, 2, 70)
      expect_equal(result$agreement, perm_mrpp(y, gl(2, 4), v = v)$agreement)
    }
  }
  expect_count(perm_mrpp((y - 6.5) * 3e307, gl(2, 4)), 2, 70)
})

test_that("ties with the observed value count", {
  lone_seven <- c(2, 2, 2, 2, 2, 7)
  expect_count(perm_mrpp(lone_seven, gl(2, 3)), 20, 20)
  expect_equal(perm_mrpp(lone_seven, gl(2, 3))$delta, 5 / 3)
  for (method in c("exact", "resample", "pearson3")) {
    expect_identical(perm_mrpp(lone_seven, gl(2, 3), method = method)$p.value, 1)
    constant <- untested(perm_mrpp(matrix(4, 700, 2), rep(1:2, c(300, 400)), method = method))
    expect_identical(c(constant$p.value, constant$delta, constant$agreement), c(1, 0, NA))
  }
})

test_that("a far tail is exact, and never 0 when resampled", {
  apart <- c(1:20, 101:120)
  expect_count(perm_mrpp(apart, gl(2, 20)), 2, 137846528820)
  withr::local_seed(1)
  expect_identical(perm_mrpp(apart, gl(2, 20), method = "resample", resamples = 999)$p.value, 0.001)
})

test_that("counts beyond a double keep their logarithm", {
  result <- perm_mrpp(rep(0:1, each = 1000), gl(2, 1000), method = "exact")
  expect_identical(c(result$count, result$arrangements, result$p.value), c(2, Inf, 0))
  expect_equal(result$log_p, log(2) - lchoose(2000, 1000))

  result <- perm_mrpp(rep(c(0, 1, 0, 1), c(700, 300, 600, 400)), gl(2, 1000), method = "exact")
  expect_relative(result$p.value, 2 * phyper(300, 700, 1300, 1000))
})

test_that("a tiny group against a huge one is exact", {
  result <- perm_mrpp(c(0, 0.5, 1:3000), rep(1:2, c(2, 3000)), v = 2, weights = "n-1")
  # The observed pair, and 3000 with 2999 or 2998, are as far from the mean.
  expect_count(result, 3, choose(3002, 2))
})

test_that("a group of one must be an excess group", {
  values <- c(1, 2, 4, 7, 8, 10, 20)
  group <- c(1, 1, 1, 2, 2, 2, 3)
  expect_refusal(perm_mrpp(values, group), "\"3\" has one.*`excess`")
  expect_refusal(perm_mrpp(1:5, 1:5), "have one")

  excess <- perm_mrpp(values, group, excess = 3)
  expect_count(excess, 2, 140)
  expect_equal(c(excess$delta, excess$mean_delta, unname(excess$xi)), c(2, 22 / 3, 2, 2, NA))
  dropped <- perm_mrpp(values, group, subset = group != 3)
  expect_count(dropped, 2, 20)
  expect_equal(c(dropped$delta, dropped$mean_delta), c(2, 22 / 5))

  expect_same_test(
    perm_mrpp(y, c("a", "a", "a", "b", "b", "b", "c", "d"), excess = c("c", "d")),
    perm_mrpp(y, c(1, 1, 1, 2, 2, 2, 0, 0), excess = 0)
  )
  expect_refusal(perm_mrpp(values, group, excess = "x"), "It names \"x\"")
  expect_refusal(perm_mrpp(values, group, excess = 1:3), "some but not all")
})

test_that("distances and weights follow their definitions", {
  check <- function(distances, ..., weight = identity) {
    expect_enumerated_delta(perm_mrpp(points, three, ...), distances, three, weight = weight)
  }
  check(dist(points))
  check(dist(points, "manhattan"), p = 1)
  check(dist(points, "maximum")^2, p = Inf, v = 2)
  check(dist(points, "minkowski", p = 3)^0.5, p = 3, v = 0.5)
  check(pmin(dist(points), 25)^2, truncate = 25, v = 2)
  check(dist(points), weights = "n-1", weight = function(n) n - 1)
  check(dist(points), weights = "pairs", weight = function(n) n * (n - 1))
  check(dist(points), weights = "equal", weight = function(n) n^0)
  check(dist(apply(points, 2, rank)), scores = "rank")
})

test_that("commensuration follows its definition", {
  for (v in c(1, 2, 1.5)) {
    scaled <- apply(points, 2, function(x) x / sum(dist(x)^v)^(1 / v))
    result <- perm_mrpp(cbind(points, 7), three, v = v, commensurate = "euclidean")
    expect_enumerated_delta(result, dist(scaled)^v, three)
  }
  whitened <- points %*% solve(chol(7 * cov(points)))
  redundant <- cbind(points, points %*% c(0.5, -2), 1)
  expect_enumerated_delta(perm_mrpp(redundant, three, commensurate = "h"), dist(whitened), three)
})

test_that("angles are compared the short way round", {
  hours <- c(23.5, 0.5, 25, -2, 11, 12.5, 6, 18)
  arcs <- pmin(dist(hours %% 24), 24 - dist(hours %% 24))
  expect_enumerated_delta(perm_mrpp(hours, three, period = 24), arcs, three)
  expect_identical(
    perm_mrpp(hours * pi / 12, three, period = 2 * pi)$count,
    perm_mrpp(hours, three, period = 24)$count
  )
  mixed <- perm_mrpp(cbind(hours, y), three, period = c(24, NA))
  expect_enumerated_delta(mixed, sqrt(arcs^2 + dist(y)^2), three)
  expect_refusal(perm_mrpp(points, three, period = 1:3), "one for each of 2 responses")
  expect_refusal(perm_mrpp(y, three, period = 24, scores = "rank"), "cannot be combined")
})

test_that("objects trade places only within strata", {
  strata <- c(1, 2, 2, 1, 2, 1, 1, 2)
  for (v in 1:2) {
    for (x in list(y, points)) {
      result <- perm_mrpp(x, three, v = v, strata = strata)
      expect_enumerated_delta(result, dist(x)^v, three, strata)
    }
  }
  expect_count(untested(perm_mrpp(y, three, strata = three)), 1, 1)
  expect_refusal(perm_mrpp(y, three, strata = strata, method = "pearson3"), "\"splitting\", not")
})

test_that("given distances are used as they are", {
  expect_same_test(perm_mrpp(dist(points), three, v = 2), perm_mrpp(points, three, v = 2))
  # Objects 0 apart need not be alike.
  odd <- as.dist(outer(1:8, 1:8, function(i, j) (i * j) %% 3L))
  expect_enumerated_delta(perm_mrpp(odd, three), odd, three)
  expect_refusal(perm_mrpp(dist(y), three, scores = "rank"), "`scores` cannot apply")
})

test_that("vegan finds the same delta and nearly the same P", {
  skip_if_not_installed("vegan")
  withr::local_seed(2)
  data("dune", "dune.env", package = "vegan", envir = environment())
  distances <- vegan::vegdist(dune)
  peer <- vegan::mrpp(distances, dune.env$Use, permutations = 4999)
  result <- perm_mrpp(distances ~ Use, dune.env, method = "resample")
  expect_equal(c(result$delta, result$mean_delta), c(peer$delta, peer$E.delta))
  expect_within_error(result, peer$Pvalue, 4999)
})

test_that("many objects need no distance matrix", {
  withr::local_seed(3)
  x <- matrix(rnorm(2e5), ncol = 2)
  group <- gl(2, 1, 1e5)
  small <- perm_control(max_memory = 2e7)
  for (case in list(list(x[, 1], v = 1), list(x, v = 2))) {
    test <- function(...) perm_mrpp(case[[1]], group, v = case$v, ..., control = small)
    expect_within_error(test(resamples = 999), test(method = "pearson3")$p.value)
  }
  expect_equal(test(resamples = 1)$mean_delta, 2 * sum(diag(cov(x))))
})
