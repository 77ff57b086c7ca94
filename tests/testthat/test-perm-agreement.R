test_that("kappa gives the published figures", {
  for (case in published_cases("kappa")) {
    test <- function(...) perm_kappa(case$data, weights = case$options$weights, ...)
    result <- test()
    null <- perm_distribution(result)
    expect_published(
      case,
      kappa = result$estimate, delta = result$delta, mean_delta = result$mean_delta,
      p_value = result$p.value, variance = result$variance, z = result$z,
      kappa_values = rev(null$value), kappa_probabilities = rev(null$probability),
      p_normal_two_sided = test(method = "asymptotic", alternative = "two.sided")$p.value
    )
  }
})

test_that("kappa for three judges gives the published figures", {
  set.seed(1)
  for (case in published_cases("kappa_multiway")) {
    weights <- case$options$weights
    agreement <- if (weights == "unweighted") "unanimous" else "pairwise"
    result <- perm_kappa(case$data, NULL, weights, agreement, method = "resample")
    expect_published(case, kappa = result$estimate)
    expect_within_error(result, case$expected$p_value)
  }
})

test_that("kappa for several judges is MRBP", {
  ratings <- data.frame(a = c(1, 1, 2, 3, 3), b = c(1, 2, 2, 3, 1), c = c(2, 1, 3, 3, 2))
  result <- perm_kappa(ratings, weights = "linear")
  mrbp <- perm_mrbp(unlist(ratings), rep(1:5, 3), rep(1:3, each = 5))
  expect_relative(c(result$estimate, result$p.value), c(mrbp$agreement, mrbp$p.value))
  expect_identical(result$arrangements, 120^2)
  expect_same_test(perm_kappa(~ a + b + c, ratings, "linear"), result)
  expect_same_test(perm_kappa(table(ratings), weights = "linear"), result)
  expect_refusal(perm_kappa(ratings, NULL, "linear", "unanimous"), "Unanimity")
})

test_that("weights may be a matrix of disagreement or of agreement", {
  counts <- rbind(c(4, 1, 0), c(2, 3, 1), c(0, 2, 5))
  squares <- outer(1:3, 1:3, "-")^2
  expected <- perm_kappa(counts, weights = "quadratic")
  expect_same_test(perm_kappa(counts, weights = squares), expected)
  expect_same_test(perm_kappa(counts, weights = 1 - squares / 4), expected)
  labels <- c("low", "mid", "high")
  dimnames(squares) <- list(labels, labels)
  expect_same_test(
    perm_kappa(rep(labels[row(counts)], counts), rep(labels[col(counts)], counts), squares),
    expected
  )
  expect_refusal(perm_kappa(counts, weights = 1 - diag(2)), "each of 3 categories")
  expect_refusal(perm_kappa(counts, weights = matrix(1:9, 3)), "diagonal")
  expect_refusal(perm_kappa(counts, weights = -squares), "not negative")
})

pair_index <- function(x, y) {
  together <- lapply(list(x, y), function(labels) dist(labels) == 0)
  chance <- sum(together[[1]]) * mean(together[[2]])
  (sum(together[[1]] & together[[2]]) - chance) / (sum(unlist(together)) / 2 - chance)
}

test_that("the adjusted Rand index and its test follow their definitions", {
  set.seed(2)
  x <- c(1, 1, 1, 2, 2, 3, 3)
  for (round in 1:5) {
    y <- sample(c(1, 1, 2, 2, 2, 2, 3))
    expect_equal(adjusted_rand(x, letters[y]), pair_index(x, y))
    expect_enumerated_pairing(perm_rand(x, y), pair_index, x, y)
  }
  null <- apply(distinct_orders(y), 1, pair_index, x = x) - pair_index(x, y)
  mid <- perm_rand(x, y, control = perm_control(mid_p = TRUE))
  expect_equal(mid$p.value, mean(null > 1e-9) + mean(abs(null) < 1e-9) / 2)
  expect_true(is.na(adjusted_rand(1:4, 4:1)))
})

