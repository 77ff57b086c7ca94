test_that("unequal spread draws a caution from each test that it misleads", {
  skip_on_cran()
  calls <- rlang::exprs(
    perm_location(y ~ g, d, "median"), perm_wilcoxon(y ~ g, d), perm_kruskal(y ~ g, d),
    perm_regression(y ~ g, d, "ols"), perm_regression(y ~ g, d)
  )
  for (call in calls) {
    expect_gte(rlang::inject(cautioned(spread_groups(c(12, 36), c(3, 1), 0), !!call, 60)), 0.7)
    expect_lte(rlang::inject(cautioned(spread_groups(c(12, 36), c(1, 1), 0, rlnorm), !!call)), 0.05)
  }
  # The larger group's spread makes these tests conservative.
  expect_lte(cautioned(spread_groups(c(36, 12), c(3, 1), 0), perm_wilcoxon(y ~ g, d)), 0.02)
})

test_that("each caution names the call to use, and that call carries none", {
  set.seed(1)
  x <- rnorm(200)
  fan <- data.frame(x, y = rnorm(200) * abs(x))
  walk <- replicated(30, 6, 1, 0)
  walk$y <- ave(walk$y, walk$s, FUN = cumsum)
  calls <- rlang::exprs(
    perm_cor(y ~ x, fan), perm_regression(y ~ x, fan), perm_anova(y ~ A | s, walk),
    perm_regression(y ~ A, walk, "ols", units = ~s)
  )
  printed <- function(call, ...) {
    toString(capture.output(eval(rlang::call_modify(call, resamples = 9, ...))))
  }
  for (call in calls) {
    expect_match(gsub("[ ,]+", " ", printed(call)), "Caution.*Use studentize = TRUE")
    expect_no_match(printed(call, studentize = TRUE), "Caution")
  }
  expect_match(
    perm_friedman(y ~ A | s, walk, resamples = 9)$cautions, "perm_anova\\(\\) with studentize"
  )
})

test_that("replicates in blocks, restarted labels and pairs as strata are pointed out", {
  set.seed(2)
  d <- replicated(12, 2, 8, 0)
  expect_match(
    perm_anova(y ~ A | s, d, resamples = 9)$cautions,
    'perm_regression(y ~ A, fit = "ols", units = ~ s)', fixed = TRUE
  )
  expect_match(
    summary(perm_regression(y ~ A, d, "ols", strata = ~s, resamples = 9))$A$cautions, "units = ~ s"
  )
  expect_length(summary(perm_regression(y ~ A, d, "ols", units = ~s))$A$cautions, 0)
  d$y <- rnorm(24)[d$s:d$A] + rnorm(192)
  expect_match(summary(perm_regression(y ~ A, d, "ols", units = ~s))$A$cautions, "units = ~ A:s")
  blocks <- replicated(6, 3, 1, 0)
  expect_match(
    summary(perm_pairwise(y ~ A | s, blocks, perm_wilcoxon))[[1]]$cautions[[1]], "paired = TRUE"
  )
  expect_length(perm_wilcoxon(extra ~ group | ID, sleep, paired = TRUE)$cautions, 0)
})

test_that("a caution draws no random number", {
  set.seed(3)
  d <- spread_groups(c(4, 8), c(30, 1), 0)
  before <- .Random.seed
  expect_length(perm_wilcoxon(y ~ g, d)$cautions, 1)
  expect_identical(.Random.seed, before)
})
