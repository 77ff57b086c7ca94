test_that("one response is tested on the means of the units", {
  means <- plot_means()
  same <- function(test, formula, ...) {
    whole <- test(formula, data = plots, units = plot, ...)
    reduced <- test(formula, data = means, ...)
    fields <- c("p.value", "statistic", "estimate", "parameter", "conf.int", "arrangements")
    expect_equal(whole[fields], reduced[fields], tolerance = 1e-7)
    expect_identical(whole$n_units, reduced$n)
    expect_identical(sum(whole$n), nrow(plots))
  }
  for (formula in c(y ~ g, y ~ g | site)) {
    for (statistic in c("mean", "median", "trimmed", "studentized")) {
      same(perm_location, formula, statistic = statistic, conf.int = TRUE, conf.level = 0.8)
    }
    same(perm_ks, formula)
  }
  same(perm_anova, y ~ h)
  same(perm_anova, y ~ h, statistic = "welch")
  same(perm_anova, y ~ g | site)
  same(perm_mrpp, y ~ h)
  same(perm_manova, cbind(y, z) ~ h)
  same(perm_hotelling, cbind(y, z) ~ g)
})

test_that("scores are found first, and then averaged in each unit", {
  gap <- function(scores) {
    function(first) {
      means <- tapply(scores, plots$plot, mean)
      chosen <- tapply(first, plots$plot, any)
      abs(mean(means[chosen]) - mean(means[!chosen]))
    }
  }
  ranks <- over_plots(gap(rank(plots$y)))
  for (test in c(perm_wilcoxon, perm_rank, perm_rank_biserial, perm_kruskal)) {
    expect_equal(test(y ~ g, data = plots, units = plot)$p.value, ranks)
  }
  mood <- rank_scores(plots$y, "mood")
  expect_equal(perm_scale(y ~ g, plots, "mood", units = plot)$p.value, over_plots(gap(mood)))
  deviations <- abs(plots$y - ave(plots$y, plots$g, FUN = median))
  expect_equal(
    perm_scale(y ~ g, plots, "deviance", units = plot, alternative = "greater")$p.value,
    perm_location(deviations ~ g, plots, units = plot, alternative = "greater")$p.value
  )
  sides <- split(plots, plots$g)
  dominance <- function(a, b) {
    mean(sign(outer(plots$y[plots$plot == a], plots$y[plots$plot == b], `-`)))
  }
  pairs <- outer(unique(sides$a$plot), unique(sides$b$plot), Vectorize(dominance))
  expect_equal(perm_rank_biserial(y ~ g, plots, units = plot)$estimate[[1]], mean(pairs))
})

test_that("the distance between units is the mean distance between their members", {
  distances <- as.matrix(dist(plots[c("y", "z")]))
  weights <- prop.table(table(plots$plot, seq_len(nrow(plots))), 1)
  between <- as.dist(unclass(weights) %*% distances %*% t(unclass(weights)))
  expected <- perm_mrpp(between, rep(c("p", "q", "r"), 3))[c("p.value", "delta", "mean_delta")]
  found <- list(
    perm_mrpp(cbind(y, z) ~ h, plots, units = plot),
    perm_mrpp(as.dist(distances), plots$h, units = plots$plot)
  )
  for (result in found) expect_equal(result[names(expected)], expected)
})

test_that("a statistic of one's own sees the rows, with whole units in each group", {
  gap <- function(y, first) mean(y[first]) - mean(y[!first])
  result <- perm_test(
    y ~ g, plots, function(y, g) gap(y, g == "a"), units = plot, alternative = "greater"
  )
  expect_equal(result$p.value, over_plots(function(first) gap(plots$y, first)))
  expect_output(print(summary(result)), "9 whole units")
})

test_that("units can be given in every way that strata can", {
  expected <- perm_location(y ~ g, plots, units = plot)$p.value
  sides <- split(plots, plots$g)
  plots$number <- ave(as.integer(factor(plots$plot)), plots$g, FUN = function(x) x - min(x))
  found <- list(
    perm_location(y ~ g, plots, units = ~plot),
    perm_location(y ~ g, plots, units = "plot"),
    perm_location(y ~ g, plots, units = g:number),
    perm_location(sides$a$y, sides$b$y, units = list(sides$a$plot, sides$b$plot)),
    perm_location(sides$a$y, sides$b$y, units = c(sides$a$plot, sides$b$plot)),
    perm_location(y ~ g, rbind(plots, replace(plots[1, ], "plot", NA)), units = plot),
    perm_pairwise(y ~ g, plots, perm_location, units = plot),
    perm_residuals(y ~ 1, plots, g, "ols", units = plot)
  )
  for (result in found) expect_equal(result$p.value, expected)
  expect_equal(
    perm_mrpp(. ~ h, plots[c("y", "z", "h", "plot")], units = plot)$delta,
    perm_mrpp(cbind(y, z) ~ h, plots, units = plot)$delta
  )
  expect_identical(perm_location(y ~ g, plots, units = NULL)$n_units, NULL)
})

test_that("a unit in two groups or strata is named", {
  plots$g[plots$plot == "c"][[1]] <- "b"
  expect_refusal(perm_location(y ~ g, plots, units = plot), "`g` varies within unit \"c\"")
  expect_refusal(perm_anova(y ~ h | g, plots, units = plot), "`g` varies within unit \"c\"")
  expect_refusal(perm_wilcoxon(plots$y, units = plots$plot), "does not apply to one sample")
  expect_refusal(perm_fisher(g ~ h, plots, units = plot), "perm_location")
  expect_refusal(perm_mrpp(y ~ g, plots, units = g), "two units")
})

test_that("the least P that is printed is the one that the most extreme data attain", {
  apart <- data.frame(y = c(1:6, 101:106, 201:206), g = gl(3, 6), unit = gl(9, 2), b = gl(6, 1, 18))
  two <- droplevels(apart[1:12, ])
  results <- list(
    perm_location(y ~ g, two, units = unit),
    perm_location(y ~ g, two, units = unit, alternative = "less"),
    perm_location(y ~ g, two[-(1:2), ], units = unit),
    perm_location(y ~ g, two, units = unit, control = perm_control(mid_p = TRUE)),
    perm_wilcoxon(y ~ g, two[-(1:2), ], units = unit, control = perm_control(two_sided = "d")),
    perm_anova(y ~ g, apart[apart$b != 1 & apart$b != 2, ], units = unit),
    perm_friedman(y ~ g | b, apart[apart$b %in% 1:3, ]),
    perm_paired(y ~ g | b, two),
    perm_cor(1:10, 1:10, permutations = shifts(10)),
    summary(perm_regression(y ~ g, two, "ols", units = unit))[[1]]
  )
  for (result in results) {
    expect_equal(smallest_p(result), result$p.value)
    expect_output(print(result), paste("cannot give a p-value below", signif(result$p.value, 4)))
  }
  expect_output(print(results[[1]]), "permuted: 6 whole units\n")
  expect_output(print(perm_pairwise(y ~ g, apart, units = unit)), "p-value below 0.1")
  expect_no_match(capture_output(print(perm_location(y ~ g, two))), "cannot give")
})
