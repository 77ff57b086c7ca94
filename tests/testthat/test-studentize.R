# Small designs with ties, with one stratum or two.
random_groups <- function(sizes, strata = 1) {
  g <- factor(rep(rep(seq_along(sizes), sizes), strata))
  s <- rep(seq_len(strata), each = sum(sizes))
  y <- round(rnorm(length(g), s, as.integer(g)), sample(0:2, 1))
  data.frame(g, s, y)[sample(length(g)), ]
}

in_samples <- function(statistic, d) function(g) statistic(d$y[g == 1], d$y[g == 2])

median_variance <- function(x) {
  n <- length(x)
  ends <- sort(x)[c(n %/% 5 + 1, n - n %/% 5)]
  x <- pmin(pmax(sort(x), ends[[1]]), ends[[2]])
  weights <- diff(pbeta(0:n / n, (n + 1) / 2, (n + 1) / 2))
  sum(weights * (x - sum(weights * x))^2)
}

test_that("two samples agree with their definitions in every arrangement", {
  set.seed(1)
  of_medians <- function(x, y) {
    (median(x) - median(y)) / sqrt(max(median_variance(x), median_variance(y)))
  }
  for (turn in 1:4) {
    d <- random_groups(sample(5:6, 2))
    check <- function(result, statistic) {
      finite <- function(x, y) replace(statistic(x, y)[[1]], is.nan(statistic(x, y)[[1]]), 0)
      expect_enumerated(result, in_samples(finite, d), d, signed = TRUE)
    }
    check(perm_location(y ~ g, d, "trimmed", studentize = TRUE), yuen_t)
    check(perm_location(y ~ g, d, "median", studentize = TRUE), of_medians)
    check(perm_wilcoxon(y ~ g, d, studentize = TRUE), brunner_munzel_t)
    expect_same_test(perm_location(y ~ g, d, studentize = TRUE), perm_location(y ~ g, d, "stud"))
    expect_same_test(
      perm_rank(y ~ g, d, studentize = TRUE), perm_wilcoxon(y ~ g, d, studentize = TRUE)
    )
  }
})

# Wald's statistic for the groups' mean ranks, from each object's influence on them.
wald_of_ranks <- function(g, d) {
  contrasts <- model.matrix(~g)[, -1, drop = FALSE]
  effect <- covariance <- 0
  for (rows in split(seq_along(g), d$s)) {
    weights <- scale(contrasts[rows, , drop = FALSE], scale = FALSE) / length(rows)
    above <- outer(d$y[rows], d$y[rows], ">") + outer(d$y[rows], d$y[rows], "==") / 2
    effect <- effect + colSums(weights * rowSums(above))
    influences <- weights * rowSums(above) + t(above) %*% weights
    for (own in split(seq_along(rows), g[rows])) {
      covariance <- covariance + length(own) * cov(influences[own, , drop = FALSE])
    }
  }
  if (rcond(covariance) < 1e-10) Inf else sum(effect * solve(covariance, effect)) / length(effect)
}

test_that("ranks of several groups, and in strata, agree with their definition", {
  set.seed(2)
  for (d in list(random_groups(c(3, 2, 3)), random_groups(c(2, 3), 2))) {
    d$y <- d$y + 3 * sin(seq_along(d$y))
    result <- perm_kruskal(y ~ g | s, d, studentize = TRUE)
    expect_enumerated(result, function(g) wald_of_ranks(g, d), d)
  }
  expect_equal(
    perm_wilcoxon(y ~ g | s, d, studentize = TRUE)$statistic[[1]]^2, result$statistic[[1]]
  )
})

test_that("means in strata have the HC2 t, even if the strata are of one make-up", {
  set.seed(3)
  d <- random_groups(c(2, 4), 2)
  hc2 <- function(g) {
    basis <- qr.Q(qr(model.matrix(~ factor(s) + g, cbind(d["s"], g))))
    left <- d$y - basis %*% crossprod(basis, d$y)
    last <- basis[, 3] * sign(sum(basis[g == 1, 3]))
    sum(last * d$y) / sqrt(sum((last * left)^2 / (1 - rowSums(basis^2))))
  }
  expect_enumerated(perm_location(y ~ g | s, d, studentize = TRUE), hc2, d, signed = TRUE)
  expect_enumerated(perm_anova(y ~ g | s, d, studentize = TRUE), function(g) hc2(g)^2, d)
})

