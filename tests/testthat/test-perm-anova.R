test_that("the large-sample tests are those of base R", {
  asymptotic <- function(test, ...) test(..., method = "asymptotic")
  expect_peer(
    asymptotic(perm_anova, weight ~ feed, chickwts),
    oneway.test(weight ~ feed, chickwts, var.equal = TRUE)
  )
  expect_peer(
    asymptotic(perm_anova, weight ~ feed, chickwts, statistic = "welch"),
    oneway.test(weight ~ feed, chickwts)
  )
  expect_peer(
    asymptotic(perm_kruskal, Ozone ~ Month, airquality), kruskal.test(Ozone ~ Month, airquality)
  )
  tied <- round(USPersonalExpenditure / 10)
  expect_peer(asymptotic(perm_friedman, tied), friedman.test(tied))
  for (rows in list(1:54, c(1:5, 10:54), c(1:12, 37:54))) {
    peer <- anova(lm(breaks ~ wool + tension, warpbreaks, subset = rows))["tension", ]
    result <- asymptotic(perm_anova, breaks ~ tension | wool, warpbreaks[rows, ])
    expect_peer(result, list(statistic = peer$`F value`, p.value = peer$`Pr(>F)`))
  }
})

test_that("a variance component's F test is exact", {
  expect_count(perm_anova(c(1, 3, 5, 3, 5, 7, 4, 6, 8), gl(3, 3)), 462, 1680)
  expect_count(perm_anova(list(c(1, 5, 9), c(2, 6, 8), c(3, 4, 10))), 1668, 1680)
})

test_that("Welch's F and groups of one follow their definitions", {
  y <- c(2.5, 1.1, 7.2, 3.3, 0.4, 9.9, 5.6, 4.1)
  check <- function(group, statistic) {
    all <- enumerate(function(g) {
      if (statistic == "F") anova(lm(y ~ factor(g)))$F[[1]] else oneway.test(y ~ g)$statistic
    }, group)
    expect_equal(
      perm_anova(y, group, statistic = statistic)$count, sum(all$null >= all$observed - 1e-9)
    )
  }
  check(rep(1:3, c(2, 3, 3)), "welch")
  check(rep(1:3, c(1, 1, 6)), "F")
})

test_that("no variation gives P = 1, and no variation within groups an infinite F", {
  for (test in list(perm_anova, perm_kruskal)) {
    for (method in c("exact", "asymptotic")) {
      expect_identical(untested(test(rep(3, 6), gl(3, 2), method = method))$p.value, 1)
    }
  }
  expect_identical(untested(perm_friedman(matrix(1:3, 3, 3)))$estimate, c("Kendall's W" = NA_real_))
  for (statistic in c("F", "welch")) {
    result <- perm_anova(rep(c(1, 2, 4), each = 2), gl(3, 2), statistic = statistic)
    expect_identical(c(result$statistic, result$count), c(F = Inf, 6))
  }
})

test_that("the book's one-way analyses are reproduced", {
  case <- published_case("3.7.1a")
  result <- perm_anova(y ~ group, case$data)
  expect_published(
    case, F = result$statistic, df2 = result$parameter[["df2"]], count = result$count,
    delta = result$delta,
    F_p_value = perm_anova(y ~ group, case$data, method = "asymptotic")$p.value
  )
  case <- published_case("3.7.1b")
  result <- perm_anova(y ~ group, case$data, statistic = "welch", method = "asymptotic")
  expect_published(
    case, F = result$statistic, df2 = result$parameter[["df2"]], F_p_value = result$p.value
  )
  case <- published_case("5.6.1")
  result <- perm_kruskal(y ~ group, case$data)
  expect_published(
    case, H = result$statistic, count = result$count, agreement = result$agreement,
    p_asymptotic = perm_kruskal(y ~ group, case$data, method = "asymptotic")$p.value
  )
})

test_that("the book's block analyses are reproduced", {
  for (id in c("9.3.1", "9.4.1c", "10.5.5b")) {
    case <- published_case(id)
    test <- function(...) perm_anova(rowSums(case$y), case$data$treatment, case$data$block, ...)
    result <- test(method = "asymptotic")
    expect_published(
      case, F = result$statistic, df2 = result$parameter[["df2"]], p_F = result$p.value,
      delta = result$delta
    )
  }
  case <- published_case("9.3.1")
  test <- function(...) perm_anova(y ~ treatment | block, case$data, ...)
  expect_published(case, count = test()$count, p_pearson3 = test(method = "pearson3")$p.value)
  case <- published_case("10.6.1")
  test <- function(...) perm_friedman(y ~ treatment | block, case$data, ...)
  result <- test()
  expect_published(
    case, friedman_chi2 = result$statistic, kendall_W = result$estimate, count = result$count,
    mean_rho = result$agreement, p_chi2 = test(method = "asymptotic")$p.value
  )
})

test_that("a missing value drops a block whole, but only a row among replicates", {
  gapped <- transform(warpbreaks, breaks = replace(breaks, 1, NA))
  expect_identical(perm_anova(breaks ~ tension | wool, gapped, method = "asymptotic")$n_missing, 1L)
  expect_same_test(perm_anova(replace(VADeaths, 1, NA)), perm_anova(VADeaths[-1, ]))
})

test_that("incomplete blocks are kept if asked for, or if too few are complete", {
  # Seven treatments in seven blocks of three, each two of them meeting once.
  d <- data.frame(s = rep(1:7, each = 3), g = factor(c(outer(c(0, 1, 3), 0:6, `+`)) %% 7))
  d$y <- round(3 * sin(seq_len(21)^2)) + as.integer(d$g)
  ranks <- ave(d$y, d$s, FUN = rank)
  durbin <- 6 * sum((tapply(ranks, d$g, sum) - 6)^2) / sum((ranks - 2)^2)
  result <- perm_friedman(y ~ g | s, d, method = "asymptotic")
  expect_identical(result$method, "Durbin's test")
  expect_peer(result, list(statistic = durbin, p.value = pchisq(durbin, 6, lower.tail = FALSE)))
  expect_relative(
    perm_anova(y ~ g | s, d, method = "asymptotic")$p.value, last_f(y ~ factor(s) + g, d)
  )

  d <- data.frame(s = gl(4, 3), g = gl(3, 1, 12), y = c(3, 5, 9, 2, NA, 7, 4, 6, 5, NA, 1, 8))
  expect_identical(sum(perm_anova(y ~ g | s, d)$n), 6L)
  kept <- na.omit(d)
  f <- function(y) function(g) anova(lm(y ~ kept$s + g))$`F value`[[2]]
  expect_enumerated(perm_anova(y ~ g | s, d, incomplete = "keep"), f(kept$y), kept)
  fit <- function(g) -deviance(lm(ave(y, s, FUN = rank) ~ s + factor(g), kept[-2]))
  all <- enumerate(fit, kept$g, kept$s)
  wide <- perm_friedman(matrix(d$y, 4, byrow = TRUE), incomplete = "keep")
  expect_equal(c(wide$p.value, wide$n_missing), c(mean(all$null >= all$observed - 1e-9), 2))
})