test_that("the index is a function of chi-squared if clusters are of one size", {
  set.seed(3)
  x <- rep(1:3, 20)
  y <- sample(rep(1:4, 15))
  expect_relative(perm_rand(x, y, method = "asymptotic")$p.value, chisq.test(x, y)$p.value)
  expect_relative(perm_rand(x, y)$p.value, perm_chisq(x, y)$p.value)
  expect_warning(
    perm_rand(x[-1], y[-1], method = "asymptotic"), class = "pitman_warning_approximation"
  )
})

test_that("the index copes with thousands of clusters", {
  fine <- rep(1:50000, 4)
  pairs <- c(both = 50000 * 6, coarse = 25000 * 28, all = choose(2e5, 2))
  chance <- pairs[["both"]] * pairs[["coarse"]] / pairs[["all"]]
  expected <- (pairs[["both"]] - chance) / (mean(pairs[1:2]) - chance)
  expect_relative(adjusted_rand(fine, (fine + 1) %/% 2), expected)
  expect_identical(perm_rand(fine, (fine + 1) %/% 2, resamples = 19)$p.value, 1 / 20)
})

test_that("the agreement of predictions gives the published figures", {
  for (case in published_cases("prediction_agreement", "regression_agreement")) {
    data <- case$data
    predicted <- data[["predicted"]] %||% drop(
      model.matrix(~ x1 + x2, data) %*% case$expected$coefficients
    )
    result <- perm_agreement(data$y, predicted, v = case$options$v)
    expect_published_count(result, case$expected$count)
    expect_published(
      case,
      delta = result$delta, mean_delta = result$mean_delta, agreement = result$estimate,
      arrangements = result$arrangements
    )
  }
})

test_that("predictions may have several responses, or come in a formula", {
  observed <- cbind(c(1, 4, 2, 7, 5), c(2, 2, 6, 1, 8))
  predicted <- cbind(c(2, 3, 4, 5, 3), c(4, 1, 3, 3, 5))
  closeness <- function(x, y) -sum(sqrt(rowSums((observed[x, ] - predicted[y, ])^2)))
  expect_enumerated_pairing(perm_agreement(observed, predicted), closeness, 1:5, 1:5)
  data <- data.frame(seen = observed[, 1], guess = predicted[, 1])
  expect_same_test(perm_agreement(seen ~ guess, data), perm_agreement(data$seen, data$guess))
  expect_refusal(perm_agreement(1:3), "predicted")
  expect_refusal(perm_agreement(1, 1), "two complete pairs")
})

test_that("the other indices of clusterings come from the four counts of pairs", {
  x <- c(1, 1, 1, 2, 2, 3, 3, 3, 3)
  y <- c(1, 1, 2, 2, 2, 2, 3, 3, 1)
  a <- c(dist(x)) == 0
  b <- c(dist(y)) == 0
  expected <- c(
    rand = mean(a == b), jaccard = sum(a & b) / sum(a | b),
    fowlkes_mallows = sum(a & b) / sqrt(sum(a) * sum(b))
  )
  for (measure in names(expected)) {
    result <- perm_rand(x, y, measure = measure)
    expect_equal(
      c(result$estimate[[1]], result$p.value), c(expected[[measure]], perm_rand(x, y)$p.value)
    )
  }
  expect_equal(unname(result$pairs), c(sum(a & b), sum(a & !b), sum(!a & b), sum(!a & !b)))
})

test_that("a continuity correction moves kappa by half its step", {
  counts <- rbind(c(12, 5), c(4, 9))
  corrected <- function(...) {
    perm_kappa(..., correct = TRUE, alternative = "two.sided", method = "asymptotic")
  }
  yates <- chisq.test(counts)$statistic[[1]] * 29 / 30
  expect_equal(corrected(counts)$p.value, pchisq(yates, 1, lower.tail = FALSE))
  expect_peer(perm_chisq(counts, correct = TRUE, method = "asymptotic"), chisq.test(counts))
  counts <- rbind(c(5, 2, 0), c(1, 4, 2), c(1, 1, 4))
  exact <- perm_kappa(counts, weights = "linear")
  step <- min(diff(perm_distribution(exact)$value))
  z <- (exact$estimate[[1]] - step / 2) / sqrt(exact$variance)
  expect_equal(corrected(counts, weights = "linear")$p.value, 2 * pnorm(-z))
  expect_refusal(corrected(~ g + h + rank, trial), "two judges")
})