test_that("resampling counts what the distribution of the same draws holds", {
  set.seed(4)
  d <- random_groups(c(9, 20), 2)
  d$x <- rnorm(58)
  calls <- rlang::exprs(
    perm_wilcoxon(y ~ g, d), perm_wilcoxon(y ~ g | s, d), perm_location(y ~ g | s, d),
    perm_location(y ~ g | s, d, "median"), perm_cor(y ~ x, d),
    perm_regression(y ~ g + x, d, "ols", "x", ~s), perm_regression(y ~ g + x, d, terms = "x")
  )
  withr::local_pdf(NULL)
  for (call in calls) {
    result <- eval(
      rlang::call_modify(call, studentize = TRUE, method = "resample", resamples = 2000)
    )
    if (is.data.frame(result)) result <- summary(result)[[1]]
    expect_shaded(plot(result), result)
  }
})

test_that("units count once each", {
  set.seed(5)
  d <- random_groups(c(5, 6))
  copies <- cbind(d, unit = 1:11)[rep(1:11, 1:11), ]
  for (test in c(perm_wilcoxon, perm_kruskal, perm_location, perm_anova)) {
    expect_same_test(
      test(y ~ g, copies, studentize = TRUE, units = unit), test(y ~ g, d, studentize = TRUE)
    )
  }
})

test_that("the relative effect has an interval that agrees with its test", {
  set.seed(6)
  for (turn in 1:12) {
    x <- rnorm(7, 1.5, 2)
    y <- rnorm(8)
    method <- c("exact", "resample")[[turn %% 2 + 1]]
    side <- c("two.sided", "greater", "less")[[turn %% 3 + 1]]
    test <- function(level) {
      withr::with_seed(1, perm_wilcoxon(
        x, y, studentize = TRUE, conf.int = TRUE, conf.level = level, alternative = side,
        method = method, resamples = 999
      ))
    }
    result <- test(0.95)
    expect_equal(result$estimate[[1]], mean(outer(x, y, ">")))
    holds <- function(alpha) prod(test(1 - alpha)$conf.int - 0.5) <= 1e-12
    expect_identical(c(holds(result$p.value - 1e-5), holds(result$p.value + 1e-5)), c(TRUE, FALSE))
  }
  classical <- perm_wilcoxon(x, y, studentize = TRUE, method = "asymptotic")
  expect_relative(unlist(classical[c("statistic", "parameter", "p.value")]), brunner_munzel_t(x, y))
  apart <- perm_wilcoxon(11:20, 1:10, studentize = TRUE, conf.int = TRUE)
  expect_count(apart, 2, choose(20, 10))
  expect_equal(c(apart$statistic[[1]], apart$conf.int), c(Inf, 0.025^0.1, 1))
})

test_that("a studentized median has an interval, and ignores how far out a wild value lies", {
  x <- c(4.1, 5.3, 2.2, 6.8, 5.9, 3.7)
  test <- function(wild, ...) {
    perm_location(x, c(1.2, 3.3, 2.8, 0.7, 4.4, wild), "median", studentize = TRUE, ...)
  }
  expect_same_test(test(1e15), test(50))
  ends <- c(test(50, conf.int = TRUE, conf.level = 0.8)$conf.int)
  p <- function(gap) vapply(ends + c(-gap, gap), function(mu) test(50, mu = mu)$p.value, 0)
  expect_true(all(p(-1e-6) > 0.2 & p(1e-6) <= 0.2))
})

test_that("correlations agree with their definitions in every pairing", {
  set.seed(7)
  products <- function(x, y) {
    both <- (x - mean(x)) * (y - mean(y))
    sum(both) / sqrt(sum(both^2))
  }
  jackknife <- function(x, y) {
    agreements <- sign(outer(x, x, "-")) * sign(outer(y, y, "-"))
    tau <- function(at) mean(agreements[at, at]) / (1 - 1 / length(x[at]))
    without <- vapply(-seq_along(x), tau, 0)
    tau(TRUE) / sqrt(var(without) * (length(x) - 1)^2 / length(x))
  }
  statistics <- list(
    pearson = products, spearman = function(x, y) products(rank(x), rank(y)), kendall = jackknife
  )
  x <- c(1.5, 2.5, 2.5, 4, 7, 9)
  y <- c(3, 1, 4, 4, 9, 6)
  for (measure in names(statistics)) {
    result <- perm_cor(x, y, measure, studentize = TRUE)
    expect_relative(
      c(result$statistic, result$estimate),
      c(statistics[[measure]](x, y), cor(x, y, method = measure))
    )
    expect_enumerated_pairing(result, function(x, y) abs(statistics[[measure]](x, y)), x, y)
  }
  orders <- t(replicate(30, sample(6)))
  null <- apply(orders, 1, function(order) products(x, y[order]))
  given <- perm_cor(x, y, studentize = TRUE, permutations = orders, alternative = "greater")
  expect_equal(given$count, sum(null >= products(x, y) - 1e-9 & colSums(t(orders) != 1:6) > 0))
})

