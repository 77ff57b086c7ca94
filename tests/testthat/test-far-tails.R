test_that("every test can draw sequentially, and stops once enough draws are extreme", {
  for (call in every_test) {
    exact <- run_on(call, trial)$p.value
    found <- run_on(rlang::call_modify(call, method = "sequential", resamples = 20000), trial)
    expect_identical(glance(found)$p_method, "sequential", label = deparse(call[[1]]))
    expect_lt(abs(log(found$p.value / exact)), 0.5, label = deparse(call[[1]]))
    if (inherits(found, "pitman_test")) expect_lte(found$resamples, max(128, 400 / exact))
  }
})

test_that("a sequential test replays its own draws, on any threads", {
  withr::local_pdf(NULL)
  run <- function(...) {
    control <- perm_control(..., exceedances = 30)
    withr::with_seed(
      1, perm_location(len ~ supp, ToothGrowth, method = "sequential", control = control)
    )
  }
  result <- run(threads = 1)
  expect_identical(run(threads = 2), result)
  expect_true(result$count >= 30 && result$resamples %in% 2^(7:10))
  expect_shaded(plot(result), result)
  expect_equal(c(confint(result)), c(-0.17, 7.57), tolerance = 0.03)
  expect_identical(
    perm_wilcoxon(1:20, 21:40, method = "sequential", resamples = 1000)$resamples, 1000
  )
})

test_that("splitting finds the exact P of far tails, and its interval holds it", {
  skip_on_cran()
  withr::local_seed(1)
  x <- rnorm(30) + 2
  y <- rnorm(34)
  calls <- rlang::exprs(
    perm_wilcoxon(x, y), perm_wilcoxon(round(x), alternative = "greater"),
    perm_mrpp(round(c(x, y)), gl(2, 32)),
    perm_location(exp(x[1:12]), exp(y[1:20]), control = doubled()),
    perm_location(as.double(x > 1), as.double(y > 1), strata = gl(2, 1, 64)),
    perm_location(x[1:9], y[1:9], "median"), perm_wilcoxon(y[1:9], y[10:20]),
    perm_wilcoxon(1:15, 16:30)
  )
  for (call in calls) {
    exact <- eval(rlang::call_modify(call, method = "exact"))$log_p
    found <- eval(rlang::call_modify(call, method = "splitting"))
    expect_lt(abs(found$log_p - exact), log(1.3), label = deparse1(call))
    expect_true(found$log_p_interval[[1]] <= exact + 1e-9 && exact <= found$log_p_interval[[2]])
  }
  expect_output(print(found), "p-value ~ 1.[23]e-08.*estimated by splitting; 99% interval")
  run <- function(threads) {
    withr::with_seed(
      1, perm_wilcoxon(1:9, 8:20, method = "splitting", control = perm_control(threads))
    )
  }
  expect_identical(run(1), run(2))
})

test_that("splitting says when it does not apply, or cannot be trusted", {
  expect_refusal(perm_cor(1:9, 9:1, method = "splitting"), "must be")
  expect_refusal(perm_wilcoxon(1:9, 9:20, conf.int = TRUE, method = "splitting"), "must be")
  result <- expect_doubt(
    withr::with_seed(1, perm_wilcoxon(
      1:150, 146:300, alternative = "less", method = "splitting",
      control = perm_control(max_memory = 7e5)
    )),
    "cannot be trusted|can be trusted", "pitman_warning_splitting"
  )
  expect_false(result$trusted)
})
