# The fields of a result that say what the P-value is and how it was found.

new_significance <- function(p_method, log_p, p_value = exp(log_p), count = NULL, resamples = NULL,
                             p_interval = NULL, mid_p = FALSE) {
  list(
    p.value = p_value, log_p = log_p, p_method = p_method, mid_p = mid_p,
    count = count$value %||% NA_real_, log_count = count$log %||% NA_real_,
    resamples = resamples, p_interval = p_interval
  )
}

# `asymptotic` is the logarithm of the large-sample P-value. It is evaluated only if it is wanted.
significance <- function(report, request, asymptotic, given = FALSE) {
  switch(request$method,
    pearson3 = pearson3(report$moments),
    asymptotic = new_significance("asymptotic", if (is.na(asymptotic)) 0 else min(asymptotic, 0)),
    splitting = by_splitting(report$tally),
    counted(report$tally, request, given)
  )
}

# Permutations that were `given` need not be a sample of anything, so their P has no interval.
counted <- function(tally, request, given) {
  drawn <- tally$drawn
  how <- if (request$method == "auto") "resample" else request$method
  interval <- if (!is.null(drawn) && !given) clopper_pearson(drawn$hits, drawn$draws)
  new_significance(
    p_method = if (given) "given" else if (is.null(drawn)) "exact" else how,
    log_p = tally$log_p,
    p_value = tally$p_value,
    count = tally$count,
    resamples = drawn$draws,
    p_interval = if (!given && isTRUE(drawn$doubled)) pmin(2 * interval, 1) else interval,
    mid_p = request$control$mid_p
  )
}

by_splitting <- function(tally) {
  ends <- tally$uncertainty$log_interval
  if (!tally$uncertainty$trusted) {
    warn_pitman(c(
      "The independent runs of splitting disagree, so neither P nor its interval can be trusted.",
      i = "Report only that P is very small, or use a statistic of sums, ranks or distances."
    ), "pitman_warning_splitting")
  }
  interval <- structure(exp(ends), conf.level = 0.99)
  c(
    new_significance("splitting", tally$log_p, p_interval = interval),
    list(log_p_interval = ends, trusted = tally$uncertainty$trusted)
  )
}

# The log P-value of a t statistic, or of a normal one. With a continuity `correction`, `t` is in
# units of `scale`.
log_p_of_t <- function(t, tail, df = Inf, scale = 1, correction = 0) {
  if (is.na(df) || df <= 0) df <- Inf
  beyond <- function(t) {
    stats::pt((t - correction) / scale, df, lower.tail = FALSE, log.p = TRUE)
  }
  if (scale == 0 || is.na(t)) {
    return(0)
  }
  switch(tail,
    less = beyond(-t),
    greater = beyond(t),
    log(2) + beyond(abs(t))
  )
}

standard_score <- function(figures) {
  if (figures$deviation > 0) figures$excess / figures$deviation else NA_real_
}

log_p_of_sum <- function(figures, tail, correction = 0) {
  log_p_of_t(figures$excess, tail, scale = figures$deviation, correction = correction)
}

log_p_of_f <- function(f, figures) {
  if (is.na(f)) 0 else stats::pf(f, figures$df1, figures$df2, lower.tail = FALSE, log.p = TRUE)
}

log_p_of_chisq <- function(statistic, df) {
  if (df == 0) 0 else stats::pchisq(statistic, df, lower.tail = FALSE, log.p = TRUE)
}

# All the lower ends, and then all the upper ones.
clopper_pearson <- function(count, draws, level = 0.99) {
  tail <- (1 - level) / 2
  lower <- stats::qbeta(tail, count, draws - count + 1)
  structure(c(lower, stats::qbeta(1 - tail, count + 1, draws - count)), conf.level = level)
}

# The lower tail of the gamma curve, mirrored if need be, that has the given three moments.
pearson3 <- function(moments) {
  score <- moments$standardized
  skewness <- moments$skewness
  shape <- 4 / skewness^2
  log_p <- if (is.na(score)) {
    0
  } else if (abs(skewness) < 1e-7) {
    stats::pnorm(score, log.p = TRUE)
  } else {
    stats::pgamma(shape + 2 * score / skewness, shape, lower.tail = skewness > 0, log.p = TRUE)
  }
  if (log_p < moments$log_smallest_p) {
    warn_pitman(c(
      "The Pearson type III P-value is below {format_log(moments$log_smallest_p)}, the smallest
       that this design can attain.",
      i = "The curve is unreliable so far out. Use {.code method = \"splitting\"}."
    ), "pitman_warning_pearson3")
  }
  # A curve with positive skewness ends on the left, perhaps before the observed value.
  new_significance("pearson3", if (log_p == -Inf) moments$log_smallest_p else log_p)
}
