test_that("with vegan's permutations, each figure is that of adonis2()", {
  d <- meadows()
  orders <- random_orders(20)
  cases <- list(
    list(~ Management, "margin"), list(~ A1 + Management + Use, "margin"),
    list(~ Use + A1 * Management, "terms"), list(~ A1 + Management, NULL),
    list(~ Management + Manure, "terms")
  )
  for (case in cases) {
    for (distance in c("bray", "jaccard", "manhattan", "hellinger", "euclidean")) {
      given <- switch(distance,
        hellinger = dist(vegan::decostand(d$Y, "hellinger")),
        vegan::vegdist(d$Y, distance, binary = distance == "jaccard")
      )
      formula <- update(case[[1]], given ~ .)
      # Ordered factors and sum coding span the same columns.
      expected <- rlang::inject(vegan::adonis2(!!formula, d, orders, by = case[[2]]))
      found <- permanova(
        update(formula, Y ~ .), d, distance, case[[2]], "raw", permutations = orders
      )
      expected <- expected[seq_len(nrow(found)), ]
      expect_equal(unname(as.list(found)[2:6]), unname(as.list(expected))[1:5], ignore_attr = TRUE)
      expect_same_terms(
        permanova(formula, d, by = case[[2]], permute = "raw", permutations = orders), found
      )
    }
  }
})

test_that("a negative sum of squares is kept, as vegan keeps it", {
  d <- meadows()
  bray <- vegan::vegdist(d$Y)
  d$odd <- eigen(gower(bray), TRUE)$vectors[, 20]
  orders <- random_orders(20)
  found <- permanova(bray ~ odd + A1, d, by = "terms", permute = "raw", permutations = orders)
  expected <- vegan::adonis2(bray ~ odd + A1, d, orders, by = "terms")
  expect_lt(found$statistic[[1]], 0)
  expect_equal(c(found$statistic, found$p.value), c(expected$F[1:2], expected[[5]][1:2]))
})

test_that("Freedman and Lane's test is that of plain matrices", {
  d <- meadows()
  orders <- random_orders(20)
  hats <- lapply(c(~A1, ~ A1 + Use), hat_of, d)
  left <- (diag(20) - hats[[1]]) %*% gower(vegan::vegdist(d$Y)) %*% (diag(20) - hats[[1]])
  f <- function(i) {
    sum((hats[[2]] - hats[[1]]) * left[i, i]) / sum((diag(20) - hats[[2]]) * left[i, i])
  }
  found <- permanova(Y ~ A1 + Use, d, "bray", terms = "Use", permutations = orders)
  expect_equal(c(found$statistic, found$p.value), c(8 * f(1:20), over_orders(orders, f)))
})

test_that("one factor is exact, with or without strata, lone objects and units", {
  d <- meadows()[1:9, ]
  d$g <- factor(c(1, 1, 2, 1, 2, 2, 1, 2, 3))
  products <- gower(vegan::vegdist(d$Y))
  null <- apply(list_arrangements(c(4, 4, 1)), 1, function(g) {
    sum(hat_of(~ factor(g), list(g = g)) * products)
  })
  test <- summary(permanova(Y ~ g, d, "bray"))[[1]]
  expect_count(test, sum(null >= sum(hat_of(~g, d) * products) - 1e-9) + 0, 630)
  all <- meadows()[1:16, ]
  expect_identical(
    summary(permanova(Y ~ Management, all, "bray"))[[1]]$count,
    perm_mrpp(Y ~ Management, all, 2, weights = "n-1", distance = "bray")$count
  )
  expect_equal(
    permanova(yield ~ N | block, npk)$p.value, perm_anova(yield ~ N | block, npk)$p.value
  )
  expect_equal(
    permanova(dist(y) ~ g, plots, units = ~plot)$p.value,
    perm_anova(y ~ g, plots, units = plot)$p.value
  )
})

