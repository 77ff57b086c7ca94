#' @rdname pitman_test
#' @export
print.pitman_test <- function(x, digits = 4, ...) {
  digits <- check_whole(digits, 1, 22)
  test <- open_test(x)
  # An estimate with no direction or interval needs no line of its own.
  apart <- !is.null(test$contrast %||% test$conf.int)
  interval <- describe_interval(test, digits, "confidence interval")
  estimate <- c(describe_estimate(test, digits), interval)
  figures <- c(
    equations(c(shown_statistics(test), shown_df(test)), digits),
    if (names(test$statistic) == "delta") equations(c(expected = test$mean_delta), digits),
    if (!apart) estimate, describe_p(test, digits, c("p-value", "mid-p-value"))
  )
  writeLines(c(
    "", strwrap(test$method, prefix = "\t"), "", describe_data(test, digits), wrap_items(figures),
    if (apart && length(estimate) > 0) wrap_items(estimate),
    describe_alternative(test, digits), describe_scheme(test, digits),
    describe_counting(test, digits), wrap_text(test[["note"]]), describe_cautions(test$cautions), ""
  ))
  invisible(x)
}

#' @rdname pitman_test
#' @export
format.pitman_test <- function(x, digits = 3, ...) {
  digits <- check_whole(digits, 1, 22)
  x <- open_test(x)
  statistics <- shown_statistics(x)
  if (length(shown_df(x)) > 0) {
    last <- length(statistics)
    df <- vapply(round(x$parameter, 1), format, "", scientific = FALSE)
    names(statistics)[[last]] <- paste0(names(statistics)[[last]], "(", toString(df), ")")
  }
  sided <- switch(
    x$alternative %||% "", less = , greater = "one-sided ", equivalence = "equivalence "
  )
  toString(c(
    equations(statistics, digits),
    describe_estimate(x, digits), describe_interval(x, digits, "CI"),
    paste0(sided, describe_p(x, digits, c("P", "mid-P")), " (", name_counting(x), ")")
  ))
}

# A statistic that is the estimate is shown with its contrast. A multivariate one comes with its F.
shown_statistics <- function(x) {
  repeated <- identical(names(x$estimate), names(x$statistic)) && !is.null(x$contrast)
  c(if (!repeated) x$statistic, F = x[["F"]])
}

# The degrees of freedom of these two belong to another statistic, that of their approximation.
shown_df <- function(x) {
  if (!names(x$statistic) %in% c("ARI", "difference in trimmed means")) x$parameter
}

describe_data <- function(x, digits) {
  groups <- if (length(x$n) <= 8) describe_groups(x)
  items <- if (!is.null(groups)) describe_each(x, groups, max(digits - 1, 1))
  items <- c(items %||% describe_size(x), describe_missing(x))
  items[[1]] <- paste0("(", items[[1]])
  items[[length(items)]] <- paste0(items[[length(items)]], ")")
  title <- paste("data: ", x$data.name)
  lines <- wrap_items(items, title, ";")
  # A list that does not fit beside the title starts on a line of its own.
  if (length(lines) == 1) lines else c(valid_text(title), wrap_items(items, " ", ";"))
}

# Each group with its size and its leading figure, or NULL if there are no such groups.
describe_each <- function(x, groups, digits) {
  figure <- if (ncol(groups) > 2) names(groups)[[3]] else ""
  event <- attr(x$categories, "event") %||% "events"
  name <- c(
    mean = "mean", median = "median", trimmed_mean = "trimmed mean", iqr = "IQR",
    events = "events", proportion = paste0("% with ", event)
  )[figure]
  shown <- function() describe_figures(groups[[3]], figure, name, digits)
  labels <- spelled_out(groups$group[1:2], names(x$categories)[1] %||% "")
  if (length(x$n) > 1) {
    labels <- spelled_out(x$categories[[1]] %||% groups$group, names(x$categories)[1] %||% "")
    sizes <- paste0(labels, ": n = ", format_counts(groups$n))
    if (!is.null(groups$units)) sizes <- paste(sizes, "in", format_counts(groups$units), "units")
    if (is.na(name) || pools_unlike_strata(x)) sizes else paste0(sizes, ", ", shown())
  } else if (!is.na(name) && (names(x$n) == "pairs" || figure == "proportion")) {
    c(describe_size(x), paste0(labels, ": ", shown()[1:2]))
  } else if (is_fourfold(x, groups)) {
    events <- format_counts(round(groups$n * groups[[3]]))
    event <- substring(valid_text(figure), nchar("share_") + 1)
    paste0(groups$group, ": ", events, " of ", format_counts(groups$n), " with ", event)
  }
}

describe_figures <- function(values, figure, name, digits) {
  switch(figure,
    proportion = paste0(format_each(100 * values, digits), name),
    events = paste(name, format_each(values, 15)),
    paste(name, format_each(values, digits))
  )
}

is_fourfold <- function(x, groups) {
  identical(dim(groups), c(2L, 4L)) && x$recipe$task %in% c("fisher", "chisq", "fourfold")
}

describe_size <- function(x) {
  if (length(x$n) > 1) {
    paste("n =", format_count(sum(x$n)), "in", format_count(length(x$n)), "groups")
  } else {
    paste(c("n =", format_count(x$n), if (names(x$n) == "pairs") "pairs"), collapse = " ")
  }
}