test_that("a term has Wald's HC3 statistic, on residuals whose signs are changed", {
  set.seed(8)
  d <- data.frame(g = gl(3, 1, 9), z = rnorm(9), y = rnorm(9), s = gl(2, 1, 9))
  signs <- as.matrix(expand.grid(rep(list(c(1, -1)), 9)))
  for (strata in list(NULL, ~s)) {
    others <- model.matrix(update(strata %||% ~1, ~ . + z), d)
    basis <- qr.Q(qr(cbind(others, model.matrix(~g, d)[, -1])))
    wald <- function(y) {
      left <- c(y - basis %*% crossprod(basis, y)) / (1 - rowSums(basis^2))
      term <- basis[, -seq_len(ncol(others))]
      sum(crossprod(term, y) * solve(crossprod(term * left), crossprod(term, y))) / 2
    }
    residuals <- qr.resid(qr(others), d$y)
    null <- apply(signs, 1, function(signs) wald(signs * residuals))
    test <- function(...) perm_regression(y ~ z + g, d, "ols", "g", strata, studentize = TRUE, ...)
    expect_relative(unlist(test()[3:4]), c(null[[1]], mean(null >= null[[1]] - 1e-9)))
    orders <- t(replicate(40, ave(1:9, d$s, FUN = sample)))
    orders <- orders[colSums(t(orders) != 1:9) > 0, ]
    moved <- apply(orders, 1, function(order) wald(residuals[order]))
    expect_equal(test(permutations = orders)$p.value, mean(c(moved, Inf) >= null[[1]] - 1e-9))
  }
})

test_that("a studentized LAD term tests quantreg's rank scores", {
  skip_if_not_installed("quantreg")
  set.seed(9)
  x <- rnorm(11)
  y <- rnorm(11)
  for (tau in c(0.5, 0.3)) {
    fit <- quantreg::rq.fit.br(cbind(rep(1, 11)), y, tau)
    sizes <- sort(abs(fit$residuals))[-1]
    density <- (1 + (c(fit$residuals) / (2 * sizes[[6]]))^2)^-2
    term <- x - weighted.mean(x, density)
    term <- term / sqrt(sum(term^2))
    scores <- fit$dual - (1 - tau)
    left <- (scores - term * sum(term * scores)) / (1 - density / sum(density) - term^2)
    result <- perm_regression(y ~ x, tau = tau, studentize = TRUE)
    expect_relative(result$statistic, sum(term * scores)^2 / sum((term * left)^2))
  }
})

test_that("treatments in blocks have the signs of whole blocks changed", {
  set.seed(10)
  d <- replicated(7, 3, 1, 1)
  result <- perm_anova(y ~ A | s, d, studentize = TRUE)
  signs <- as.matrix(expand.grid(rep(list(c(1, -1)), 7)))
  null <- apply(signs, 1, function(signs) subject_f(signs * cell_table(d)))
  expect_count(result, as.double(sum(null <= null[[1]] + 1e-12)), 128)
  expect_equal(
    result[c("statistic", "parameter")], perm_anova(y ~ A | s, d)[c("statistic", "parameter")]
  )
  expect_equal(summary(result)$groups$mean, unname(colMeans(cell_table(d))))
  expect_equal(
    perm_regression(y ~ A, d, "ols", units = ~s, studentize = TRUE)$p.value, result$p.value
  )
})

test_that("pairs of groups pass it on, and what has no such form is refused", {
  pairs <- perm_pairwise(weight ~ group, PlantGrowth, studentize = TRUE)
  expect_relative(pairs$statistic[[1]], t.test(weight ~ group, PlantGrowth[1:20, ])$statistic)
  expect_refusal(perm_wilcoxon(1:5, 3:7, paired = TRUE, studentize = TRUE), "pairs")
  expect_refusal(perm_rank(1:5, 3:7, "savage", studentize = TRUE), "Only ranks")
  expect_refusal(perm_cor(1:5, 3:7, "footrule", studentize = TRUE), "footrule")
  expect_refusal(perm_wilcoxon(1:5, 3, studentize = TRUE), "two values")
  expect_refusal(perm_location(1:5, 3:7, studentize = NA), "TRUE")
  for (test in c(perm_wilcoxon, function(...) perm_location(..., statistic = "median"))) {
    expect_identical(untested(test(rep(1, 4), rep(1, 5), studentize = TRUE))$p.value, 1)
  }
})

test_that("the Brunner-Munzel test has the published values", {
  pain <- list(c(1, 2, 1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 1, 1), c(3, 3, 4, 3, 1, 2, 3, 1, 1, 5, 4))
  test <- function(...) perm_wilcoxon(pain[[2]], pain[[1]], studentize = TRUE, ...)
  curve <- test(method = "asymptotic")
  expect_relative(c(curve$statistic, curve$p.value), c(3.1374674823, 0.0057862087), 1e-8)
  expect_count(test(method = "exact"), 35827, 4457400)
})
