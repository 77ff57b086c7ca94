test_that("no more than two threads run under R CMD check", {
  withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = "TRUE")
  expect_identical(usable_threads(8L), 2L)
  withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = NA, `_R_CHECK_PACKAGE_NAME_` = NA)
  expect_identical(usable_threads(8L), 8L)
})

test_that("the seed fixes a result at any threads, instructions and row order", {
  x <- withr::with_seed(1, matrix(rnorm(300), 100))
  group <- rep(1:3, c(20, 35, 45))
  count <- function(threads, columns, v, rows = 1:100) {
    control <- perm_control(threads)
    withr::with_seed(7, perm_mrpp(x[rows, columns], group[rows], v, control = control)$count)
  }
  for (case in list(list(1, 1), list(1:3, 1), list(1:3, 2))) {
    expected <- count(1, case[[1]], case[[2]], 100:1)
    for (instructions in machine$instructions) {
      withr::local_options(pitman.instructions = instructions)
      expect_identical(sapply(c(1, 2, 5), count, case[[1]], case[[2]]), rep(expected, 3))
    }
  }
  withr::local_options(pitman.instructions = "sse9")
  expect_refusal(count(1, 1, 1), "`pitman.instructions` must be")
})