test_that("a Euclidean distance gives the test of least squares, in every layout", {
  withr::local_seed(1)
  gaps <- CO2[-c(1:3, 9, 17, 50, 51), ]
  few <- replicated(5, 3, 2, 1)
  calls <- rlang::exprs(
    f(mpg ~ wt + factor(am), mtcars), f(breaks ~ wool * tension, warpbreaks[-1, ]),
    f(y ~ z + g, plots, strata = ~site), f(y ~ g + z, plots, units = ~plot),
    f(y ~ h, plots, strata = ~site, units = ~plot), f(y ~ A, few, units = ~s),
    f(uptake ~ Type * log(conc), gaps, units = ~Plant),
    f(uptake ~ Treatment * factor(conc), gaps, units = ~Plant),
    f(y ~ A * B + (1 | s), crossed(9, 0.3)[-3, ]),
    f(cbind(y, z) ~ g + h, plots, units = ~plot),
    f(y ~ z + g, plots[1:14, ], studentize = TRUE),
    f(y ~ z, plots[1:14, ], strata = ~site, studentize = TRUE)
  )
  for (call in calls) {
    call[[3]] <- eval(call[[3]])
    run <- function(f, ...) {
      withr::with_seed(3, eval(rlang::call_modify(call, resamples = 499, ...), list(f = f)))
    }
    expected <- run(perm_regression, fit = "ols")
    found <- run(permanova)
    # Draws follow the order of the rows, which differs once they have been averaged.
    drawn <- expected$p_method != "exact" | found$p_method != "exact"
    expect_lt(max(abs(found$p.value - expected$p.value)), 0.12)
    found$p.value[drawn] <- expected$p.value[drawn]
    expect_same_terms(found, expected)
  }
  same_draws <- function(f, ...) withr::with_seed(1, f(qsec ~ drat + gear, mtcars, ...))$p.value
  expect_identical(same_draws(permanova), same_draws(perm_regression, "ols"))
})

test_that("sums of squares in a balanced design are those of the objects", {
  found <- permanova(dist(uptake) ~ Type * factor(conc), CO2, units = ~Plant, resamples = 9)
  expected <- anova(lm(uptake ~ Type * factor(conc), CO2))[["Sum Sq"]]
  expect_equal(found$sum_squares, expected[1:3])
  expect_equal(found$r_squared, expected[1:3] / sum(expected))
  d <- meadows()
  blocked <- permanova(Y ~ Use | block, d, "bray", resamples = 9)
  expect_equal(blocked$statistic, vegan::adonis2(d$Y ~ block + Use, d, 0, by = "terms")$F[[2]])
})

test_that("a treatment of whole subjects has no test within them, and the warning names units", {
  found <- untested(permanova(cbind(y, z) ~ g, plots, strata = ~plot), "give them as `units`")
  expect_identical(found$p.value, NA_real_)
  expect_refusal(permanova(y ~ g + z, plots, by = "model", units = ~plot), "no joint test")
  joint <- permanova(y ~ g + h, plots, by = "model", units = ~plot, resamples = 9)
  expect_equal(joint$statistic, summary(lm(y ~ g + h, plot_means()))$fstatistic[[1]])
})

test_that("one studentized factor is Welch's F", {
  d <- plots[1:11, ]
  found <- permanova(dist(y) ~ h, d, studentize = TRUE)
  expected <- perm_anova(y ~ h, d, studentize = TRUE)
  expect_equal(found$statistic, unname(oneway.test(y ~ h, d)$statistic))
  expect_count(summary(found)[[1]], expected$count, expected$arrangements)
  orders <- random_orders(26)
  welch <- function(i) {
    y <- cbind(plots$y, plots$z)[i, ]
    parts <- lapply(
      split.data.frame(y, plots$g), function(x) c(colMeans(x), sum(diag(var(x))) / nrow(x))
    )
    sum((parts$a - parts$b)[1:2]^2) / (parts$a[[3]] + parts$b[[3]])
  }
  found <- permanova(cbind(y, z) ~ g, plots, studentize = TRUE, permutations = orders)
  expect_equal(c(found$statistic, found$p.value), c(welch(1:26), over_orders(orders, welch)))
  expect_refusal(permanova(y ~ z + g, plots, studentize = TRUE, permutations = orders), "signs")
})

