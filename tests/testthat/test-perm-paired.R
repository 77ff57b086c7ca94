test_that("the book's matched-pairs tests are reproduced", {
  cases <- published_cases("matched_pairs")
  expect_length(cases, 9)
  for (case in cases) {
    pairs <- published_split(case, "treatment")
    options <- case$options
    test <- function(...) {
      commensurate <- if (isTRUE(options$commensurate)) "euclidean" else "none"
      perm_paired(
        pairs[[1]], pairs[[2]], v = c(options$v, 2)[[1]], scores = options$scores,
        commensurate = commensurate, ...
      )
    }
    result <- test()
    expect_count(result, as.numeric(case$expected$count), as.numeric(case$expected$arrangements))
    expect_published(
      case, p_value = result$p.value, delta = result$delta, mean_delta = result$mean_delta,
      agreement = result$agreement, t = result$statistic, mean_difference = result$estimate
    )
    if (!is.null(case$expected[["t"]])) {
      p_value <- test(method = "asymptotic")$p.value
      expect_published(case, t_p_value = p_value, p_t_two_sided = p_value)
    }
  }
  expect_count(perm_paired(height ~ fertilized | pair, maize, alternative = "greater"), 863, 32768)
})

test_that("the book's signed-rank and sign tests are reproduced", {
  case <- published_case("10.2.1")
  test <- function(...) perm_wilcoxon(y ~ treatment | block, case$data, paired = TRUE, ...)
  result <- test()
  expect_published(
    case, R_plus = result$statistic, z = result$z, count = result$count, delta = result$delta,
    p_z_two_sided = test(method = "asymptotic")$p.value,
    p_z_corrected = test(method = "asymptotic", correct = TRUE)$p.value
  )
  case <- published_case("10.3.1")
  test <- function(...) perm_sign(y ~ treatment | block, case$data, ...)
  expect_published(
    case, R_plus = test()$statistic, p_binomial_two_sided = test()$p.value,
    agreement = test()$agreement,
    p_binomial_upper = test(alternative = "greater")$p.value
  )
})

test_that("the large-sample test and interval are those of base R", {
  result <- perm_paired(precip, mu = 31, conf.int = TRUE, method = "asymptotic")
  peer <- t.test(precip, mu = 31)
  expect_peer(result, peer)
  expect_equal(unname(c(result$estimate, result$conf.int)), unname(c(peer$estimate, peer$conf.int)))
})

test_that("the interval for a mean ends at means of subsets", {
  d <- c(1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4)
  means <- sort(unlist(lapply(1:10, function(k) colMeans(combn(d, k)))))
  expect_equal(
    c(perm_paired(d, conf.int = TRUE)$conf.int), means[c(25, 1024 - 25)], tolerance = 1e-12
  )
})

test_that("the sign test is the binomial test, for any number of pairs", {
  signs <- rep(c(1, -1, 0), c(50700, 49300, 11))
  result <- perm_sign(signs)
  expect_relative(result$p.value, binom.test(50700, 1e5)$p.value)
  expect_identical(list(result$p_method, result$n_zero), list("exact", 11))
  ends <- sort(precip)[qbinom(0.025, 70, 0.5)]
  expect_equal(perm_sign(precip, conf.int = TRUE)$conf.int[[1]], unname(ends))
  scale <- c("poor", "fair", "good")
  expect_count(
    perm_sign(ordered(scale[c(2, 3, 3, 1)], scale), ordered(scale[c(1, 1, 2, 1)], scale)), 2, 8
  )
})

test_that("scores keep the signs of the differences", {
  d <- c(-0.4, 1.3, 2.2, 0, 0.9, -1.6, 3.1)
  scores <- qnorm((1 + rank(abs(d[-4])) / 7) / 2) * sign(d[-4])
  expect_identical(perm_paired(d, scores = "van_der_waerden")$count, perm_paired(scores)$count)
  expect_identical(
    perm_paired(d, scores = function(rank) qnorm((1 + rank / (length(rank) + 1)) / 2))$statistic,
    perm_paired(d, scores = "van_der_waerden")$statistic
  )
})

test_that("delta has no direction", {
  expect_refusal(perm_paired(1:5, v = 1, alternative = "less"), "no direction")
  expect_refusal(perm_paired(cbind(1:5, 2:6), conf.int = TRUE), "no direction")
  expect_refusal(perm_paired(cbind(1:5, 2:6), mu = 1:3), "each of 2 responses")
  expect_null(perm_paired(1:5, v = 1)$alternative)
})
