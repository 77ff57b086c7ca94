# Cautions: sentences under a result whose data clearly contradict what its test assumes.

# A test that pools the variances rejects too often if the smaller groups are the more spread out.
# The caution needs that to inflate the variance between groups by 30%, and Brown and Forsythe's
# test to find the spreads unequal. `remedy` is the argument that stands unequal spread.
spread_caution <- function(design, remedy) {
  values <- design$responses[, 1]
  sizes <- group_sizes(design$group)
  if (!is.null(design$strata) || min(sizes) < 3 || all(sizes == sizes[[1]])) {
    return(NULL)
  }
  samples <- split(values / max(abs(values), .Machine$double.xmin), design$group)
  variances <- vapply(samples, stats::var, 0)
  between <- stats::weighted.mean(variances, sum(sizes) - sizes)
  inflated <- between > 1.3 * stats::weighted.mean(variances, sizes - 1)
  if (inflated && length(unique(values)) > 2 && spreads_differ(samples)) {
    paste0(
      "The smaller groups are the more spread out, so this P-value may be too low for a test of ",
      "the means alone. Use ", remedy, "."
    )
  }
}

spreads_differ <- function(samples) {
  deviations <- lapply(samples, function(values) abs(values - stats::median(values)))
  sizes <- lengths(deviations)
  means <- vapply(deviations, mean, 0)
  df <- c(length(sizes) - 1, sum(sizes - 1))
  between <- sum(sizes * (means - stats::weighted.mean(means, sizes))^2) / df[[1]]
  within <- sum((sizes - 1) * vapply(deviations, stats::var, 0)) / df[[2]]
  isTRUE(between > within * stats::qf(0.97, df[[1]], df[[2]]))
}