describe_rows_used <- function(x) {
  paste(c(describe_size(x), describe_missing(x)), collapse = "; ")
}

describe_missing <- function(x) {
  if (x$n_missing > 0) paste(format_count(x$n_missing), "dropped as missing")
}

# The contrast as it is shown, with the name of the variable if its labels are bare numbers.
shown_contrast <- function(x) {
  labels <- x$categories[[1]]
  if (length(x$categories) != 1 || length(labels) != 2 || !are_bare(labels)) {
    return(x$contrast)
  }
  pattern <- paste0("\\Q", labels[[1]], "\\E( - | over )\\Q", labels[[2]], "\\E$")
  shown <- gsub("\\", "\\\\", spelled_out(labels, names(x$categories)), fixed = TRUE)
  if (!is.null(x$contrast)) sub(pattern, paste(shown, collapse = "\\1"), x$contrast, perl = TRUE)
}

describe_estimate <- function(x, digits) {
  estimate <- x$estimate
  if (names(x$statistic) == "delta") digits <- max(digits - 1, min(digits, 3))
  if (is.null(x$contrast) || length(estimate) != 1) {
    equations(estimate[names(estimate) != names(x$statistic)], digits)
  } else if (names(estimate) == "difference in means") {
    paste(shown_contrast(x), "=", format(estimate, digits = digits))
  } else {
    paste0(equations(estimate, digits), " (", shown_contrast(x), ")")
  }
}

describe_interval <- function(x, digits, name) {
  if (!is.null(x$conf.int)) {
    ends <- paste(format_each(x$conf.int, digits), collapse = " to ")
    kind <- if (isTRUE(attr(x$conf.int, "large_sample"))) "large-sample "
    paste0(format(100 * attr(x$conf.int, "conf.level")), "% ", kind, name, " ", ends)
  }
}

# With no draw as extreme, P is the least that so many draws can give.
is_upper_bound <- function(x) {
  !is.null(x[["resamples"]]) && x$p_method != "given" && isTRUE(x[["count"]] == 0)
}

describe_p <- function(x, digits, names) {
  estimated <- x$p_method == "splitting"
  relation <- if (is_upper_bound(x)) "<=" else if (estimated) "~" else "="
  paste(names[[1 + x$mid_p]], relation, format_log(x$log_p, if (estimated) 2 else digits))
}

describe_alternative <- function(x, digits) {
  if (is.null(x$alternative)) {
    return(NULL)
  }
  unshown <- !is.null(x$contrast) && length(x$estimate) != 1
  contrast <- if (unshown) paste0("(", shown_contrast(x), ")")
  words <- if (x$alternative == "equivalence") {
    ends <- format_each(x$null.value, digits)
    c("the true", names(x$null.value)[[1]], "is between", ends[[1]], "and", ends[[2]])
  } else if (length(x$null.value) == 1) {
    relation <- c(two.sided = "not", less = "less than", greater = "greater than")[[x$alternative]]
    value <- format(x$null.value, digits = digits)
    c("the true", names(x$null.value), contrast, "is", relation, value)
  } else {
    c(sub(".", "-", x$alternative, fixed = TRUE), contrast)
  }
  wrap_text(paste(c("alternative:", words), collapse = " "))
}

# How P was found, in a few words.
name_counting <- function(x) {
  switch(x$p_method,
    exact = "exact",
    resample = paste(format_count(x$resamples), "resamples"),
    unique = paste(format_count(x$resamples), "resamples without repeats"),
    sequential = paste(format_count(x$resamples), "sequential resamples"),
    splitting = paste0("estimated by splitting", if (!x$trusted) ", unreliably"),
    given = paste(format_count(x$resamples), "given permutations"),
    asymptotic = "large-sample approximation",
    pearson3 = "Pearson type III approximation"
  )
}

describe_counting <- function(x, digits) {
  extreme <- function(total, things) {
    count <- format_count(x$count, x$log_count)
    paste(count, "of", total, things, if (count == "1") "is" else "are", "at least as extreme")
  }
  drawn <- switch(x$p_method,
    unique = "resampled without repeats:", sequential = "resampled sequentially:", "resampled:"
  )
  switch(x$p_method,
    exact = paste("exact:", if (is.na(x$arrangements)) {
      "the chances of all outcomes at least as extreme are added"
    } else {
      extreme(format_count(x$arrangements, x$log_arrangements), "arrangements")
    }),
    given = paste("given:", extreme(format_count(x$resamples), "permutations")),
    splitting = paste0(
      name_counting(x), "; 99% interval for the exact p-value: ",
      paste(vapply(x$log_p_interval, format_log, "", 2), collapse = " to ")
    ),
    unique = ,
    sequential = ,
    resample = c(
      paste(drawn, extreme(format_count(x$resamples), "draws")),
      if (is_upper_bound(x)) "no draw was as extreme, so the p-value is at most the figure shown",
      paste(
        "99% interval for the exact p-value:",
        paste(format_each(x$p_interval, max(digits - 1, 1)), collapse = " to ")
      )
    ),
    asymptotic = name_counting(x),
    pearson3 = paste0(
      name_counting(x), ": variance = ", format(x$variance_delta, digits = digits),
      ", skewness = ", format(x$skewness_delta, digits = digits)
    )
  )
}

describe_cautions <- function(cautions) {
  wrap_text(sprintf("Caution: %s", cautions))
}