test_that("P depends on neither the unit, the threads nor the instructions", {
  d <- meadows()
  bray <- vegan::vegdist(d$Y)
  p <- function(scale = 1, threads = 1) {
    control <- perm_control(threads = threads)
    withr::with_seed(1, c(
      permanova(I(bray * scale) ~ A1 + Use, d, resamples = 999, control = control)$p.value,
      permanova(I(bray * scale) ~ Use, d, studentize = TRUE, resamples = 999)$p.value,
      permanova(I(bray * scale) ~ Use, d[1:20, ], method = "resample", resamples = 999)$p.value,
      perm_anosim(bray * scale, d$Use, method = "resample", resamples = 999)$p.value,
      perm_dispersion(bray * scale, d$Use, method = "resample", resamples = 999)$p.value,
      perm_mantel(bray * scale, d$A1, resamples = 999, control = control)$p.value,
      perm_dcor(bray * scale, d$A1, resamples = 999, control = control)$p.value
    ))
  }
  expected <- p()
  for (scale in c(1e-200, 1 / 3, 1e200)) expect_identical(p(scale, 2), expected)
  withr::local_options(pitman.instructions = "portable")
  expect_identical(p(), expected)
})

test_that("unequal spread in an unbalanced design brings a caution", {
  expect_gt(cautioned(spread_clouds(c(8, 16, 32), c(3, 1, 1), 0), permanova(Y ~ g, d), 20), 0.9)
  expect_lt(cautioned(spread_clouds(c(8, 16, 32), c(1, 1, 1), 1), permanova(Y ~ g, d), 40), 0.1)
  expect_identical(cautioned(spread_clouds(c(16, 16), c(3, 1), 0), permanova(Y ~ g, d), 5), 0)
  d <- withr::with_seed(1, spread_clouds(c(8, 30), c(1, 3), 0))
  expect_output(print(permanova(dist(Y) ~ x + g, d, resamples = 9)), "For g: The larger groups")
})

test_that("pairs of groups are tested with their strata and units", {
  d <- meadows()
  pairs <- perm_pairwise(Y ~ Management, d, permanova, distance = "bray")
  alone <- permanova(Y ~ Management, d, "bray", subset = Management %in% c("NM", "SF"))
  expect_equal(
    unlist(pairs[6, c("estimate", "p.value")]), unlist(alone[c(4, 6)]), ignore_attr = TRUE
  )
  expect_identical(summary(pairs)[[1]]$cautions, character())
  bray <- vegan::vegdist(d$Y)
  expect_equal(perm_pairwise(bray ~ Management, d, permanova)$p.value, pairs$p.value)
  expect_equal(
    perm_pairwise(Y ~ Use | block, d, permanova, distance = "bray")$p.value[[1]],
    permanova(Y ~ Use, d, "bray", strata = ~block, subset = Use != "Pasture")$p.value
  )
  few <- perm_pairwise(cbind(y, z) ~ h, plots, permanova, units = ~plot)
  expect_equal(
    few$p.value[[3]], permanova(cbind(y, z) ~ h, plot_means(), subset = h != "p")$p.value
  )
  expect_output(print(few), "Caution: Whatever the data, no adjusted P-value can be below 0.3")
})

test_that("a model that distances cannot have is refused", {
  expect_refusal(permanova(y ~ 0 + g, plots), "needs an intercept")
  expect_refusal(permanova(y ~ g + offset(z), plots), "no offset")
  expect_refusal(permanova(y ~ 1, plots), "no terms")
  expect_refusal(permanova(y ~ g | site, plots, strata = ~h), "given twice")
  expect_refusal(permanova(y ~ g, plots, method = "bray"), "distance = .bray")
  expect_refusal(permanova(y ~ g, plots, permutations = 999), "is `resamples`")
  expect_refusal(
    permanova(y ~ z + g, plots, control = perm_control(max_memory = 1000)), "max_memory",
    "pitman_error_limit"
  )
})

test_that("the tests of distances hold their level", {
  skip_on_cran()
  cases <- distance_cases
  expect_level(cases[["PERMANOVA: 6 clusters against 10, of 2 to 10 objects"]], "Bray")
  expect_level(cases[["PERMANOVA: 8, 16 and 32, spreads 3, 1, 1"]], "studentized")
})
