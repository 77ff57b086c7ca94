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

local_cores <- function(cores, frame = parent.frame()) {
  old <- machine$cores
  withr::defer(assign("cores", old, machine), frame)
  assign("cores", cores, machine)
  withr::local_envvar(rlang::rep_named(core_limits, NA), .local_envir = frame)
  withr::local_options(mc.cores = NULL, pitman.threads = NULL, .local_envir = frame)
}

test_that("the default number of threads keeps to the limits that others set", {
  local_cores(16L)
  expect_identical(perm_control()$threads, 16L)
  for (variable in c("OMP_THREAD_LIMIT", "SLURM_CPUS_PER_TASK", "NSLOTS", "MC_CORES")) {
    threads <- function(value) withr::with_envvar(setNames(value, variable), perm_control()$threads)
    expect_identical(unname(sapply(c("3", "64", "", "many"), threads)), c(3L, 16L, 16L, 16L))
  }
  withr::local_options(mc.cores = 5)
  expect_identical(c(perm_control()$threads, perm_control(7)$threads), c(5L, 7L))
})

# A process that has used callr cannot reap its forks, so these run in one of their own.
test_that("a forked child uses one thread, unless it is told otherwise", {
  skip_on_os("windows")
  skip_if_not_installed("callr")
  found <- callr::r(function() {
    in_children <- function(items, f) unlist(parallel::mclapply(items, f, mc.cores = 2))
    loading_itself <- in_children(1:2, function(child) pitman::perm_control()$threads)
    controls <- list(pitman::perm_control(), pitman::perm_control(16))
    used <- function(control) asNamespace("pitman")$check_control(control)$threads
    c(loading_itself, in_children(controls, used))
  })
  expect_identical(found, c(1L, 1L, 1L, 16L))
})
