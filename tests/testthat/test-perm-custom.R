y <- c(0.1, 0.2, 0.4, 0.7, 0.3, 0.5, 0.6, 0.8)
g <- gl(2, 4)
difference <- function(x, group) mean(x[group == 1]) - mean(x[group == 2])

test_that("a user's statistic gives the counts of the named test, at any unit and origin", {
  for (moved in list(y, y * 1e-200, y + 1e6)) {
    expect_identical(tail_counts(perm_test, moved, g, difference), c(12, 63, 24))
  }
  strata <- rep(1:2, 4)
  expect_identical(
    perm_test(y ~ g | strata, statistic = difference)$count, perm_location(y ~ g | strata)$count
  )
  expect_count(perm_test(y, g, difference, method = "unique"), 24, 70)
})

test_that("resampling keeps the ties of the mirror image, and follows the seed", {
  test <- function(seed) {
    withr::with_seed(seed, perm_test(y, g, difference, method = "resample", resamples = 9999))
  }
  for (seed in 1:4) expect_within_error(test(seed), 24 / 70)
  expect_identical(test(1), test(1))
  before <- withr::with_seed(1, list(.Random.seed, perm_test(y, g, difference), .Random.seed))
  expect_identical(before[[1]], before[[3]])
})

test_that("sampling without repeats meets no arrangement twice, and can stop early", {
  withr::local_seed(1)
  seen <- new.env()
  record <- function(x, group) {
    key <- paste(group, collapse = "")
    seen[[key]] <- c(seen[[key]], 1)
    sum(x[group == 1])
  }
  perm_test(1:12, gl(2, 6), record, method = "unique", resamples = 900)
  expect_true(length(seen) %in% 900:901)
  control <- perm_control(tolerance = 0.5, batch = 50)
  expect_identical(
    perm_test(1:30, gl(2, 15), record, method = "unique", control = control)$resamples, 100
  )
})

test_that("the function sees the data as they were given, less incomplete rows", {
  d <- data.frame(a = c(y, NA), b = letters[1:9])
  slope <- function(x, group) c(slope = cor(x$a, group) + nchar(x$b[[1]]))
  result <- perm_test(d, c(rep(c(0, 10), each = 4), 0), slope)
  expect_identical(
    list(result$count, result$n_missing, names(result$statistic)), list(24, 1L, "slope")
  )
  within <- function(x, group) sum(x[dist(as.integer(group)) == 0])
  expect_identical(perm_test(dist(y), g, within, alternative = "less")$count, perm_mrpp(y, g)$count)
})

test_that("a result holds no more than a summary of the draws", {
  result <- withr::with_seed(
    1, perm_test(sqrt(1:30), gl(2, 15), function(x, g) sum(x[g == 1]), resamples = 9999)
  )
  expect_lt(nrow(perm_distribution(result)), 4100)
  expect_equal(sum(perm_distribution(result)$probability), 1)
})

test_that("a statistic that cannot be used says why", {
  expect_refusal(perm_test(y, g), "`statistic` is needed")
  expect_refusal(perm_test(y, g, function(x, group) range(x)), "one number.*length 2")
  expect_refusal(perm_test(y, g, function(x, group) if (group[[1]] == 1) 1 else NA), "not NA")
  expect_refusal(perm_test(y, g, function(x, group) stop("50% %s")), "group\\)` failed")
  expect_refusal(perm_test(y, g, function(x, group) 1 / (group[[1]] == 1)), "one-sided")
  expect_refusal(
    perm_test(1:60, gl(2, 30), difference, method = "exact"), "resample", "pitman_error_limit"
  )
})
