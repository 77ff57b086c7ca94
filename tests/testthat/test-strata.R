# Strata that hold the groups in different proportions. The difference is 7 in each of these.
reversing <- data.frame(
  s = rep(1:2, each = 9), g = rep(c("a", "b", "a", "b"), c(6, 3, 3, 6)),
  y = c(13:18, 8:10, 53:55, 44:49)
)

# Small enough to enumerate, with ties, and with one stratum that lacks a group.
uneven <- function(groups) {
  sizes <- if (groups == 2) c(3, 1, 2, 3, 0, 2) else c(2, 1, 1, 1, 2, 2, 0, 0, 1)
  cells <- expand.grid(g = seq_len(groups), s = 1:3)[rep(seq_along(sizes), sizes), ]
  noise <- function() round(rnorm(nrow(cells)) * cells$g, 1)
  data.frame(lapply(cells, factor), y = noise() + 5 * cells$s, z = noise() - cells$s)
}

# Wald's statistic for the groups with the HC2 covariance, over its degrees of freedom.
hc2 <- function(g, data) {
  fit <- lm(y ~ s + g, replace(data, "g", list(g)))
  x <- model.matrix(fit)
  tested <- attr(x, "assign") == 2
  influence <- (x %*% solve(crossprod(x)))[, tested, drop = FALSE]
  free <- 1 - hatvalues(fit)
  covariance <- crossprod(influence * ifelse(free > 1e-9, residuals(fit) / sqrt(abs(free)), 0))
  effects <- coef(fit)[tested]
  c(F = sum(effects * solve(covariance, effects)) / sum(tested), sign = -sign(effects[[1]]))
}

# The average over the strata of `difference(x, y)`, with weights mn / (m + n).
weighted <- function(difference, g, data) {
  one <- function(at) {
    samples <- split(data$y[at], g[at])
    weight <- prod(lengths(samples)) / length(at)
    c(if (weight > 0) difference(samples[[1]], samples[[2]]) else 0, weight)
  }
  parts <- vapply(split(seq_along(g), data$s), one, numeric(2))
  weighted.mean(parts[1, ], parts[2, ])
}

test_that("an effect that every stratum shows is not reversed", {
  for (statistic in c("mean", "studentized", "median", "trimmed")) {
    result <- perm_location(y ~ g | s, reversing, statistic, conf.int = TRUE)
    expect_equal(result$estimate[[1]], 7)
    expect_gt(result$statistic, 0)
    expect_lt(result$p.value, 0.005)
    expect_true(result$conf.int[[1]] > 0 && result$conf.int[[1]] < 7 && result$conf.int[[2]] > 7)
  }
  reversing$z <- sin(1:18)
  for (result in list(
    perm_anova(y ~ g | s, reversing, statistic = "welch"), perm_kruskal(y ~ g | s, reversing),
    perm_wilcoxon(y ~ g | s, reversing),
    perm_hotelling(cbind(y, z) ~ g | s, reversing), perm_manova(cbind(y, z) ~ g | s, reversing)
  )) {
    expect_lt(result$p.value, 0.005)
  }
  # The gap is as wide as this whenever either stratum is parted wholly.
  expect_count(perm_ks(y ~ g | s, reversing, alternative = "greater"), 2 * 84 - 1, 84^2)
  # The mean ranks differ by 4.5 in each stratum.
  expect_equal(perm_rank_biserial(y ~ g | s, reversing)$estimate[[1]], 2 * 4.5 / 18)
  expect_equal(reproducibility(y ~ g | s, reversing, replications = 1)$delta, 7)
  expect_refusal(power_conditional(y ~ g | s, reversing, 1, statistic = "median"), "proportions")
})

test_that("a statistic that must pool such strata says so", {
  for (call in rlang::exprs(
    perm_mrpp(y ~ g | s, d), perm_mrpp(dist(y) ~ g | s, d), perm_scale(y ~ g | s, d, "deviance")
  )) {
    expect_warning(run_on(call, reversing), "pools", class = "pitman_warning_strata")
    expect_silent(run_on(call, transform(reversing, y = y - ave(y, s))))
  }
})

