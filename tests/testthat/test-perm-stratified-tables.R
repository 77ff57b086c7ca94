test_that("common odds ratios and Zelen's test have the reference values", {
  figures <- function(x) {
    result <- perm_fisher(x, conf.int = TRUE)
    c(result$conditional_estimate, result$conf.int, result$p.value, result$homogeneity$p.value)
  }
  # R finds its own roots only to within 1%.
  expect_relative(figures(rabbits)[1:3], c(10.361, 1.0774, 529.84), 0.01)
  expect_relative(figures(rabbits)[4:5], c(0.03994490358, 2 / 27))
  expect_relative(figures(UCBAdmissions)[1:3], c(0.90508, 0.76971, 1.0634), 1e-3)
  expect_relative(figures(UCBAdmissions)[[4]], 0.2277625268)
  zelen <- array(c(5, 1, 2, 6, 2, 5, 6, 3, 4, 4, 3, 3), c(2, 2, 3))
  expect_relative(figures(zelen)[[5]], 0.0589551172)
  expect_output(print(perm_fisher(zelen)), "Zelen's test of equal odds ratios: P = 0.059 \\(exact")
  expect_null(perm_fisher(zelen, homogeneity = FALSE)$homogeneity)
})

test_that("random tables agree with mantelhaen.test() and with their own tests at the ends", {
  withr::local_seed(1)
  for (case in 1:24) {
    x <- array(1 + rpois(16, sample(c(1, 4, 30), 1) * runif(4)), c(2, 2, 4))
    for (side in c("two.sided", "less", "greater")) {
      peer <- mantelhaen.test(x, exact = TRUE, alternative = side)
      expect_relative(perm_fisher(x, alternative = side, homogeneity = FALSE)$p.value, peer$p.value)
    }
    for (correct in c(FALSE, TRUE)) {
      peer <- mantelhaen.test(x, correct = correct)
      found <- perm_chisq(x, correct = correct, method = "asymptotic")
      if (found$statistic > 0) expect_peer(found, peer)
    }
    mid_p <- case %% 2 == 0
    result <- perm_fisher(x, conf.int = TRUE, control = perm_control(mid_p = mid_p))
    expect_equal(result$estimate[[1]], peer$estimate[[1]])
    sum <- sum(x[1, 1, ]) + 1
    beyond <- function(ratio, sign) {
      chances <- first_cell_chances(x, ratio)
      sum(chances[sign * (seq_along(chances) - sum) > 0]) + chances[[sum]] / (1 + mid_p)
    }
    near <- c(1 - 1e-7, 1 + 1e-7)
    expect_identical(sapply(result$conf.int[[1]] * near, beyond, 1) > 0.025, c(FALSE, TRUE))
    expect_identical(sapply(result$conf.int[[2]] * near, beyond, -1) > 0.025, c(TRUE, FALSE))
    chances <- first_cell_chances(x, result$conditional_estimate)
    expect_equal(sum(chances * seq_along(chances)), sum)
    chances <- first_cell_chances(x)
    rarer <- sum(chances[chances < chances[[sum]] * (1 + 1e-9)])
    tied <- sum(chances[abs(chances / chances[[sum]] - 1) < 1e-9])
    expect_relative(result$p.value, rarer - mid_p * tied / 2)
  }
})

test_that("Zelen's test counts what enumeration does", {
  withr::local_seed(2)
  for (case in 1:10) {
    x <- array(1 + rpois(12, 2), c(2, 2, 3))
    firsts <- expand.grid(lapply(1:3, function(k) 0:sum(x[1, , k])))
    firsts <- rbind(x[1, 1, ], firsts[rowSums(firsts) == sum(x[1, 1, ]), ])
    chances <- apply(firsts, 1, function(first) {
      prod(dhyper(first, colSums(x[, 1, ]), colSums(x[, 2, ]), colSums(x[1, , ])))
    })
    chances <- chances / sum(chances[-1])
    result <- perm_fisher(x)$homogeneity
    expect_relative(result$statistic, chances[[1]])
    expect_relative(result$p.value, sum(chances[-1][chances[-1] <= chances[[1]] * (1 + 1e-9)]))
  }
})

