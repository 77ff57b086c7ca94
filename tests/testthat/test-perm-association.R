test_that("Fisher's test gives the published figures", {
  for (case in published_cases("fisher_exact")) {
    result <- perm_fisher(case$data, alternative = case$options$alternative)
    expect_published(case, p_value = result$p.value, point_probability = result$probability)
    cells <- perm_distribution(perm_fisher(case$data, alternative = "less"))
    expect_published(case, tables = nrow(cells), probabilities = cells$probability)
  }
  case <- published_case("1.3.3")
  cells <- perm_distribution(perm_fisher(case$data, alternative = "less"))
  expect_published(case, probabilities = cells$probability)
})

test_that("Fisher's test agrees with base R", {
  set.seed(1)
  for (round in 1:40) {
    shape <- sample(2:4, 2, replace = TRUE)
    counts <- matrix(rpois(prod(shape), 2) + rbinom(prod(shape), 1, 0.9), shape[[1]])
    expect_relative(perm_fisher(counts)$p.value, fisher.test(counts)$p.value, 1e-7)
    square <- counts[1:2, 1:2] + diag(2)
    for (side in c("less", "greater")) {
      peer <- fisher.test(square, alternative = side)
      expect_relative(perm_fisher(square, alternative = side)$p.value, peer$p.value)
    }
  }
})

test_that("a doubled P is twice the smaller tail", {
  counts <- rbind(c(10, 3), c(2, 15))
  greater <- fisher.test(counts, alternative = "greater")$p.value
  expect_relative(perm_fisher(counts, control = doubled())$p.value, 2 * greater)
})

test_that("chi-squared gives the published figures and those of base R", {
  case <- published_case("5.13.1b")
  result <- perm_chisq(case$data)
  expect_published(case, chi_squared = result$statistic, df = result$parameter)
  expect_count(result, 6, 126)
  hair <- HairEyeColor[, , "Female"]
  expect_peer(perm_chisq(hair, method = "asymptotic"), suppressWarnings(chisq.test(hair)))
})

test_that("chi-squared agrees with enumeration, and its draws with the exact count", {
  set.seed(2)
  pearson <- function(x, y) sum(table(x, y)^2 / outer(table(x), table(y)))
  for (round in 1:5) {
    x <- sample(3, 7, replace = TRUE)
    y <- sample(3, 7, replace = TRUE)
    expect_enumerated_pairing(perm_chisq(x, y), pearson, x, y)
  }
  counts <- matrix(rpois(12, 6), 3)
  for (test in c(perm_chisq, perm_fisher, perm_gk_tau)) {
    expect_within_error(test(counts, method = "resample"), test(counts, method = "exact")$p.value)
  }
})

test_that("Goodman and Kruskal's tau gives the published figures", {
  for (case in published_cases("goodman_kruskal_tau")) {
    by_row <- case$options$predictor == "row"
    if (case$options$weights == "n-1") {
      predictor <- if (by_row) "row" else "column"
      tau <- function(...) perm_gk_tau(case$data, predictor = predictor, ...)
      result <- tau()
      expect_published_count(result, case$expected$count)
      expect_published(
        case,
        tau = result$estimate, light_margolin = result$statistic, df = result$parameter,
        delta = result$delta, mean_delta = result$mean_delta, arrangements = result$arrangements,
        p_light_margolin = tau(method = "asymptotic")$p.value
      )
    }
    pairs <- published_pairs(case)[if (by_row) 2:1 else 1:2]
    mrpp <- function(...) {
      perm_mrpp(dist(pairs[[1]]), pairs[[2]], truncate = 1, weights = case$options$weights, ...)
    }
    moments <- mrpp(method = "pearson3")
    expect_published(
      case,
      xi = moments$xi, delta = moments$delta, variance_delta = moments$variance_delta,
      skewness_delta = moments$skewness_delta, p_pearson3 = moments$p.value,
      p_value = mrpp()$p.value
    )
  }
})

test_that("the fourfold measures are the published ones", {
  for (case in published_cases("fourfold")) {
    counts <- case$data
    measure <- function(name, table = counts) perm_fourfold(table, measure = name)$estimate
    expect_published(
      case,
      odds_ratio = measure("odds_ratio"), yule_q = measure("yule_q"), yule_y = measure("yule_y"),
      r = measure("phi"), b_yx = measure("difference"), b_xy = measure("difference", t(counts)),
      pct_diff_yx = measure("difference"), pct_diff_xy = measure("difference", t(counts)),
      chi_squared = perm_fourfold(counts)$statistic^2, delta = perm_ordinal(counts)$delta
    )
  }
})

test_that("a fourfold test is Fisher's on one side and chi-squared on two", {
  counts <- rbind(c(7, 2), c(4, 12))
  expect_relative(
    perm_fourfold(counts, alternative = "greater")$p.value, phyper(6, 9, 16, 11, FALSE)
  )
  expect_relative(perm_fourfold(counts)$p.value, perm_chisq(counts)$p.value)
  expect_identical(perm_fourfold(diag(2) * 3)$estimate[[1]], Inf)
  expect_refusal(perm_fourfold(matrix(1:6, 2)), "2 x 2 table, not 2 x 3")
  expect_refusal(perm_fisher(matrix(1:6, 2), alternative = "less"), "one-sided")
})

test_that("counts in the millions neither overflow nor are expanded", {
  counts <- matrix(c(2000000000L, 2000050000L, 2000090000L, 2000000000L), 2)
  less <- phyper(2e9, 4000050000, 4000090000, 4000090000)
  expect_relative(perm_fisher(counts, alternative = "less")$p.value, less, 1e-7)
  set.seed(3)
  large <- matrix(rpois(12, 5e6), 3)
  for (test in c(perm_chisq, perm_fisher)) {
    expect_within_error(test(large, resamples = 9999), chisq.test(large)$p.value)
  }
})

test_that("a table with one row that is not empty shows nothing", {
  for (test in c(perm_chisq, perm_fisher, perm_gk_tau, perm_fourfold, perm_ordinal)) {
    expect_identical(untested(test(rbind(c(3, 4), c(0, 0))))$p.value, 1)
  }
})
