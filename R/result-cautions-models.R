# The cautions of a term of a model, and of a correlation. See result-cautions.R for their rules.

term_cautions <- function(layout, term, model, problem) {
  if (ncol(layout$values) > 1 || !is.null(layout$permutations)) {
    return(NULL)
  }
  names <- c(
    as.list(sub("^~ *", "", model$names)), group = attr(model$terms, "term.labels")[[term]]
  )
  switch(layout$permuted,
    "signs of units" = restart_caution(layout$replicates, names),
    "rows within units" = if (!is.null(layout$conditions)) {
      residuals <- qr.resid(qr(layout$predictors), layout_values(layout))
      serial_caution(residuals, layout$conditions[[1]], layout$units)
    },
    "cell means within units" = NULL,
    c(
      leverage_caution(layout_values(layout), layout$predictors, layout$tested, problem$fit),
      strata_caution(layout, term, names)
    )
  )
}

layout_values <- function(layout) {
  values <- rescaled(layout$values)
  c(if (isTRUE(layout$absorbed)) centred_within(values, layout$strata) else values)
}

strata_caution <- function(layout, term, names) {
  variable <- if (layout$permuted == "rows") one_factor(layout, which(layout$coding[, term] > 0))
  if (!is.null(layout$strata) && !is.null(variable)) {
    others <- qr(layout$predictors[, -layout$tested, drop = FALSE])
    design <- list(group = variable[[1]], strata = layout$strata)
    replicate_caution(qr.resid(others, layout_values(layout)), design, names)
  }
}

# Errors that are wider in the rows that weigh most on the `tested` columns. A LAD test also suffers
# if their spread merely changes along those. Both are judged as by Brown and Forsythe, on the
# sizes of LAD residuals.
leverage_caution <- function(values, predictors, tested, fit) {
  rows <- thinned(length(values))
  predictors <- predictors[rows, , drop = FALSE]
  values <- values[rows]
  others <- qr(predictors[, -tested, drop = FALSE])
  term <- qr(qr.resid(others, predictors[, tested, drop = FALSE]))
  leverages <- rowSums(qr.Q(term)[, seq_len(term$rank), drop = FALSE]^2)
  squares <- qr.resid(term, qr.resid(others, values))^2
  inflated <- isTRUE(mean(leverages * squares) > 1.2 * mean(leverages) * mean(squares))
  enough <- length(rows) >= 2 * (others$rank + term$rank) + 6 && length(unique(values)) > 2
  if (!enough || fit == "ols" && !inflated) {
    return(NULL)
  }
  fitted <- fit_model(list(values = cbind(values), predictors = predictors), "lad", perm_control())
  sizes <- abs(c(fitted$residuals))
  # The rows that a fit passes through say nothing of the spread.
  used <- rank(sizes, ties.method = "first") > others$rank + term$rank
  follows <- function(columns, level) {
    basis <- qr(cbind(1, apply(signif(cbind(columns)[used, , drop = FALSE], 9), 2, rank)))
    left <- sum(qr.resid(basis, sizes[used])^2)
    explained <- sum((sizes[used] - mean(sizes[used]))^2) - left
    exceeds(c(explained, left), c(basis$rank - 1, sum(used) - basis$rank), level)
  }
  wider <- inflated && follows(leverages, 0.025)
  if (wider || fit == "lad" && follows(predictors[, tested], 0.01)) {
    paste(
      "The spread of the errors changes with the predictor, so this P-value may be too low for a",
      "test of the slope or difference alone. Use studentize = TRUE."
    )
  }
}

# Evenly spaced places among so many, enough for a caution.
thinned <- function(count, most = 2000) {
  unique(round(seq(1, count, length.out = min(count, most))))
}

# Labels that start again in each group make one unit of several subjects. Its rows then agree
# within a level of that factor, and no more than by chance between levels.
restart_caution <- function(replicates, names) {
  layout <- replicates$layout
  if (is.null(replicates$factor)) {
    return(NULL)
  }
  values <- rescaled(layout$values[, 1])
  units <- layout$units
  cells <- cell_codes(replicates$factor[[1]], units)
  within <- qr(centred_within(layout$predictors, units))
  residuals <- qr.resid(within, c(centred_within(cbind(values), units)))
  own <- means_by(residuals, cells)
  squares <- c(
    sum((means_by(values, units) - mean(values))^2), sum(own^2), sum((residuals - own)^2)
  )
  levels <- nlevels(replicates$factor[[1]]) - 1
  df <- c(
    nlevels(units) - 1, nlevels(cells) - nlevels(units) - levels, length(cells) - nlevels(cells)
  )
  if (exceeds(squares[2:3], df[2:3], 0.005) && !exceeds(squares[1:2], df[1:2], 0.05)) {
    sprintf(
      paste(
        "Rows with one label of %2$s are alike within a level of %1$s, but not between levels. If",
        "those labels start again in each level, write units = ~ %1$s:%2$s."
      ),
      names$group, names$units
    )
  }
}

# Variables that are far from their centres together, as when they share a scale.
correlation_caution <- function(problem) {
  values <- problem$values
  if (!is.null(problem$counts) || !is.null(problem$permutations) || nrow(values) < 10) {
    return(NULL)
  }
  rows <- order(values[, 1], values[, 2])
  values <- values[rows[thinned(length(rows))], ]
  score <- if (problem$measure == "pearson") rescaled else rank
  caution <- leverage_caution(score(values[, 2]), cbind(1, score(values[, 1])), 2, "ols")
  if (!is.null(caution)) {
    paste(
      "The spread of one variable changes with the other, so this P-value may be too low for a",
      "test of the correlation alone. Use studentize = TRUE."
    )
  }
}

# Groups of a term of PERMANOVA that differ in both size and spread. The spread of a group is that
# of its residuals, and their lengths are compared as in Levene's test.
dispersion_caution <- function(problem, request) {
  groups <- rows_alike(problem$predictors[, problem$tested, drop = FALSE])
  sizes <- tabulate(groups)
  if (changes_signs(problem) || min(sizes) < 3 || max(sizes) < 1.25 * min(sizes)) {
    return(NULL)
  }
  lengths <- run_core("residual_lengths", problem, request$control)$lengths
  samples <- split(lengths, groups)
  ratio <- inflation(vapply(samples, function(x) mean(x^2), 0), sizes, "mean")
  if (isTRUE(abs(log(ratio)) > log(1.15)) && means_differ(samples, 0.01)) {
    paste(
      "The", if (ratio > 1) "smaller" else "larger", "groups are the more spread out, so this",
      "P-value may be too", if (ratio > 1) "low" else "high", "for a test of the centroids alone.",
      "Use studentize = TRUE."
    )
  }
}
