# Cautions for tests of trend, of survival and of odds ratios.

# The cautions of a test of trend over groups with these `doses`.
trend_cautions <- function(design, doses, centre) {
  objects <- by_unit(design)
  values <- objects$responses[, 1]
  if (!all(is.finite(values)) || !is.null(design$permutations)) {
    return(NULL)
  }
  values <- rescaled(if (centre == "rank") rank(values) else values)
  if (is_in_blocks(objects)) {
    remedy <- "perm_regression(), with the subjects as units"
    return(serial_caution(values, objects$group, objects$strata, remedy))
  }
  if (!is.null(objects$strata)) values <- standardized(values, objects$strata)
  samples <- split.default(values, objects$group)
  sizes <- lengths(samples)
  variances <- vapply(samples, stats::var, 0)
  leverage <- sizes * (doses - stats::weighted.mean(doses, sizes))^2
  inflated <- stats::weighted.mean(variances, leverage) / stats::weighted.mean(variances, sizes)
  if (isTRUE(inflated > 1.2) && min(sizes) >= 3 && spreads_differ(samples, 0.03)) {
    paste(
      "The groups at the extreme doses are the more spread out, so this P-value may be too low for",
      "a test of trend alone. Use perm_regression() or perm_cor(), with studentize = TRUE."
    )
  }
}

# Whether there are strata, and none holds a group twice.
is_in_blocks <- function(design) {
  !is.null(design$strata) && !anyDuplicated(cell_codes(design$group, design$strata))
}

# Groups that are censored differently, where that leaves the permutation variance of the logrank
# statistic too small.
censoring_caution <- function(problem) {
  if (!is.null(problem$units) || length(unique(problem$events)) < 2) {
    return(NULL)
  }
  chi_squared <- function(...) {
    report <- describe_only("logrank", utils::modifyList(problem, list(pooled = FALSE, ...)))
    c(report$statistic^if (is.null(report$figures$df)) 2 else 1, report$figures$df %||% 1)
  }
  censoring <- chi_squared(events = 1 - problem$events, weights = "logrank", studentize = TRUE)
  unequal <- isTRUE(censoring[[1]] > stats::qchisq(0.97, censoring[[2]]))
  if (unequal && isTRUE(chi_squared()[[1]] > 1.15 * chi_squared(studentize = TRUE)[[1]])) {
    "The groups are censored differently, so this P-value may be too low. Use studentize = TRUE."
  }
}

# An exact interval of an odds ratio inverts two one-sided tests, so a two-sided P-value that is not
# doubled can contradict it.
odds_caution <- function(report, request, null = 1) {
  ends <- report$interval
  significant <- report$tally$p_value <= 1 - request$conf_level
  if (isTRUE(request$tail == "absolute" & significant == (ends[1] < null & ends[2] > null))) {
    paste(
      "The P-value and the interval disagree at this level, because the interval inverts two",
      "one-sided tests. For the P-value that matches it, use",
      "control = perm_control(two_sided = \"doubled\")."
    )
  }
}
