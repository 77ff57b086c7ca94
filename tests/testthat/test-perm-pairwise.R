test_that("each pair gets its own test, and the P-values are adjusted", {
  peer <- pairwise.t.test(PlantGrowth$weight, PlantGrowth$group, pool.sd = FALSE)$p.value
  table <- perm_pairwise(
    weight ~ group, PlantGrowth, perm_location, statistic = "studentized", method = "asymptotic"
  )
  expect_identical(paste(table$group1, table$group2), c("ctrl trt1", "ctrl trt2", "trt1 trt2"))
  expect_equal(table$p.adjusted, peer[!is.na(peer)])
  expect_equal(perm_pairwise(weight ~ group, PlantGrowth, t.test)$p.adjusted, table$p.adjusted)
})

test_that("distances, blocks and subsets are passed on", {
  y <- c(1, 2, 4, 3, 7, 8, 9, 6, 12)
  g <- gl(3, 3)
  table <- perm_pairwise(dist(y) ~ g, p.adjust.method = "none", subset = y != 4)
  expect_identical(table$p.adjusted[[2]], perm_mrpp(y[c(1:2, 7:9)], g[c(1:2, 7:9)])$p.value)
  block <- gl(3, 1, 9)
  expect_identical(
    perm_pairwise(y ~ g | block, test = perm_paired)$estimate[[1]], mean(y[1:3] - y[4:6])
  )
  expect_refusal(perm_pairwise(y ~ g, test = function(formula, subset, ...) 1), "result of a test")
  expect_refusal(perm_pairwise(y ~ 1), "must name the groups")
})

test_that("max-T comes close to Tukey's method on normal data, and to Steel's published values", {
  withr::local_seed(1)
  d <- spread_groups(rep(25, 4), rep(1, 4), 0.7)
  found <- perm_pairwise(y ~ g, d, p.adjust.method = "maxT", method = "resample", resamples = 20000)
  expect_equal(
    min(found$p.adjusted), min(ptukey(sqrt(2) * abs(found$statistic), 4, 60, lower.tail = FALSE)),
    tolerance = 0.25
  )
  expect_true(all(found$p.adjusted >= found$p.value))
  u <- data.frame(g = gl(3, 5), y = c(
    1.0066, -0.9587, 0.3462, -0.2653, -1.3872, 0.1005, 0.2252, 0.4810, 0.6992, 1.9289, -0.7019,
    -0.4083, -0.9936, -0.5439, -0.3921
  ))
  # From kSamples::Steel.test(), by enumeration.
  steel <- perm_pairwise(y ~ g, u, perm_wilcoxon, "maxT", reference = 1)
  expect_lt(abs(min(steel$p.adjusted) - 0.3680499395), 0.006)
  iq <- data.frame(g = gl(4, 6), y = c(
    103, 111, 136, 106, 122, 114, 119, 100, 97, 89, 112, 86, 89, 132, 86, 114, 114, 125, 92, 114,
    86,
    119, 131, 94
  ))
  steel <- perm_pairwise(y ~ g, iq, perm_wilcoxon, "maxT", reference = 1, alternative = "less")
  expect_lt(abs(min(steel$p.adjusted) - 0.1044), 0.006)
})

test_that("a reference is taken from each other group, in any design", {
  found <- perm_pairwise(
    breaks ~ tension | wool, warpbreaks, p.adjust.method = "maxT", reference = "M"
  )
  means <- tapply(warpbreaks$breaks, warpbreaks$tension, mean)
  expect_equal(found$estimate, as.vector(means[c("L", "H")] - means[["M"]]))
  expect_identical(c(found$group1, found$group2), c("L", "H", "M", "M"))
  expect_lte(found$p.adjusted[[1]], 2.2 * found$p.value[[1]])
  by_plot <- function(...) withr::with_seed(1, perm_pairwise(y ~ h, ..., p.adjust.method = "maxT"))
  expect_equal(by_plot(plots, units = plot)$p.adjusted, by_plot(plot_means())$p.adjusted)
  expect_refusal(perm_pairwise(y ~ h, plots, reference = "z"), "one of the groups")
  expect_refusal(perm_pairwise(y ~ h, plots, perm_ks, "maxT"), "no max-T")
})

# coin permutes the values themselves, which holds the familywise level only if no group differs.
test_that("the greatest pair on the raw values has coin's published P-values", {
  skip_on_cran()
  withr::local_seed(1)
  shad <- c(
    46, 28, 46, 37, 32, 41, 42, 45, 38, 44, 42, 60, 32, 42, 45, 58, 27, 51, 42, 52,
    38, 33, 26, 25, 28, 28, 26, 27, 27, 27, 31, 30, 27, 29, 30, 25, 25, 24, 27, 30
  )
  g <- gl(4, 10)
  pairs <- function(y, g) c(dist(rowsum(y, g))) / sqrt(20 * var(y))
  adjusted <- function(y, pair, among) {
    greatest <- function(y, g) max(pairs(y, g)[among])
    null <- perm_distribution(perm_test(y, g, greatest, alternative = "greater", resamples = 2999))
    sum(null$probability[null$value >= pairs(y, g)[[pair]] - 1e-9])
  }
  expect_near <- function(found, printed) {
    expect_true(all(abs(found - printed) <= 4.5 * sqrt(printed * (1 - printed) / 2300) + 1e-3))
  }
  single <- sapply(1:6, adjusted, y = rank(shad), among = 1:6)
  expect_near(single, c(0.949, 0.0088, 0.007, 0.0008, 0.0007, 1))
  z <- pairs(shad, g)
  expect_printed(max(z), "3.953")
  stepped <- sapply(1:6, function(pair) adjusted(shad, pair, z <= z[[pair]]))
  expect_near(stepped, c(0.428, 0.021, 0.015, 0.0002, 0.0001, 0.882))
  own <- perm_pairwise(shad ~ g, p.adjust.method = "maxT", resamples = 2999)
  expect_identical(own$p.adjusted < 0.05, stepped < 0.05)
})
