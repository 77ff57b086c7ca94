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
  expect_refusal(perm_mcnemar(1:3, 1:3), "two outcomes, not 3")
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