test_that("general association has the published value, and the count of enumeration", {
  jobs <- coin_data("jobsatisfaction")
  general <- perm_chisq(jobs, method = "asymptotic")
  expect_printed(with(general, c(statistic, parameter, p.value)), c("10.2001", "9", "0.3345"))
  expect_identical(perm_fisher(jobs, resamples = 9)$statistic, general$statistic)
  d <- as.data.frame(jobs)
  d <- d[rep(seq_len(nrow(d)), d$Freq), 1:3]
  means <- perm_kruskal(
    c(1, 3, 4, 5)[Job.Satisfaction] ~ Income | Gender, d,
    scores = power_of_rank("A", 1, rerank = FALSE), method = "asymptotic"
  )
  expect_printed(c(means$statistic, means$parameter, means$p.value), c("9.0342", "3", "0.02884"))
  withr::local_seed(3)
  for (case in 1:4) {
    d <- data.frame(g = gl(3, 1, 10), s = gl(2, 5), y = c(1:3, sample(3, 7, TRUE)))
    statistic <- function(g) mantelhaen.test(table(g, d$y, d$s))$statistic[[1]]
    expect_enumerated(perm_chisq(~ g + y | s, d), statistic, d)
  }
})

test_that("strata can be given in every way, and empty margins add nothing", {
  cells <- as.data.frame(as.table(rabbits))
  d <- rlang::set_names(cells[rep(1:20, cells$Freq), 1:3], c("a", "b", "s"))
  padded <- array(c(rabbits, 0, 0, 0, 0, 1, 0, 0, 0, 0, 3, 0, 4), c(2, 2, 8))
  for (test in list(perm_fisher, perm_chisq, perm_ordinal, perm_trend)) {
    expected <- test(rabbits)$p.value
    forms <- list(
      test(~ a + b | s, d), test(a ~ b | s, d), test(~ a + b, d, strata = s), test(~ a + b + s, d),
      test(d$a, d$b, strata = d$s), test(cells), test(Freq ~ Var1 + Var2 | Var3, cells),
      test(Var1 ~ Var2 | Var3, as.table(rabbits)), test(~ a + b | s, rbind(d, list("A", "A", NA)))
    )
    expect_relative(vapply(forms, `[[`, 0, "p.value"), rep(expected, 9))
    expect_refusal(test(rabbits, strata = 1:5), "third dimension")
    expect_relative(test(padded)$p.value, expected)
    untested(test(~ a + b | a, d), "No stratum has two rows|holds only one group")
  }
  expect_equal(confint(perm_fisher(padded)), confint(perm_fisher(rabbits)))
  expect_equal(perm_fisher(padded)$homogeneity$p.value, 2 / 27)
  expect_refusal(perm_gk_tau(rabbits), "two variables, not 3")
})

test_that("ordinal association pairs objects only within their stratum", {
  withr::local_seed(4)
  d <- small_trial()
  products <- function(g) {
    outer(d$s, d$s, "==") * sign(outer(c(unclass(g)), c(unclass(g)), "-") * outer(d$y, d$y, "-"))
  }
  null <- enumerate(function(g) sum(products(g)) / 2, d$g, d$s)
  result <- perm_ordinal(y ~ g | s, d, "gamma")
  expect_equal(result$p.value, mean(abs(null$null) >= abs(null$observed)))
  expect_equal(result$z, null$observed / sqrt(mean(null$null^2)))
  expect_equal(result$estimate[[1]], sum(products(d$g)) / sum(abs(products(d$g))))
})

test_that("a thousand strata keep the digits of a P-value that underflows", {
  pairs <- array(c(rep(c(1, 0, 0, 1), 1400), rep(c(0, 1, 1, 0), 30)), c(2, 2, 1430))
  result <- perm_fisher(pairs, conf.int = TRUE, homogeneity = FALSE)
  expect_relative(result$log_p, log(sum(choose(1430, 0:30))) - 1429 * log(2))
  shares <- binom.test(1400, 1430)$conf.int
  expect_relative(c(result$conf.int), c(shares / (1 - shares)))
})
