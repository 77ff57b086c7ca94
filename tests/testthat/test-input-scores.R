x <- c(2.5, 0.4, 7.1, 3.3, 1.8)
r <- rank(x)

test_that("named scores follow their formulas", {
  expect_identical(rank_scores(x, "rank"), r)
  expect_equal(rank_scores(x, "van_der_waerden"), qnorm(r / 6), tolerance = 1e-14)
  expect_equal(rank_scores(x, "savage"), cumsum(1 / (5:1))[r] - 1)
  expect_identical(rank_scores(x, "median"), as.double(r > 3))
  expect_identical(rank_scores(x, "siegel_tukey"), c(1, 4, 5, 3, 2)[r])
  expect_identical(rank_scores(x, "ansari"), pmin(r, 6 - r))
  expect_identical(rank_scores(x, "mood"), (r - 3)^2)
  expect_identical(rank_scores(x, "taha"), r^2)
})

test_that("normal scores are the expected order statistics", {
  expected <- function(i, n) {
    integrand <- function(z) z * dnorm(z) * dbeta(pnorm(z), i, n + 1 - i)
    integrate(integrand, -9, 9, rel.tol = 1e-12)$value
  }
  expect_equal(rank_scores(1:30, "normal"), sapply(1:30, expected, 30), tolerance = 1e-10)
})

test_that("powers of ranks and of values follow their formulas", {
  expect_equal(rank_scores(x, power_of_rank("A", 0.5)), sqrt(r))
  expect_equal(rank_scores(x, power_of_rank("B", 3)), abs(r - 3)^3)
  expect_equal(rank_scores(x, power_of_rank("C", -0.5)), c(0, -sqrt(0.5), sqrt(0.5), 1, -1))
  expect_equal(rank_scores(x, power_of_rank("A", 2, rerank = FALSE)), x^2)
  expect_equal(rank_scores(x, power_of_rank("C", 2, rerank = FALSE)), (x - 2.5) * abs(x - 2.5))
  expect_output(print(power_of_rank("B", 2)), "power-of-rank scores B\\(2\\)")
})

test_that("ties get the average score, or the score of the midrank", {
  tied <- c(0.3, 0.1 + 0.2, 0.1, 100.3 - 100, 5)
  for (scores in list("taha", function(rank) rank^2, function(rank, n) (rank * n / 5)^2)) {
    expect_equal(rank_scores(tied, scores), c(29 / 3, 29 / 3, 1, 29 / 3, 25))
    expect_equal(rank_scores(tied, scores, "midrank"), c(9, 9, 1, 9, 25))
  }
})

test_that("names, shape, missing and infinite values are kept", {
  expect_identical(rank_scores(c(a = Inf, b = NA, c = -Inf, d = 0)), c(a = 3, b = NA, c = 1, d = 2))
  expect_identical(rank_scores(VADeaths), apply(VADeaths, 2, rank))
  expect_identical(rank_scores(ordered(c("hi", "lo"), c("lo", "hi"))), c(2, 1))
  expect_identical(rank_scores(numeric()), numeric())
})

test_that("bad scores are refused", {
  expect_refusal(rank_scores(x, "gauss"), "not \"gauss\".*power_of_rank")
  expect_refusal(rank_scores(x, function(rank) 1), "each of 5 ranks")
  expect_refusal(rank_scores(x, function(rank) log(rank - 1)), "It gave -Inf")
  expect_refusal(rank_scores(x, function(rank) stop("no")), "function failed")
  expect_refusal(rank_scores(-x, power_of_rank("A", 0.5, rerank = FALSE)), "not finite")
  expect_refusal(power_of_rank("B", 0), "above 0, not 0")
  expect_refusal(power_of_rank("D", 1), "\"A\", \"B\" or \"C\"")
  expect_refusal(power_of_rank("A"), "`s` is needed")
})
