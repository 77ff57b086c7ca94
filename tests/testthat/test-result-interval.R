test_that("confint() gives the interval that conf.int = TRUE would have given", {
  calls <- rlang::exprs(
    perm_location(extra ~ group, sleep), perm_wilcoxon(extra ~ group, sleep, alternative = "less"),
    perm_location(len ~ supp, ToothGrowth, "median", method = "resample", resamples = 999),
    perm_location(extra ~ group, sleep, "studentized", method = "asymptotic"),
    perm_rank(extra ~ group, sleep, "normal"), perm_sign(precip, mu = 30),
    perm_paired(extra ~ group | ID, sleep, control = perm_control(mid_p = TRUE))
  )
  for (call in calls) {
    asked <- run_on(rlang::call_modify(call, conf.int = TRUE, conf.level = 0.9), NULL)
    plain <- run_on(call, NULL)
    expect_identical(c(confint(asked)), c(asked$conf.int))
    expect_identical(c(confint(plain, level = 0.9)), c(asked$conf.int))
    expect_identical(confint(asked, level = 0.95), confint(plain))
    expect_identical(tidy(plain, TRUE, 0.9)$conf.high, asked$conf.int[[2]])
  }
})

test_that("ranked set samples have the interval of a test within their ranks", {
  within <- perm_location(y ~ g | rank, trial, conf.int = TRUE)
  expect_identical(c(confint(perm_rss(y ~ g | rank, trial))), c(within$conf.int))
})

test_that("confint() leaves R's random numbers alone", {
  set.seed(1)
  result <- perm_location(rnorm(20), rnorm(20), method = "pearson3", resamples = 999)
  before <- .Random.seed
  expect_true(all(is.finite(confint(result))))
  expect_identical(.Random.seed, before)
})

test_that("a test that cannot be inverted has no interval", {
  results <- list(
    perm_mrpp(extra ~ group, sleep), perm_rank(extra ~ group, sleep, "mood"),
    perm_rank_biserial(extra ~ group, sleep), perm_paired(extra ~ group | ID, sleep, v = 1),
    perm_sign(ordered(c(1, 2, 3, 3, 3, 3)), ordered(c(1, 1, 2, 1, 2, 1), 1:3))
  )
  causes <- c("estimates no shift", "scores that increase", "not one", "not one", "Ordered")
  for (at in seq_along(results)) {
    ends <- expect_doubt(confint(results[[at]]), causes[[at]], "pitman_warning_interval")
    expect_identical(c(ends), c(NA_real_, NA_real_))
  }
  expect_refusal(confint(results[[1]], conf.level = 0.9), "Use `level`")
  expect_refusal(confint(results[[1]], level = 95), "`level` must be a number between 0 and 1")
})

test_that("every test gives an interval, or a warning that says why it has none", {
  for (result in lapply(every_test, run_on, trial)) {
    ends <- tryCatch(confint(result), pitman_warning_interval = function(warning) 0)
    expect_false(anyNA(ends))
  }
})
