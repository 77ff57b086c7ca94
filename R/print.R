#' @rdname pitman_test
#' @export
print.pitman_test <- function(x, digits = 4, ...) {
  digits <- check_whole(digits, 1, 22)
  lines <- c(
    "", strwrap(x$method, prefix = "\t"), "",
    paste0("data:  ", x$data.name, " (", describe_sizes(x), ")"),
    strwrap(toString(describe_figures(x, digits))),
    describe_counting(x, digits), ""
  )
  writeLines(lines)
  invisible(x)
}

#' @rdname pitman_test
#' @export
summary.pitman_test <- function(object, ...) {
  groups <- data.frame(group = names(object$n), n = unname(object$n))
  groups$xi <- unname(object[["xi"]])
  structure(list(test = object, groups = groups), class = "summary.pitman_test")
}

#' @export
print.summary.pitman_test <- function(x, digits = 4, ...) {
  print(x$test, digits = digits)
  print(x$groups, digits = digits, row.names = FALSE)
  if (!is.null(x$groups$xi)) {
    writeLines(c("", "xi is the average distance within a group.", ""))
  }
  invisible(x)
}

describe_sizes <- function(x) {
  sizes <- if (length(x$n) > 8) {
    paste(format_count(sum(x$n)), "in", format_count(length(x$n)), "groups")
  } else {
    toString(x$n)
  }
  paste0("n = ", sizes, if (x$n_missing > 0) paste0("; ", x$n_missing, " dropped as missing"))
}

describe_figures <- function(x, digits) {
  figures <- c(
    delta = format(x$delta, digits = digits),
    expected = format(x$mean_delta, digits = digits),
    agreement = format(x$agreement, digits = max(digits - 1, 1))
  )
  p_name <- if (x$mid_p) "mid-p-value" else "p-value"
  paste(c(names(figures), p_name), "=", c(figures, format_log(x$log_p, digits)))
}

describe_counting <- function(x, digits) {
  extreme <- function(total, things) {
    count <- format_count(x$count, x$log_count)
    paste(count, "of", total, things, if (count == "1") "is" else "are", "at least as extreme")
  }
  switch(x$p_method,
    exact = paste(
      "exact:", extreme(format_count(x$arrangements, x$log_arrangements), "arrangements")
    ),
    resample = c(
      paste("resampled:", extreme(format_count(x$resamples), "draws")),
      paste(
        "99% interval for the exact p-value:",
        paste(vapply(x$p_interval, format, "", digits = max(digits - 1, 1)), collapse = " to ")
      )
    ),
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
