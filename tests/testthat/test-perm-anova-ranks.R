test_that("Quade's test has the published value, and ties ranges as they were typed", {
  quade <- matrix(
    c(52, 45, 38, 63, 79, 50, 45, 57, 39, 53, 51, 43, 47, 50, 56, 62, 72, 49, 49, 52, 40), 7,
    byrow = TRUE
  )
  result <- perm_friedman(quade, statistic = "quade")
  curve <- curve_p(perm_friedman, quade, statistic = "quade")
  expect_printed(
    c(result$statistic, curve, result$p.value), c("8.376528", "0.005284", "0.005422668038")
  )
  tied <- rbind(c(1, 3, 2), c(7, 9, 9), c(4, 4, 4), c(5, 9, 6), c(14, 12, 13))
  found <- perm_friedman(tied / 10, statistic = "quade", method = "asymptotic")
  expect_peer(found, quade.test(tied))
  tied[[1]] <- NA
  expect_refusal(perm_friedman(tied, statistic = "quade", incomplete = "keep"), "complete blocks")
})

test_that("several samples take any scores, as in coin", {
  skip_if_not_installed("coin")
  withr::local_seed(1)
  d <- small_trial(3, 3, 9)
  ours <- function(...) curve_p(perm_kruskal, y ~ g | s, d, ...)
  theirs <- function(test, ...) c(coin::pvalue(test(y ~ g | s, d, ...)))
  expect_equal(ours(scores = "van_der_waerden", ties = "midrank"), theirs(coin::normal_test))
  expect_equal(ours(scores = "savage"), theirs(coin::savage_test, ties.method = "average-scores"))
  klotz <- function(rank, n) qnorm(rank / (n + 1))^2
  expect_equal(ours(scores = klotz, ties = "midrank"), theirs(coin::klotz_test))
  expect_refusal(ours(scores = "normal", studentize = TRUE), "Only ranks")
})

test_that("scores of several samples count what enumeration does", {
  withr::local_seed(2)
  for (strata in 1:2) {
    d <- small_trial(3, strata, 8 / strata)
    scores <- rank_scores(d$y, "normal")
    sums <- t(apply(all_labellings(d$g, d$s), 1, function(g) rowsum(scores, g)[1:2]))
    precision <- solve(cov(sums) * (1 - 1 / nrow(sums)))
    statistic <- function(g) mahalanobis(rowsum(scores, g)[1:2], colMeans(sums), precision, TRUE)
    expect_enumerated(perm_kruskal(y ~ g | s, d, scores = "normal"), statistic, d)
  }
})

test_that("a function of the ranks can be given the midranks of two samples", {
  x <- c(1, 2, 2, 5, 7)
  y <- c(2, 3, 5, 5, 9, 9)
  cube <- function(rank) (rank - mean(rank))^3
  scores <- cube(rank(c(x - 1, y)))
  result <- perm_rank(x, y, cube, ties = "midrank", mu = 1)
  expect_equal(result$statistic[[1]], sum(scores[1:5]))
  expect_identical(result$count, perm_location(scores[1:5], scores[-(1:5)])$count)
  expect_refusal(perm_rank(x, y, cube, ties = "midrank", conf.int = TRUE), "interval needs")
})
