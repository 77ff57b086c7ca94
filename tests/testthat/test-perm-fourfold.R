test_that("the interval of an odds ratio has the reference values", {
  figures <- function(x, ...) {
    result <- perm_fisher(x, conf.int = TRUE, ...)
    c(result$conditional_estimate, result$conf.int)
  }
  twins <- matrix(c(2, 10, 15, 3), 2)
  expect_relative(figures(twins), c(0.04693663905, 0.003317163951, 0.3631896024))
  expect_relative(figures(rbind(c(2, 7), c(8, 2))), c(0.08585239995, 0.004673574242, 0.8957736425))
  expect_equal(figures(rbind(c(5, 0), c(1, 4))), c(Inf, 1.024797552, Inf), tolerance = 1e-9)
  peer <- fisher.test(twins, alternative = "less", conf.level = 0.9)$conf.int
  one_sided <- figures(twins, alternative = "less", conf.level = 0.9)
  expect_equal(one_sided[-1], c(peer), tolerance = 0.01)
  odds <- figures(twins)[-1]
  expect_equal(c(confint(perm_fourfold(twins))), odds)
  expect_equal(c(confint(perm_fourfold(twins, measure = "yule_q"))), (odds - 1) / (odds + 1))
  expect_equal(c(confint(perm_fourfold(twins, measure = "yule_y"))), 1 - 2 / (sqrt(odds) + 1))
  expect_refusal(perm_fisher(diag(3) + 1, conf.int = TRUE), "2 x 2")
})

test_that("a caution says when the P-value and the interval of an odds ratio disagree", {
  cases <- expand.grid(a = 0:9, c = 0:9)
  disagree <- function(a, c, ...) {
    result <- perm_fisher(rbind(c(a, 10 - a), c(c, 23 - c)) + 1, conf.int = TRUE, ...)
    expected <- (result$p.value <= 0.05) == (result$conf.int[[1]] < 1 && result$conf.int[[2]] > 1)
    expect_identical(length(result$cautions) == 1, expected)
    expected
  }
  expect_true(any(mapply(disagree, cases$a, cases$c)))
  expect_false(any(mapply(disagree, cases$a, cases$c, MoreArgs = list(control = doubled()))))
})

# The effects of the populations that a plain enumeration of assignments does not reject.
accepted_effects <- function(x, ratio, alpha, side = "two.sided", mid_p = FALSE) {
  treated <- rep(c(TRUE, TRUE, FALSE, FALSE), t(x))
  seen <- rep(c(1, 0, 1, 0), t(x))
  arms <- apply(utils::combn(length(seen), sum(treated)), 2, tabulate, length(seen)) == 1
  effect <- function(unseen) {
    other <- as.double(sequence(t(x)) <= rep(unseen, t(x)))
    first <- ifelse(treated, seen, other)
    second <- ifelse(treated, other, seen)
    weights <- if (ratio) c(mean(second), mean(first)) else c(1, 1)
    centred <- function(arm) {
      weights[[1]] * (mean(first[arm]) - mean(first)) -
        weights[[2]] * (mean(second[!arm]) - mean(second))
    }
    size <- switch(side, two.sided = abs, greater = identity, less = `-`)
    gaps <- size(apply(arms, 2, centred)) - size(centred(treated))
    p <- mean(gaps > -1e-9) - mid_p * mean(abs(gaps) < 1e-9) / 2
    if (p <= alpha + 1e-12) NA else if (ratio) sum(first) / sum(second) else mean(first - second)
  }
  stats::na.omit(apply(expand.grid(lapply(t(x), seq, from = 0)), 1, effect))
}

test_that("randomization intervals span the populations that enumeration accepts", {
  tables <- list(
    rbind(c(3, 1), c(1, 4)), rbind(c(0, 3), c(4, 2)),
    rbind(c(2, 4), c(0, 3)), rbind(c(5, 0), c(2, 2))
  )
  for (x in tables) {
    for (measure in c("difference", "risk_ratio")) {
      ends <- function(...) {
        c(perm_fourfold(x, NULL, measure, conf.int = TRUE, conf.level = 0.8, ...)$conf.int)
      }
      plain <- function(...) range(accepted_effects(x, measure == "risk_ratio", ...))
      expect_equal(ends(), plain(0.2))
      expect_equal(ends(control = perm_control(mid_p = TRUE)), plain(0.2, mid_p = TRUE))
      expect_equal(ends(alternative = "less")[[2]], plain(0.2, "less")[[2]])
      expect_equal(ends(control = doubled())[[1]], plain(0.1, "greater")[[1]])
    }
  }
})

test_that("the risk difference covers at risks of 5% and 1%, with 30 an arm", {
  cases <- expand.grid(first = 0:8, second = 0:4)
  ends <- mapply(cases$first, cases$second, FUN = function(first, second) {
    x <- cbind(c(first, second), 30 - c(first, second))
    suppressWarnings(confint(perm_fourfold(x, measure = "difference")), "pitman_warning_untested")
  })
  chances <- dbinom(cases$first, 30, 0.05) * dbinom(cases$second, 30, 0.01)
  expect_gt(sum(chances[ends[1, ] <= 0.04 & ends[2, ] >= 0.04]), 0.95)
})

test_that("a table with no events is not taken for one with nothing else", {
  ends <- function(x) c(untested(perm_fourfold(x, measure = "diff", conf.int = TRUE))$conf.int)
  none <- cbind(0, c(3, 7))
  expect_equal(ends(none), range(accepted_effects(none, FALSE, 0.05)))
  expect_equal(ends(none[, 2:1]), -rev(ends(none)))
  expect_false(isTRUE(all.equal(ends(none), ends(none[, 2:1]))))
})

test_that("large trials get the score interval, and say so", {
  score <- function(x, measure, ...) perm_fourfold(x, measure = measure, conf.int = TRUE, ...)
  for (x in list(rbind(c(56, 14), c(48, 32)), rbind(c(5, 51), c(0, 29)), rbind(c(9, 0), c(7, 1)))) {
    n <- rowSums(x)
    z <- function(shift) {
      fit <- function(p) sum(dbinom(x[, 1], n, p + c(shift, 0), log = TRUE))
      range <- c(max(0, -shift), min(1, 1 - shift))
      p <- optimize(fit, range, maximum = TRUE, tol = 1e-10)$maximum + c(shift, 0)
      (-diff(x[, 1] / n) - shift) / sqrt(sum(p * (1 - p) / n) * sum(n) / (sum(n) - 1))
    }
    ends <- score(x, "difference", method = "asymptotic")$conf.int
    expect_equal(sapply(ends, z), qnorm(c(0.975, 0.025)), tolerance = 1e-5)
  }
  x <- rbind(c(300, 4700), c(200, 4800))
  ratio <- score(x, "risk_ratio")
  expect_equal(ratio$estimate[[1]], 1.5)
  wald <- 1.5 * exp(c(-1, 1) * qnorm(0.975) * sqrt(1 / 300 + 1 / 200 - 2 / 5000))
  expect_equal(c(ratio$conf.int), wald, tolerance = 1e-3)
  expect_match(format(ratio), "95% large-sample CI")
  expect_no_match(format(score(x / 100, "risk_ratio")), "large-sample")
  expect_refusal(score(x, "difference", method = "exact"), "interval", "pitman_error_limit")
})
