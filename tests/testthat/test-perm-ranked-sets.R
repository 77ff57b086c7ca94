test_that("both statistics agree with enumeration, for unequal cycles and ties", {
  x <- rbind(c(0.3, 1.1, 2.4), c(0.1, 1.6, 1.9), c(0.7, 1.1, 3.3))
  y <- rbind(c(0.1, 0.8, 2.4), c(0.2, 1.2, 1.5))
  values <- rbind(x, y)
  group <- c(row(values) > 3) + 1
  term <- function(v, g) -diff(tapply(v, g, mean)) / sqrt(sum((v - ave(v, g))^2) / 3)
  statistics <- list(
    mean = function(g) mean(values[g == 1]) - mean(values[g == 2]),
    studentized = function(g) sum(mapply(term, asplit(values, 2), split(g, col(values))))
  )
  for (statistic in names(statistics)) {
    all <- enumerate(statistics[[statistic]], group, c(col(values)))
    counts <- c(
      sum(all$null <= all$observed + 1e-9), sum(all$null >= all$observed - 1e-9),
      sum(abs(all$null) >= all$observed - 1e-9)
    )
    expect_equal(tail_counts(perm_rss, x, y, statistic), counts)
    expect_same_test(
      perm_rss(c(values) ~ group | c(col(values)), statistic = statistic), perm_rss(x, y, statistic)
    )
  }
  expect_equal(perm_rss(x, y, "studentized")$statistic[[1]], all$observed, tolerance = 1e-8)
})

test_that("a larger design is still exact, and its draws agree", {
  set.seed(1)
  test <- function(...) perm_rss(x, y, "studentized", ...)
  x <- rss_sample("exponential", 5, 4) + 0.1
  y <- rss_sample("exponential", 5, 4)
  expect_identical(test()$p_method, "exact")
  expect_within_error(test(method = "resample"), test()$p.value)
})

test_that("samples without matching ranks are refused", {
  expect_refusal(perm_rss(diag(2), diag(3)), "same ranks")
  expect_refusal(perm_rss(1:3, 4:6), "matrices")
  expect_refusal(perm_rss(extra ~ group, sleep), "ranks are needed")
  expect_refusal(perm_rss(rbind(1:2), rbind(3:4), "studentized"), "three values")
})

test_that("a ranked set sample holds order statistics, of the values or of a concomitant", {
  set.seed(2)
  expect_relative(colMeans(rss_sample(runif, 20000, 3)), 1:3 / 4, 0.02)
  grid <- ppoints(1000)
  expect_relative(colMeans(rss_sample(grid, 20000, 3, -grid)), 3:1 / 4, 0.02)
  expect_relative(colMeans(rss_sample("normal", 50000, 2, 0.6)), c(-0.6, 0.6) / sqrt(pi), 0.06)
  expect_refusal(rss_sample(grid, 2, 3, 1:5), "each member")
})

test_that("the power is the published one", {
  set.seed(3)
  power <- function(...) power_rss(5, 4, 0.4, ..., alternative = "greater", replications = 3000)
  normal <- power()
  expect_power(normal, 0.612, 0.007)
  expect_lt(abs(normal$srs_power - 0.340), 0.04)
  expect_power(power(statistic = "studentized"), 0.589, 0.007)
  expect_power(power("exponential"), 0.580, 0.007)
  expect_power(power("exponential", "studentized"), 0.872, 0.005)
})

test_that("each stage of ranking picks from the ranked sets of the one before", {
  set.seed(1)
  # The lower of a set of two uniform values has the distribution 1 - (1 - x)^2, and the upper x^2.
  lowest <- integrate(function(x) (1 - x)^2 * (1 - x^2), 0, 1)$value
  drawn <- rss_sample(runif, 20000, 2, stages = 2)
  expect_equal(unname(colMeans(drawn)), c(lowest, 1 - lowest), tolerance = 0.01)
  expect_refusal(rss_sample("normal", 10, 10, stages = 9), "fewer", "pitman_error_limit")
})

test_that("pairs have their signs changed, and several samples are dealt within ranks", {
  set.seed(2)
  samples <- replicate(3, round(rss_sample("normal", 2, 2), 1), simplify = FALSE)
  expect_same_test(
    perm_rss(samples[[1]], samples[[2]], paired = TRUE),
    perm_paired(c(samples[[1]]), c(samples[[2]]))
  )
  long <- data.frame(y = unlist(samples), g = gl(3, 4), s = gl(2, 2, 12))
  f <- function(g) sum(4 * (tapply(long$y, g, mean) - mean(long$y))^2)
  all <- enumerate(f, long$g, long$s)
  expect_count(perm_rss(samples), as.double(sum(all$null >= all$observed - 1e-9)), 8100)
  expect_same_test(perm_rss(y ~ g | s, long), perm_rss(samples))
  expect_refusal(perm_rss(samples, statistic = "studentized"), "two independent")
  expect_refusal(
    perm_rss(samples[[1]], samples[[2]][1, , drop = FALSE], paired = TRUE), "same cycles"
  )
})
