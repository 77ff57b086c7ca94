# The fields of a result that say what the P-value is and how it was found.

new_significance <- function(p_method, log_p, p_value = exp(log_p), count = NULL, resamples = NULL,
                             p_interval = NULL, mid_p = FALSE) {
  list(
    p.value = p_value, log_p = log_p, p_method = p_method, mid_p = mid_p,
    count = count$value %||% NA_real_, log_count = count$log %||% NA_real_,
    resamples = resamples, p_interval = p_interval
  )
}

counted <- function(tally, request) {
  sampled <- !is.null(tally$draws)
  new_significance(
    p_method = if (sampled) "resample" else "exact",
    log_p = tally$log_p,
    p_value = tally$p_value,
    count = tally$count,
    resamples = tally$draws,
    p_interval = if (sampled) clopper_pearson(tally$weighted_count, tally$draws),
    mid_p = request$control$mid_p
  )
}

clopper_pearson <- function(count, draws, level = 0.99) {
  tail <- (1 - level) / 2
  ends <- stats::qbeta(c(tail, 1 - tail), count + 0:1, draws - count + 1:0)
  structure(ends, conf.level = level)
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
      i = "The curve is unreliable so far out. Try {.code method = \"exact\"}."
    ), "pitman_warning_pearson3")
  }
  # A curve with positive skewness ends on the left, perhaps before the observed value.
  new_significance("pearson3", if (log_p == -Inf) moments$log_smallest_p else log_p)
}
