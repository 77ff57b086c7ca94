test_that("rounding does not split tied sums", {
  x <- c(0.1, 0.2, 0.4, 0.7)
  expect_identical(tail_counts(perm_location, x, c(0.3, 0.5, 0.6, 0.8)), c(12, 63, 24))
  expect_identical(tail_counts(perm_location, c(0.1, 0.2, -0.3), c(0.3, -0.1, -0.2)), c(11, 11, 20))
  expect_identical(
    tail_counts(perm_location, x + 0.3, c(0.3, 0.5, 0.6, 0.8), mu = 0.3), c(12, 63, 24)
  )
})

test_that("P does not depend on the unit or the origin", {
  y <- c(1, 2, 3, 5, 8, 9, 11, 12)
  for (statistic in c("mean", "median", "trimmed", "studentized")) {
    expected <- perm_location(y[1:3], y[4:8], statistic)
    for (moved in list(y * 1e-9, y + 1e9, y / 3 + 1e4, y * 1e300, y * 1e-300)) {
      expect_identical(perm_location(moved[1:3], moved[4:8], statistic)$count, expected$count)
    }
  }
  for (moved in list(y, y * 1e-9, y + 1e9)) expect_count(perm_location(moved ~ gl(2, 4)), 2, 70)
})

test_that("data with no variation give P = 1", {
  for (statistic in c("mean", "median", "trimmed", "studentized")) {
    counts <- untested(tail_counts(perm_location, rep(4, 3), rep(4, 4), statistic))
    expect_identical(counts, rep(35, 3))
  }
  result <- untested(perm_location(rep(4, 3), rep(4, 4), method = "asymptotic"))
  expect_identical(c(result$p.value, unname(result$statistic)), c(1, NA))
})

test_that("a far tail is exact, and never 0 when resampled", {
  expect_count(perm_location(1:20, 101:120, alternative = "less"), 1, 137846528820)
  drawn <- perm_location(1:20, 101:120, alternative = "less", method = "resample", resamples = 999)
  expect_identical(drawn$p.value, 0.001)
  expect_equal(perm_location(1:2000, 5001:7000)$log_p, log(2) - lchoose(4000, 2000))
  expect_count(perm_location(0, 1:1e5, alternative = "less"), 1, 100001)
})

test_that("two-sided has two meanings", {
  x <- c(0, 1, 2)
  y <- c(2, 3, 4, 5, 6, 30)
  expect_count(perm_location(x, y, alternative = "less"), 2, 84)
  expect_count(perm_location(x, y, control = doubled()), 4, 84)
  expect_count(perm_location(x, y), 27, 84)
  x <- c(4, 9, 20)
  y <- c(1, 2, 3, 3, 5, 6, 8)
  expect_identical(tail_counts(perm_location, x, y)[2:3], c(6, 6))
  expect_count(perm_location(x, y, control = doubled()), 12, 120)
  drawn <- withr::with_seed(1, perm_location(x, y, method = "resample", control = doubled()))
  expect_true(drawn$p_interval[[1]] < 0.1 && 0.1 < drawn$p_interval[[2]])
})

test_that("the seed fixes a resampled P at any number of threads", {
  x <- c(12, 15, 9, 20, 17, 11)
  y <- c(14, 22, 19, 25, 16, 21)
  expect_count(perm_location(x, y), 48, 924)
  for (method in c("resample", "unique")) {
    test <- function(threads) {
      control <- perm_control(threads)
      withr::with_seed(1, perm_location(x, y, method = method, resamples = 900, control = control))
    }
    expect_identical(test(1), test(5))
    expect_identical(test(1)$p_method, method)
  }
})

test_that("sampling without repeats becomes exact, or stops at its tolerance", {
  withr::local_seed(1)
  x <- c(12, 15, 9, 20, 17, 11)
  y <- c(14, 22, 19, 25, 16, 21)
  expect_count(perm_location(x, y, method = "unique"), 48, 924)
  expect_true(perm_location(x, y, method = "unique", resamples = 923)$count %in% 47:48)
  control <- perm_control(tolerance = 0.002, batch = 2000)
  result <- perm_location(
    len ~ supp, ToothGrowth, method = "unique", resamples = 1e9, control = control
  )
  expect_true(result$resamples %in% (2000 * 2:100))
  expect_within_error(result, perm_location(len ~ supp, ToothGrowth)$p.value)
})

