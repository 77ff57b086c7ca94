test_that("P is that of a plain loop over the given rows", {
  orders <- withr::with_seed(1, rbind(shifts(26), t(replicate(150, sample(26)))))
  y <- plots$y
  z <- plots$z
  first <- plots$g == "a"
  same <- function(result, statistic) {
    expect_equal(result$p.value, over_orders(orders, statistic))
  }
  gap <- function(values, centre = mean) {
    function(i) abs(centre(values[i][first]) - centre(values[i][!first]))
  }
  given <- function(test, formula, ...) test(formula, data = plots, permutations = orders, ...)
  same(given(perm_location, y ~ g), gap(y))
  same(given(perm_location, y ~ g, statistic = "median"), gap(y, median))
  same(given(perm_location, y ~ g, statistic = "studentized"), function(i) {
    abs(t.test(y[i] ~ first)$statistic)
  })
  same(given(perm_wilcoxon, y ~ g), gap(rank(y)))
  same(given(perm_scale, y ~ g, statistic = "mood"), gap(rank_scores(y, "mood")))
  same(given(perm_ks, y ~ g), function(i) max(abs(ecdf(y[i][first])(y) - ecdf(y[i][!first])(y))))
  f <- function(fit) anova(fit)$F[[length(attr(terms(fit), "term.labels"))]]
  same(given(perm_anova, y ~ h), function(i) f(lm(y[i] ~ plots$h)))
  same(given(perm_kruskal, y ~ h), function(i) kruskal.test(y[i], plots$h)$statistic)
  same(given(perm_manova, cbind(y, z) ~ h), function(i) {
    summary(manova(cbind(y, z)[i, ] ~ plots$h))$stats[1, 2]
  })
  delta <- function(i) {
    within <- function(rows) length(rows) * mean(dist(cbind(y, z)[i[rows], ]))
    sum(vapply(split(1:26, plots$h), within, 0)) / 26
  }
  mrpp <- given(perm_mrpp, cbind(y, z) ~ h)
  same(mrpp, function(i) -delta(i))
  expect_equal(mrpp$mean_delta, mean(apply(rbind(1:26, orders), 1, delta)))
  same(perm_mrpp(dist(cbind(y, z)), plots$h, permutations = orders), function(i) -delta(i))
  for (measure in c("pearson", "spearman", "kendall")) {
    correlation <- function(i) abs(cor(y[i], z, method = measure))
    same(given(perm_cor, y ~ z, measure = measure), correlation)
    same(perm_cor(z, y, measure, permutations = orders), correlation)
  }
  same(given(perm_ordinal, y ~ z), function(i) abs(cor(y[i], z, method = "kendall")))
  same(given(perm_chisq, g ~ h), function(i) {
    suppressWarnings(chisq.test(plots$g[i], plots$h)$statistic)
  })
  same(given(perm_fisher, g ~ h), function(i) sum(lfactorial(table(plots$g[i], plots$h))))
  for (predictor in c("column", "row")) {
    same(given(perm_gk_tau, g ~ h, predictor = predictor), function(i) {
      perm_gk_tau(plots$g[i], plots$h, predictor, method = "asymptotic")$estimate
    })
  }
  same(perm_kappa(z > 0, y > 0, permutations = orders), function(i) mean((z > 0) == (y[i] > 0)))
  same(perm_agreement(y, z, permutations = orders), function(i) -mean(abs(y[i] - z)))
  reduced <- lm(y ~ z)
  same(given(perm_regression, y ~ z + h, fit = "ols", terms = "h"), function(i) {
    f(lm(residuals(reduced)[i] ~ z + plots$h))
  })
  same(given(perm_regression, y ~ z, fit = "ols", permute = "term"), function(i) abs(cor(y[i], z)))
  same(given(perm_varcomp, y ~ 1, cluster = "plot"), function(i) f(lm(y[i] ~ plots$plot)))
  trend <- function(y, g) sum(y * seq_along(y) * (g == "a"))
  same(
    given(perm_test, y ~ g, statistic = trend, alternative = "greater"),
    function(i) trend(y[i], plots$g)
  )
})

