# Cautions: sentences under a result whose data clearly contradict what its test assumes.
#
# Each needs two things: that the departure would raise the size of the test, and that a classical
# test finds it. Those tests are at levels that keep all the cautions of a result below 5% when
# nothing is wrong. None draws a random number.

# The cautions of a test of groups. `centre` is "mean", "median" or "rank".
group_cautions <- function(design, centre) {
  objects <- by_unit(design)
  values <- objects$responses[, 1]
  if (is.null(objects$strata)) {
    return(spread_caution(values, objects$group, centre))
  }
  if (!all(is.finite(values)) || !is.null(design$permutations)) {
    return(NULL)
  }
  values <- rescaled(values)
  if (is_in_blocks(objects)) {
    return(serial_caution(values, objects$group, objects$strata))
  }
  c(
    spread_caution(standardized(values, objects$strata), objects$group, centre, 0.02),
    replicate_caution(if (centre == "mean") values else rank(values), objects, design$labels)
  )
}

rescaled <- function(values) {
  values / max(abs(values), .Machine$double.xmin)
}

cell_codes <- function(first, second) {
  codes <- as.double(second) * nlevels(first) + as.integer(first)
  as_codes(match(codes, unique(codes)))
}

# The mean of each value's own set.
means_by <- function(values, labels) {
  (c(rowsum(values, as.integer(labels))) / tabulate(labels))[as.integer(labels)]
}

standardized <- function(values, strata) {
  centred <- c(centred_within(cbind(values), strata))
  centred / pmax(means_by(abs(centred), strata), .Machine$double.xmin)
}

# Whether the ratio of two sums of `squares` with these `df` is significant at the `level`.
exceeds <- function(squares, df, level) {
  min(df) >= 1 && isTRUE(
    squares[[1]] / df[[1]] > squares[[2]] / df[[2]] * stats::qf(1 - level, df[[1]], df[[2]])
  )
}

# Unequal spread, by Brown and Forsythe's test.
spread_caution <- function(values, group, centre, level = 0.03) {
  sizes <- group_sizes(group)
  if (min(sizes) < 3 || !all(is.finite(values))) {
    return(NULL)
  }
  samples <- split.default(rescaled(values), group)
  variances <- vapply(samples, function(x) sum((x - sum(x) / length(x))^2), 0) / (sizes - 1)
  inflated <- isTRUE(inflation(variances, sizes, centre) > 1.3 - 0.1 * (centre == "rank"))
  if (inflated && length(unique(values)) > 2 && spreads_differ(samples, level)) {
    paste0(spread_words[[centre]], " alone. Use studentize = TRUE.")
  }
}

spread_words <- c(
  mean = paste(
    "The smaller groups are the more spread out, so this P-value may be too low for a test of the",
    "means"
  ),
  median = "The groups differ in spread, so this P-value may be too low for a test of the centres",
  rank = "The groups differ in spread, so this P-value may be too low for a test of their order"
)

# The variance of the statistic over the one that permuting gives it, if the groups are normal.
inflation <- function(variances, sizes, centre) {
  others <- sum(sizes) - sizes
  between <- function(variances) sum(others * variances) / sum(others)
  switch(centre,
    mean = between(variances) / (sum((sizes - 1) * variances) / sum(sizes - 1)),
    median = between(variances) * (sum(sizes / sqrt(variances)) / sum(sizes))^2,
    rank = {
      rest <- (sum(sizes * variances) - sizes * variances) / others
      # Each group is set against the rest.
      share <- pmin(variances / (variances + rest), 1)
      max(6 / pi * (others * asin(share) + sizes * asin(1 - share)) / sum(sizes))
    }
  )
}

spreads_differ <- function(samples, level) {
  means_differ(lapply(samples, function(values) abs(values - stats::median(values))), level)
}

means_differ <- function(deviations, level) {
  sizes <- lengths(deviations)
  means <- vapply(deviations, mean, 0)
  between <- sum(sizes * (means - stats::weighted.mean(means, sizes))^2)
  within <- sum((sizes - 1) * vapply(deviations, stats::var, 0))
  exceeds(c(between, within), c(length(sizes) - 1, sum(sizes - 1)), level)
}