test_that("the published tests of means are reproduced", {
  result <- perm_location(score ~ group, reading, alternative = "greater")
  expect_count(result, 29208228049, 2012616400080)
  expect_equal(unname(result$estimate), 9.954451, tolerance = 1e-7)
  t_test <- function(statistic) {
    perm_location(score ~ group, reading, statistic, alternative = "greater", method = "asymptotic")
  }
  expect_identical(
    round(c(t_test("studentized")$p.value, t_test("mean")$p.value), 6), c(0.013191, 0.014315)
  )

  result <- perm_location(score ~ region, tawjihi, alternative = "greater")
  expect_count(result, 26702, 184756)
  expect_equal(unname(result$estimate), 6.38)
  expect_count(perm_location(lead ~ district, soil_lead), 2056423830, 137846528820)
})

test_that("the book's t tests are reproduced", {
  for (case in c(published_with("t"), published_cases("unpooled_t"))) {
    samples <- published_split(case)
    pooled <- perm_location(samples[[1]], samples[[2]], method = "asymptotic")
    welch <- perm_location(samples[[1]], samples[[2]], "studentized", method = "asymptotic")
    expect_published(
      case, t = pooled$statistic, df = pooled$parameter, t_p_value = pooled$p.value,
      t_unpooled = welch$statistic, satterthwaite_df = welch$parameter,
      satterthwaite_p_value = welch$p.value
    )
  }
  case <- published_case("3.3.1a")
  result <- perm_location(y ~ group, case$data)
  expect_published(case, delta = result$delta, agreement = result$agreement, count = result$count)
})

test_that("the large-sample tests and intervals are those of base R", {
  for (alternative in c("two.sided", "less", "greater")) {
    for (statistic in c("mean", "studentized")) {
      shared <- list(
        score ~ group, data = reading, mu = 2, alternative = alternative, conf.level = 0.9
      )
      ours <- list(statistic = statistic, conf.int = TRUE, method = "asymptotic")
      result <- do.call(perm_location, c(shared, ours))
      peer <- do.call(t.test, c(shared, var.equal = statistic == "mean"))
      expect_peer(result, peer)
      expect_equal(result$conf.int, peer$conf.int)
    }
  }
  untrimmed <- perm_location(score ~ group, reading, "trimmed", trim = 0, method = "asymptotic")
  expect_equal(untrimmed$p.value, t.test(score ~ group, reading)$p.value)
})

test_that("medians and trimmed means follow their definitions, within like strata too", {
  y <- c(2.5, 1.1, 7.2, 3.3, 3.3, 0.4, 9.9, 5.6, 4.1, 6.0, 2.5, 8.3)
  group <- rep(1:2, c(4, 8))
  strata <- rep_len(1:2, 12)
  for (trim in c(0.2, 0.5)) {
    difference <- function(g) mean(y[g == 1], trim = trim) - mean(y[g == 2], trim = trim)
    all <- enumerate(difference, group, strata)
    result <- perm_location(y ~ group | strata, statistic = "trimmed", trim = trim)
    expect_equal(unname(c(result$estimate, result$statistic)), rep(all$observed, 2))
    expect_equal(result$count, sum(abs(all$null) >= abs(all$observed) - 1e-9))
  }
  expect_same_test(
    perm_location(y ~ group, statistic = "median"), perm_location(y[1:4], y[5:12], "median")
  )
})

test_that("an interval ends where the same test starts to reject", {
  for (method in c("exact", "resample")) {
    for (statistic in c("mean", if (method == "exact") "median" else "studentized")) {
      test <- function(...) {
        withr::with_seed(
          1,
          perm_location(score ~ group, reading, statistic, ..., method = method, resamples = 1999)
        )
      }
      ends <- test(conf.int = TRUE)$conf.int
      p_values <- sapply(
        rep(ends, each = 2) + c(-1, 1, -1, 1) * 1e-6, function(mu) test(mu = mu)$p.value
      )
      expect_identical(p_values > 0.05, c(FALSE, TRUE, TRUE, FALSE))
    }
  }
  expect_identical(c(perm_location(1:2, 3:5, conf.int = TRUE)$conf.int), c(-Inf, Inf))
  expect_identical(
    perm_location(1:5, 11:15, conf.int = TRUE, alternative = "less")$conf.int[[1]], -Inf
  )
})

test_that("what does not apply is refused", {
  expect_refusal(perm_location(1:3, 4:6, "median", method = "asymptotic"), "or \"splitting\", not")
  expect_refusal(
    perm_location(1:3, 4:6, alternative = "less", method = "pearson3"), "not \"pearson3\""
  )
  expect_refusal(perm_location(1, 4:6, "studentized"), "two values to have a variance")
  expect_refusal(perm_location(1:3, 4:6, mu = NA), "`mu` must be a finite number")
  expect_refusal(perm_location(c(1, Inf), 4:6), "must be finite")
})
