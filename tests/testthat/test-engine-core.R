y <- c(12, 15, 9, 20, 17, 11, 14, 22, 19, 25, 16, 21)
g <- gl(2, 6)

test_that("only a test that draws moves R's generator", {
  withr::local_seed(1)
  before <- .Random.seed
  expect_count(perm_mrpp(y, g, v = 2), 48, 924)
  perm_mrpp(y, g, method = "pearson3")
  expect_identical(.Random.seed, before)

  counts <- replicate(3, perm_mrpp(y, g, v = 2, method = "resample")$count)
  expect_gt(length(unique(counts)), 1)
})

test_that("tests run in forked processes after the parent has used threads", {
  skip_on_os("windows")
  test <- function(seed) withr::with_seed(seed, perm_mrpp(y, g, method = "resample")$count)
  expected <- lapply(1:2, test)
  expect_identical(parallel::mclapply(1:2, test, mc.cores = 2), expected)
})

test_that("a time limit stops a job, and later jobs run", {
  limited <- function(job) {
    setTimeLimit(elapsed = 0.1, transient = TRUE)
    on.exit(setTimeLimit())
    job
  }
  x <- withr::with_seed(1, matrix(rnorm(100), 50))
  endless <- perm_control(max_work = Inf)
  expect_error(limited(perm_mrpp(y, g, method = "resample", resamples = 1e12)), "time limit")
  expect_error(limited(perm_mrpp(x, gl(2, 25), method = "exact", control = endless)), "time limit")
  expect_count(perm_mrpp(y, g, v = 2), 48, 924)
})

test_that("an interrupt stops a job and reaches the caller", {
  skip_on_cran()
  skip_if_not_installed("callr")
  session <- callr::r_session$new()
  withr::defer(session$close())
  session$run(function() is.function(pitman::perm_mrpp))
  session$call(function() {
    tryCatch(
      pitman::perm_mrpp(1:40, gl(2, 1, 40), method = "resample", resamples = 1e12),
      interrupt = function(condition) pitman::perm_mrpp(1:6, gl(2, 3))$count
    )
  })
  Sys.sleep(1)
  session$interrupt()
  expect_identical(session$poll_process(30000), "ready")
  expect_identical(session$read()$result, 2)
})

test_that("a malformed request to the core is an error, not a crash", {
  expect_refusal(run_core("mrpp", list(values = "%s%s%s")), "bug", "pitman_error_internal")
})

test_that("the core refuses fields that are unknown, repeated or malformed", {
  problem <- list(
    values = c(1, 2, 3, 4), groups = c(1L, 1L, 2L, 2L), method = "exact", resamples = 1,
    tail = "less", mid_p = FALSE
  )
  expect_equal(run_core("smirnov", problem)$tally$p_value, 1 / 6)
  refused <- function(problem, field, task = "smirnov") {
    expect_refusal(run_core(task, problem), field, "pitman_error_internal")
  }
  refused(c(problem, stratta = 1), "`stratta` is unknown")
  refused(c(problem, tail = "greater"), "`tail` is unknown")
  refused(c(problem, within_strata = "yes"), "`within_strata` is missing or malformed")
  refused(c(problem, tabulate = NA), "`tabulate` is missing or malformed")
  refused(replace(problem, "resamples", 1.5), "`resamples` is missing or malformed")
  refused(c(problem, list(centers = 1)), "`centers` is missing or malformed", "deviance")
  refused(problem, "no task", "smirnoff")
})

test_that("each flaw that the core can find has its words", {
  expect_setequal(names(flaw_words), core_machine()$flaws)
  for (flaw in names(flaw_words)) expect_error(abort_flaw(flaw), class = "pitman_error_input")
})
