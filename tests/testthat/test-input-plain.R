# Naming `na.action` sends a call through the full readers.
test_that("the short way through the readers gives the same results as the full one", {
  same <- function(call) {
    outcome <- function(call) {
      tryCatch(withr::with_seed(1, eval(call)), condition = conditionMessage)
    }
    full <- rlang::call_modify(call, na.action = na.omit)
    expect_identical(outcome(call), outcome(full), label = deparse(call))
  }
  first <- c(3L, 1L, 4L, 1L, 5L)
  assign("the second", c(9.5, 2, 6, 5, 3)) # nolint: object_name_linter. It needs backticks.
  samples <- c(
    "perm_location", "perm_wilcoxon", "perm_rank", "perm_rank_biserial", "perm_scale", "perm_ks",
    "perm_hotelling", "perm_cor", "perm_chisq", "perm_kappa"
  )
  for (test in samples) {
    same(call(test, quote(first), quote(`the second`)))
    same(call(test, quote(first), quote(first)))
    same(call(test, quote(first)))
    same(call(test, quote(first), quote(absent)))
    same(rlang::expr((function(...) (!!as.name(test))(...))(first, `the second`)))
  }
  same(quote(perm_wilcoxon(first, `the second`, paired = TRUE)))
  tables <- c(
    "perm_fisher", "perm_chisq", "perm_fourfold", "perm_gk_tau", "perm_ordinal", "perm_kappa",
    "perm_rand", "perm_cor"
  )
  for (cells in list(c(10L, 2L, 3L, 15L), c(0, 4, 5, 1), c(3, 0, 0, 3), c(0, 0, 1, 2), 1:4 / 2)) {
    counts <- matrix(cells, 2)
    for (test in tables) same(call(test, quote(counts)))
    same(quote(perm_gk_tau(counts, predictor = "row")))
  }
})

test_that("the default settings follow their options", {
  perm_control()
  expect_identical(withr::with_options(list(pitman.threads = 7), perm_control())$threads, 7L)
  withr::local_options(pitman.threads = NULL, mc.cores = NULL)
  perm_control()
  expect_identical(withr::with_envvar(c(OMP_NUM_THREADS = "1"), perm_control())$threads, 1L)
})
