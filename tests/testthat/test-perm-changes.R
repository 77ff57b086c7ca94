test_that("McNemar's test gives the published figures and those of base R", {
  case <- published_case("11.3.1a")
  counts <- case$data
  result <- perm_mcnemar(counts)
  expect_published(case, Q = result$statistic, p_value = result$p.value)
  expect_count(result, 20, 512)
  expect_peer(perm_mcnemar(counts, method = "asymptotic"), mcnemar.test(counts, correct = FALSE))
  expect_relative(perm_mcnemar(counts, alternative = "less")$p.value, pbinom(1, 9, 0.5))
  large <- rbind(c(1, 5e6), c(5004000, 1))
  expect_relative(perm_mcnemar(large)$p.value, 2 * pbinom(5e6, 10004000, 0.5))
  expect_identical(untested(perm_mcnemar(diag(2)))$p.value, 1)
})

test_that("McNemar's test reads vectors and long data", {
  before <- c("no", "no", "no", "no", "yes", "yes", "no")
  after <- c("yes", "yes", "yes", "no", "no", "yes", "yes")
  expected <- perm_mcnemar(table(before, after))
  long <- data.frame(answer = c(before, after), time = gl(2, 7), who = 1:7)
  expect_same_test(perm_mcnemar(before, after), expected)
  expect_same_test(perm_mcnemar(before == "yes", after == "yes"), expected)
  expect_same_test(perm_mcnemar(answer ~ time | who, long), expected)
  expect_same_test(
    perm_mcnemar(answer ~ time | who, long, subset = who > 1), perm_mcnemar(before[-1], after[-1])
  )
  expect_refusal(perm_cochran(cbind(1:3, 1:3)), "two outcomes, not 3")
})

test_that("Cochran's Q gives the published figures, from any form of data", {
  case <- published_case("11.4.1a")
  result <- perm_cochran(y ~ treatment | block, case$data)
  asymptotic <- perm_cochran(y ~ treatment | block, case$data, method = "asymptotic")
  expect_published(
    case,
    Q = result$statistic, df = result$parameter, p_value = result$p.value,
    p_chisq = asymptotic$p.value
  )
  wide <- unclass(xtabs(y ~ block + treatment, case$data))
  expect_same_test(perm_cochran(wide), result)
  expect_same_test(perm_cochran(wide == 1), result)
  expect_same_test(perm_cochran(as.data.frame(ifelse(wide == 1, "yes", "no"))), result)
  expect_relative(perm_cochran(wide[, 1:2])$p.value, perm_mcnemar(wide[, 1], wide[, 2])$p.value)
  expect_refusal(perm_cochran(matrix(1:6, 3)), "two outcomes")
})

test_that("Bowker's and Stuart and Maxwell's tests have the reference values", {
  figures <- function(x, statistic) {
    result <- perm_mcnemar(x, statistic = statistic, method = "asymptotic")
    c(result$statistic, result$p.value)
  }
  oestrogen <- matrix(c(6, 9, 9, 12, 2, 4, 2, 1, 3, 2, 3, 2, 1, 1, 1, 1), 4)
  margins <- perm_mcnemar(oestrogen, statistic = "stuart_maxwell")
  expect_relative(c(margins$statistic, margins$p.value), c(16.95846828, 0.000311368256), 1e-8)
  expect_relative(figures(oestrogen, "bowker"), c(17.0955711, 0.008938350049), 1e-8)
  expect_relative(perm_mcnemar(oestrogen)$p.value, 0.002957167699)
  doses <- c(0, 0.2, 0.5125, 0.7)
  pairs <- lapply(list(row(oestrogen), col(oestrogen)), function(at) doses[rep(at, oestrogen)])
  scored <- perm_paired(pairs[[1]], pairs[[2]])
  z <- sqrt(59 / (1 + 58 / scored$statistic^2))
  expect_printed(c(z, 2 * pnorm(-z), scored$p.value), c("3.735", "0.0002", "0.0001"))
  vision <- coin_data("vision")
  expect_relative(figures(vision, "stuart_maxwell"), c(11.95656962, 0.007533425), 1e-7)
  expect_relative(figures(vision, "bowker"), c(19.10655022, 0.00398741984), 1e-8)
})

test_that("changes among several outcomes are read from pairs, long data or a table", {
  before <- c("a", "a", "a", "b", "b", "c", "a", "b", "c", "a")
  after <- c("b", "c", "c", "c", "b", "a", "b", "c", "c", "d")
  long <- data.frame(y = c(before, after), time = gl(2, 10), id = 1:10)
  for (statistic in c("bowker", "stuart_maxwell")) {
    expected <- perm_mcnemar(before, after, statistic = statistic)
    expect_identical(expected$arrangements, 2^8)
    expect_same_test(perm_mcnemar(y ~ time | id, long[20:1, ], statistic = statistic), expected)
    expect_same_test(perm_mcnemar(table(before, after), statistic = statistic), expected)
    untested(perm_mcnemar(before, before, statistic = statistic), "No pair differs")
  }
  expect_refusal(perm_mcnemar(before, after, alternative = "less"), "no direction")
  expect_refusal(perm_mcnemar(c(1.5, 2, 3), c(2, 3, 4.1)), "perm_paired")
  expect_refusal(perm_mcnemar(c("yes", "no"), c("pos", "neg")), "same labels")
})