# Replicates within strata that differ in their response to the groups, by the F test of their
# interaction. `labels` name the columns.
replicate_caution <- function(values, design, labels) {
  strata <- design$strata
  cells <- cell_codes(design$group, strata)
  if (nlevels(strata) < 4 || nlevels(design$group) > 50) {
    return(NULL)
  }
  columns <- centred_within(cbind(values, indicators(design$group)), strata)
  additive <- qr(columns[, -1])
  within <- sum((columns[, 1] - means_by(columns[, 1], cells))^2)
  interaction <- sum(qr.resid(additive, columns[, 1])^2) - within
  df <- c(nlevels(cells) - nlevels(strata) - additive$rank, length(cells) - nlevels(cells))
  if (interaction > 1e-9 * sum(columns[, 1]^2) && exceeds(c(interaction, within), df, 0.025)) {
    names <- as.list(labels)
    sprintf(
      paste(
        "The effect of %2$s differs between levels of %3$s. This P-value tests that it is 0 in",
        "every one, and is too low for its average over a sample of them. For that, use",
        "perm_regression(%1$s ~ %2$s, fit = \"ols\", units = ~ %3$s). If the labels of %3$s start",
        "again in each level of %2$s, write units = ~ %2$s:%3$s."
      ),
      names$x, names$group, names$strata
    )
  }
}

# Conditions that are not equally correlated within units, as when they are times. The test is
# John's, of sphericity, on the ranks of the residuals within each complete unit.
serial_caution <- function(values, conditions, units, remedy = "studentize = TRUE") {
  count <- nlevels(conditions)
  complete <- tabulate(units) == count
  if (count < 3 || count > 200 || sum(complete) < 6) {
    return(NULL)
  }
  wide <- matrix(NA_real_, nlevels(units), count)
  wide[cbind(as.integer(units), as.integer(conditions))] <- values
  wide <- wide[complete, ]
  about_columns <- function(x) x - rep(colMeans(x), each = nrow(x))
  residuals <- about_columns(wide - rowMeans(wide))
  # Greenhouse and Geisser's epsilon is 1 for equal correlations, and falls as they differ.
  epsilon <- function(x) sum(x^2)^2 / sum(crossprod(x)^2) / (count - 1)
  ranks <- rank(row(residuals) + rescaled(signif(residuals, 10)) / 4) - count * (row(residuals) - 1)
  john <- (nrow(wide) - 1) * (count + 1) / 2 * (1 / epsilon(about_columns(ranks)) - 1)
  df <- count * (count - 1) / 2 - 1
  if (isTRUE(epsilon(residuals) < 0.8 && john > stats::qchisq(0.98, df))) {
    paste0(
      "Some conditions are more alike within subjects than others, as neighbouring times are, so ",
      "this P-value may be too low. Use ", remedy, "."
    )
  }
}

# Rank sums within pairs are valid, but are not the test that is usually meant.
pairs_caution <- function(design) {
  strata <- design$strata
  paired <- nlevels(strata) > 1 && is.null(design$units) && max(tabulate(strata)) == 2
  if (paired && is_in_blocks(design)) {
    paste(
      "Each stratum is a pair, but this is the rank-sum test within strata. For Wilcoxon's",
      "signed-rank test, use paired = TRUE."
    )
  }
}

# The smallest `group` is clearly wider than the largest in most columns of `values`, of which at
# most 200 are looked at. `rows` has the row of each member. No argument mends this, so it also
# warns.
many_spreads_caution <- function(values, rows, group) {
  members <- if (!is.null(group)) split(rows, group)
  sizes <- sort(lengths(members))
  if (length(sizes) < 2 || sizes[[1]] < 2 || sizes[[1]] > 0.75 * max(sizes) || ncol(values) < 5) {
    return(NULL)
  }
  ends <- sizes[c(1, length(sizes))]
  columns <- unique(round(seq(1, ncol(values), length.out = 200)))
  variances <- lapply(members[names(ends)], function(own) {
    apply(values[own, columns], 2, stats::var, na.rm = TRUE)
  })
  ratio <- stats::median(variances[[1]] / variances[[2]], na.rm = TRUE)
  if (isTRUE(ratio > max(2, stats::qf(0.99, ends[[1]] - 1, ends[[2]] - 1)))) {
    caution <- paste(
      sprintf("The smallest group, %s, is far more spread out than the largest", names(ends)[[1]]),
      "in most responses. The adjusted P-values may then be too small, even when studentized."
    )
    warn_pitman(c(
      "{caution}",
      i = "Transform the responses so that the spreads are alike, or use a stricter level."
    ), "pitman_warning_spread")
    caution
  }
}
