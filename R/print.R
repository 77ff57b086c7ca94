#' @rdname pitman_test
#' @export
print.pitman_test <- function(x, digits = 4, ...) {
  digits <- check_whole(digits, 1, 22)
  lines <- c(
    "", strwrap(x$method, prefix = "\t"), "",
    paste0("data:  ", x$data.name, " (", describe_sizes(x), ")"),
    wrap_items(describe_figures(x, digits)),
    describe_alternative(x, digits),
    describe_interval(x$conf.int, digits),
    describe_counting(x, digits), strwrap(x[["note"]]), ""
  )
  writeLines(lines)
  invisible(x)
}

describe_sizes <- function(x) {
  sizes <- if (length(x$n) > 8) {
    paste(format_count(sum(x$n)), "in", format_count(length(x$n)), "groups")
  } else {
    toString(format(x$n, scientific = FALSE, trim = TRUE))
  }
  paste0("n = ", sizes, if (x$n_missing > 0) paste0("; ", x$n_missing, " dropped as missing"))
}

describe_figures <- function(x, digits) {
  delta <- names(x$statistic) == "delta"
  figures <- c(
    equations(x$statistic, digits),
    if (x$p_method == "asymptotic") equations(x$parameter, digits),
    if (delta) equations(c(expected = x$mean_delta), digits),
    equations(x$estimate[names(x$estimate) != names(x$statistic)], max(digits - delta, 1))
  )
  c(figures, paste(if (x$mid_p) "mid-p-value =" else "p-value =", format_log(x$log_p, digits)))
}

equations <- function(values, digits) {
  sprintf("%s = %s", names(values), vapply(values, format, "", digits = digits))
}

# Breaks lines only between items.
wrap_items <- function(items, title = NULL) {
  text <- paste(c(title, toString(gsub(" ", "\001", items, fixed = TRUE))), collapse = " ")
  lines <- strwrap(text, getOption("width"))
  gsub("\001", " ", lines, fixed = TRUE)
}

describe_alternative <- function(x, digits) {
  if (is.null(x$alternative)) {
    return(NULL)
  }
  if (length(x$null.value) != 1) {
    return(paste("alternative:", sub(".", "-", x$alternative, fixed = TRUE)))
  }
  relation <- c(two.sided = "not", less = "less than", greater = "greater than")[[x$alternative]]
  value <- format(x$null.value, digits = digits)
  paste("alternative: the true", names(x$null.value), "is", relation, value)
}

describe_interval <- function(interval, digits) {
  if (!is.null(interval)) {
    ends <- paste(vapply(interval, format, "", digits = digits), collapse = " to ")
    paste0(format(100 * attr(interval, "conf.level")), "% confidence interval: ", ends)
  }
}

describe_counting <- function(x, digits) {
  extreme <- function(total, things) {
    count <- format_count(x$count, x$log_count)
    paste(count, "of", total, things, if (count == "1") "is" else "are", "at least as extreme")
  }
  drawn <- if (x$p_method == "unique") "resampled without repeats:" else "resampled:"
  switch(x$p_method,
    exact = paste(
      "exact:", extreme(format_count(x$arrangements, x$log_arrangements), "arrangements")
    ),
    unique = ,
    resample = c(
      paste(drawn, extreme(format_count(x$resamples), "draws")),
      paste(
        "99% interval for the exact p-value:",
        paste(vapply(x$p_interval, format, "", digits = max(digits - 1, 1)), collapse = " to ")
      )
    ),
    asymptotic = "large-sample approximation",
    pearson3 = paste0(
      "Pearson type III approximation: variance = ", format(x$variance_delta, digits = digits),
      ", skewness = ", format(x$skewness_delta, digits = digits)
    )
  )
}

format_count <- function(count, log = base::log(count)) {
  if (count < 1e15) format(count, big.mark = ",", scientific = FALSE) else format_log(log)
}

# A positive number from its logarithm, even beyond the range of a double.
format_log <- function(log, digits = 4) {
  if (abs(log) < 700) {
    return(format(exp(log), digits = digits))
  }
  exponent <- floor(log / log(10))
  leading <- signif(exp(log - exponent * log(10)), digits)
  carried <- leading >= 10
  sprintf("%se%+.0f", format(leading / 10^carried, digits = digits), exponent + carried)
}
