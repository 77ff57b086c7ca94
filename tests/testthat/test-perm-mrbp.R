wide <- rbind(c(1.5, 2.1, 3.3), c(5.2, 7.4, 6.1), c(2.0, 2.0, 4.8), c(0.3, 1.1, 0.9))
long <- data.frame(y = c(wide), treatment = c(col(wide)), block = c(row(wide)))

test_that("delta and its count follow the definition", {
  check <- function(distances, x = long$y, ...) {
    result <- perm_mrbp(x, long$treatment, long$block, ...)
    expect_enumerated_delta(result, distances, long$treatment, long$block)
  }
  aligned <- long$y - ave(long$y, long$block, FUN = median)
  check(dist(long$y))
  check(dist(aligned)^2, align = TRUE, v = 2)
  check(dist(ave(long$y, long$block, FUN = rank)), scores = "rank")
  check(dist(ave(long$y, long$block, FUN = rank))^2, scores = identity, v = 2)

  both <- cbind(long$y, 100 * sin(1:12))
  apart <- as.dist(outer(long$block, long$block, "!="))
  scaled <- apply(both, 2, function(x) x / sum(dist(x) * apart))
  check(dist(both, "manhattan"), both, p = 1)
  check(dist(scaled), both, commensurate = "euclidean")
})

test_that("alignment keeps ties among decimals", {
  shifted <- rbind(c(0.1, 0.2, 0.4), c(0.3, 0.1, 0.2), c(0.2, 0.1, 0.5)) + c(0, 100.1, 7000.7)
  whole <- rbind(c(1, 2, 4), c(3, 1, 2), c(2, 1, 5))
  expect_identical(perm_mrbp(shifted, align = TRUE)$count, perm_mrbp(whole, align = TRUE)$count)
})

test_that("on ranks with v = 2 the agreement is the mean Spearman correlation", {
  untied <- wide[-3, ]
  rho <- cor(t(untied), method = "spearman")
  expect_equal(perm_mrbp(untied, v = 2, scores = "rank")$agreement, mean(rho[upper.tri(rho)]))
})

test_that("many treatments are resampled correctly", {
  withr::local_seed(1)
  ranks <- rbind(1:40, sample(40))
  result <- perm_mrbp(ranks, v = 2, method = "resample")
  shuffled <- replicate(20000, sum((1:40 - sample(40))^2))
  expect_within_error(result, mean(shuffled <= sum((ranks[1, ] - ranks[2, ])^2)), 20000)
})
