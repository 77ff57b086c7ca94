local_workers <- function(frame = parent.frame()) {
  testthat::skip_if_not_installed("future")
  testthat::skip_on_cran()
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old), frame)
}

test_that("two workers give the local result, and leave the same state of the generator", {
  local_workers()
  withr::defer(rm("pitman_spread", envir = globalenv()))
  assign("pitman_spread", 2, globalenv())
  errors <- eval(quote(function(n) pitman_spread * rnorm(n)), globalenv())
  calls <- rlang::exprs(
    perm_mrpp(mtcars[c("qsec", "drat")], mtcars$carb > 2, method = "resample", control = control),
    perm_location(score ~ group, reading, method = "resample", control = control),
    perm_location(extra ~ group, sleep, control = control),
    perm_chisq(HairEyeColor[, , 1] %/% 4, method = "resample", control = control),
    perm_regression(mpg ~ wt + am, mtcars, resamples = 4999, control = control),
    power_conditional(score ~ group, reading, c(5, 10), control = control),
    power_rss(3, 3, 1, errors, control = control),
    sample_size(score ~ group, reading, 20, replications = 600, control = control),
    power_simulate(function() rnorm(6, 1), perm_paired, 20, control = control)
  )
  for (call in calls) {
    run <- function(backend) {
      control <- perm_control(two_sided = "doubled", mid_p = TRUE, backend = backend)
      withr::with_seed(1, list(eval(call, list(control = control)), runif(1)))
    }
    expect_identical(run("future"), run("threads"), label = deparse1(call))
  }
})

test_that("each worker uses one core, and its errors keep their class", {
  local_workers()
  control <- perm_control(threads = 2, backend = "future")
  found <- on_backend(1:2, function(item, control) c(Sys.getpid(), control$threads), control)
  expect_length(setdiff(sapply(found, `[[`, 1), Sys.getpid()), 2)
  expect_equal(sapply(found, `[[`, 2), c(1, 1))
  expect_refusal(power_simulate(function() 1, function(x) 2, 4, control = control), "P-value")
})

test_that("a lost worker is an error", {
  local_workers()
  leave <- function() quit(save = "no")
  control <- perm_control(backend = "future")
  expect_error(power_simulate(leave, identity, 2, control = control), class = "pitman_error_worker")
})

test_that("the user's own future uses one thread", {
  local_workers()
  expect_identical(future::value(future::future(pitman::perm_control()$threads)), 1L)
})

test_that("a worker sees the variables that this process sees", {
  local_workers()
  rlang::local_bindings(.env = globalenv(), n = 5, k = 12, f = 1, make = NULL, mean.lowest = NULL)
  eval(envir = globalenv(), quote({
    make <- function(n) function() rnorm(n, 1)
    mean.lowest <- function(x, ...) min(unclass(x))
  }))
  calls <- rlang::exprs(
    power_simulate(make(12), function(x) perm_paired(x[1:n]), 40, control = control),
    power_simulate(make(k), function(x) t.test(x, mu = f - 1), 40, control = control),
    power_simulate(
      make(3), function(x) pnorm(mean(structure(x, class = "lowest"))), 40,
      alpha = 0.5, control = control
    )
  )
  for (call in calls) {
    run <- function(backend) {
      withr::with_seed(1, eval(call, list(control = perm_control(backend = backend)), globalenv()))
    }
    expect_identical(run("future"), run("threads"), label = deparse1(call))
  }
})
