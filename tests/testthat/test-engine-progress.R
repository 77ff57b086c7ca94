test_that("a long job shows progress, unless told not to or under knitr", {
  skip_on_cran()
  skip_if_not_installed("callr")
  shown <- function(...) {
    log <- withr::local_tempfile()
    job <- function(...) {
      options(cli.progress_show_after = 0, ...)
      setTimeLimit(elapsed = 1.5)
      try(pitman::perm_mrpp(1:40, gl(2, 1, 40), method = "resample", resamples = 1e12), TRUE)
      setTimeLimit()
    }
    callr::r(job, list(...), stderr = log)
    any(grepl("Permuting", readLines(log, warn = FALSE)))
  }
  expect_true(shown())
  expect_false(shown(pitman.progress = FALSE))
  expect_false(shown(knitr.in.progress = TRUE))
})