test_that("tests of two samples within strata follow their definitions", {
  withr::local_seed(1)
  for (data in replicate(3, uneven(2), simplify = FALSE)) {
    test <- function(...) perm_location(y ~ g | s, data, ...)
    t_value <- function(g) -coef(summary(lm(data$y ~ data$s + g)))["g2", "t value"]
    expect_enumerated(test(), t_value, data, TRUE)
    expect_equal(test()$parameter, c(df = 7))
    robust_t <- function(g) prod(hc2(g, data)^c(0.5, 1))
    expect_enumerated(test("studentized"), robust_t, data, TRUE)
    for (trim in c(0.2, 0.5)) {
      difference <- function(x, y) mean(x, trim = trim) - mean(y, trim = trim)
      averaged <- function(g) weighted(difference, g, data)
      expect_enumerated(test("trimmed", trim = trim), averaged, data, TRUE)
    }
    gap <- function(g) {
      at_value <- function(value) weighted(function(x, y) ecdf(x)(value) - ecdf(y)(value), g, data)
      max(abs(vapply(data$y, at_value, 0)))
    }
    expect_enumerated(perm_ks(y ~ g | s, data), gap, data)
    lawley <- function(g) {
      anova(lm(cbind(y, z) ~ s + g, replace(data, "g", list(g))), test = "Hotelling")["g", 2] * 7
    }
    expect_enumerated(perm_hotelling(cbind(y, z) ~ g | s, data), lawley, data)
  }
})

test_that("tests of several groups within strata follow their definitions", {
  withr::local_seed(2)
  data <- uneven(3)
  expect_enumerated(
    perm_anova(y ~ g | s, data, statistic = "welch"), function(g) hc2(g, data)[["F"]], data
  )
  pillai <- function(g) anova(lm(cbind(y, z) ~ s + g, replace(data, "g", list(g))))["g", ]
  result <- perm_manova(cbind(y, z) ~ g | s, data)
  expect_enumerated(result, function(g) pillai(g)$Pillai, data)
  expect_equal(unname(c(result$F, result$parameter)), unname(unlist(pillai(data$g)[3:5])))
  h_value <- function(g) {
    squares <- suppressWarnings(anova(lm(rank(data$y) ~ data$s + g)))$`Sum Sq`
    7 * squares[[2]] / sum(squares[2:3])
  }
  expect_enumerated(perm_kruskal(y ~ g | s, data), h_value, data)
})

test_that("draws within strata agree with the exact count, in any row order and unit", {
  withr::local_seed(3)
  data <- uneven(2)
  for (statistic in c("median", "studentized")) {
    test <- function(data, ...) withr::with_seed(1, perm_location(y ~ g | s, data, statistic, ...))
    drawn <- test(data, method = "resample")
    expect_within_error(drawn, test(data)$p.value)
    expect_identical(test(data[11:1, ], method = "resample")$count, drawn$count)
    expect_identical(test(transform(data, y = 1000 + y / 3))$count, test(data)$count)
    withr::with_pdf(NULL, expect_shaded(plot(drawn), drawn))
  }
})

test_that("a doubled interval for medians holds only shifts that its test accepts", {
  withr::local_seed(4)
  for (sizes in rep(list(c(4, 2, 2, 4), c(3, 3, 3, 3), c(2, 4, 2, 4)), 8)) {
    data <- data.frame(s = gl(2, 6), g = rep(c(1, 2, 1, 2), sizes))
    data$y <- round(rexp(12) * 10 + 30 * (data$s == 2))
    test <- function(...) perm_location(y ~ g | s, data, "median", ..., control = doubled())
    ends <- test(conf.int = TRUE, conf.level = 0.7)$conf.int
    shifts <- c(ends + c(-1e-4, 1e-4), seq(ends[[1]] + 1e-4, ends[[2]] - 1e-4, length.out = 5))
    accepted <- vapply(shifts, function(mu) test(mu = mu)$p.value > 0.3, NA)
    expect_identical(accepted, rep(c(FALSE, TRUE), c(2, 5)))
  }
})
