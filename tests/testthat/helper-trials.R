# Tables from the manuals of StatXact and the tests of coin and scipy, as several tests use them.

rabbits <- array(c(0, 0, 6, 5, 3, 0, 3, 6, 6, 2, 0, 4, 5, 6, 1, 0, 2, 5, 0, 0), c(2, 2, 5))

coin_data <- function(name) {
  testthat::skip_if_not_installed("coin")
  get(utils::data(list = name, package = "coin", envir = environment()), inherits = FALSE)
}

# A figure that rounds to the one that was `printed`.
expect_printed <- function(found, printed) {
  decimals <- nchar(sub("^[^.]*[.]?", "", printed))
  testthat::expect_identical(sprintf("%.*f", decimals, unname(found)), printed)
}

curve_p <- function(test, ...) test(..., method = "asymptotic")$p.value

# A small trial with ties, whose strata `s` hold the groups `g` in any proportions.
small_trial <- function(groups = 3, strata = 2, size = 5) {
  g <- c(seq_len(groups), sample(groups, strata * size - groups, TRUE))
  data.frame(
    g = factor(g), s = gl(strata, size), y = sample(5, length(g), TRUE),
    event = stats::rbinom(length(g), 1, 0.75)
  )
}

# The chance of each sum of the first cells of a 2 x 2 x K table, under a common odds `ratio`.
first_cell_chances <- function(x, ratio = 1) {
  of_table <- function(x) {
    first <- 0:sum(x[1, ])
    stats::dhyper(first, sum(x[, 1]), sum(x[, 2]), sum(x[1, ])) * ratio^(first - x[[1]])
  }
  add <- function(a, b) c(rowsum(c(outer(a, b)), c(outer(seq_along(a), seq_along(b), "+"))))
  proportions(Reduce(add, apply(x, 3, of_table, simplify = FALSE)))
}
