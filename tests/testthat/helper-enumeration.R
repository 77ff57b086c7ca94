# Plain enumeration in base R, as an oracle.

# Every distinct order of `labels`, one in each row.
distinct_orders <- function(labels) {
  if (length(labels) <= 1) {
    return(matrix(labels, 1))
  }
  starting <- function(first) cbind(first, distinct_orders(labels[-match(first, labels)]))
  unname(do.call(rbind, lapply(unique(labels), starting)))
}

all_labellings <- function(group, strata = rep(1, length(group))) {
  members <- split(seq_along(group), strata)
  orders <- lapply(members, function(at) distinct_orders(as.integer(factor(group))[at]))
  picks <- expand.grid(lapply(orders, function(order) seq_len(nrow(order))))
  chosen <- Map(function(order, pick) order[pick, , drop = FALSE], orders, picks)
  do.call(cbind, chosen)[, order(unlist(members)), drop = FALSE]
}

# The `observed` statistic and its `null` values.
enumerate <- function(statistic, group, strata = rep(1, length(group))) {
  list(
    observed = statistic(as.integer(factor(group))),
    null = apply(all_labellings(group, strata), 1, statistic)
  )
}

# Checks a test of delta against its definition, for a matrix of distances.
expect_enumerated_delta <- function(result, distances, group, ..., weight = identity) {
  distances <- as.matrix(distances)
  delta <- function(labels) {
    within <- function(at) sum(distances[at, at]) / (length(at) * (length(at) - 1))
    stats::weighted.mean(sapply(split(seq_along(labels), labels), within), weight(tabulate(labels)))
  }
  all <- enumerate(delta, group, ...)
  testthat::expect_equal(c(result$delta, result$mean_delta), c(all$observed, mean(all$null)))
  testthat::expect_equal(result$count, sum(all$null <= all$observed + 1e-11))
  testthat::expect_equal(result$arrangements, length(all$null))
}

# Checks a test of two variables against a statistic of them, over every distinct pairing.
expect_enumerated_pairing <- function(result, statistic, x, y) {
  null <- apply(distinct_orders(y), 1, statistic, x = x)
  testthat::expect_identical(result$p_method, "exact")
  testthat::expect_equal(result$p.value, mean(null >= statistic(x, y) - 1e-9), tolerance = 1e-12)
}

# Checks a test against a statistic of the groups `g` of `data`, within its strata `s`.
expect_enumerated <- function(result, statistic, data, signed = FALSE) {
  all <- enumerate(function(labels) statistic(factor(labels)), data$g, data$s)
  testthat::expect_equal(result$statistic[[1]], all$observed)
  size <- if (signed) abs else identity
  testthat::expect_equal(result$count, sum(size(all$null) >= size(all$observed) - 1e-9))
  testthat::expect_equal(result$arrangements, length(all$null))
}