test_that("the identity counts once, and no random number is used", {
  orders <- shifts(26)
  withr::local_seed(1)
  seed <- .Random.seed
  result <- perm_location(y ~ g, plots, permutations = rbind(1:26, orders, 1:26), conf.int = TRUE)
  expect_identical(.Random.seed, seed)
  expect_equal(result$p.value, perm_location(y ~ g, plots, permutations = orders)$p.value)
  expect_equal(result$p.value, (result$count + 1) / 26)
  expect_identical(result[c("p_method", "resamples", "arrangements")], list(
    p_method = "given", resamples = 25, arrangements = 26
  ))
  expect_output(print(result), "given: \\d+ of 25 permutations")
  expect_match(format(result), "25 given permutations")
  null <- perm_distribution(result)
  expect_equal(sum(null$probability[abs(null$value) >= abs(result$statistic)]) * 25, result$count)
})

test_that("an interval inverts the test under the same permutations", {
  orders <- withr::with_seed(2, t(replicate(99, sample(26))))
  for (test in c(perm_location, perm_wilcoxon)) {
    p <- function(mu) test(y ~ g, plots, mu = mu, permutations = orders)$p.value
    ends <- confint(test(y ~ g, plots, permutations = orders), level = 0.8)
    expect_true(all(vapply(ends + c(1e-3, -1e-3), p, 0) > 0.2))
    expect_true(all(vapply(ends - c(1e-3, -1e-3), p, 0) <= 0.2))
  }
})

test_that("a design of the permute package gives the permutations that it would give vegan", {
  skip_if_not_installed("permute")
  series <- permute::how(within = permute::Within("series"))
  expect_equal(
    perm_cor(y ~ z, plots, permutations = series)$p.value,
    perm_cor(y ~ z, plots, permutations = shifts(26))$p.value
  )
  blocks <- permute::how(blocks = plots$site, nperm = 60)
  orders <- withr::with_seed(3, permute::shuffleSet(26, control = blocks))
  free <- permute::how(nperm = 60)
  expect_equal(
    withr::with_seed(3, perm_anova(y ~ h | site, plots, permutations = free))$p.value,
    perm_anova(y ~ h | site, plots, permutations = orders)$p.value
  )
  expect_refusal(perm_anova(y ~ h, plots[-1, ], permutations = blocks), "does not fit the 25 rows")
  skip_if_not_installed("vegan")
  distances <- dist(plots[c("y", "z")])
  expect_equal(
    perm_mrpp(distances, plots$h, v = 2, weights = "n-1", permutations = orders)$p.value,
    vegan::adonis2(distances ~ h, plots, permutations = orders)$`Pr(>F)`[[1]]
  )
})

test_that("blocks are permuted as given", {
  data <- data.frame(y = plots$y[1:12], g = gl(3, 1, 12), block = gl(4, 3))
  orders <- withr::with_seed(5, t(replicate(40, order(data$block, runif(12)))))
  orders <- orders[colSums(t(orders) != 1:12) > 0, ]
  expect_equal(
    perm_friedman(y ~ g | block, data, permutations = orders)$p.value,
    over_orders(orders, function(i) friedman.test(data$y[i], data$g, data$block)$statistic)
  )
  expect_refusal(perm_mrbp(y ~ g | block, data, permutations = shifts(12)), "out of its stratum")
})

test_that("permutations that do not fit are refused", {
  orders <- shifts(26)
  refused <- function(permutations, message, data = plots, ...) {
    expect_refusal(perm_location(y ~ g, data, permutations = permutations, ...), message)
  }
  refused(999, "resamples")
  refused(sample(26), "must be a matrix")
  refused(t(orders), "does not fit the 26 rows")
  refused(orders, "1 row with missing values", data = replace(plots, "y", list(c(NA, 1:25))))
  for (wrong in c(NA, 0, 1.5, 27, orders[3, 2])) {
    refused(replace(orders, 3, wrong), "Row 3 of `permutations` is not a permutation")
  }
  refused(rbind(1:26), "only the observed order")
  refused(orders[0, ], "only the observed order")
  refused(orders, "not both", units = plot)
  refused(orders, "sets their number", resamples = 99)
  for (method in c("exact", "unique", "pearson3", "asymptotic")) {
    refused(orders, "exchanged freely", method = method)
  }
  expect_refusal(perm_wilcoxon(plots$y, permutations = orders), "signs are changed")
  expect_refusal(perm_chisq(table(plots$g, plots$h), permutations = orders), "are counts")
  expect_refusal(perm_kappa(~ g + h + plot, plots, permutations = orders), "two judges")
  expect_refusal(perm_varcomp(y ~ 1, plots, plot, "mixture", permutations = orders), "nothing")
})
