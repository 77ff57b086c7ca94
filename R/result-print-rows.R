# Prints a table of tests under a heading.

# Its first line is the title.
table_heading <- function(title, data_name, adjustment = NULL) {
  paste(c(title, if (!is.null(data_name)) paste("data: ", data_name), adjustment), collapse = "\n")
}

describe_adjustment <- function(method, count) {
  name <- c(
    joint_adjustments, holm = "Holm's method", hochberg = "Hochberg's method",
    hommel = "Hommel's method",
    bonferroni = "Bonferroni's method", BH = "Benjamini and Hochberg's method (BH)",
    fdr = "Benjamini and Hochberg's method (fdr)", BY = "Benjamini and Yekutieli's method (BY)"
  )[method]
  if (is.na(name)) {
    return("p-values are not adjusted")
  }
  paste0("p.adjusted: ", name, ", for ", format_count(count), " test", if (count > 1) "s")
}

#' @rdname pitman_tests
#' @export
print.pitman_tests <- function(x, digits = 4, ...) {
  digits <- check_whole(digits, 1, 22)
  table <- open_tests(x)
  if (nrow(table) == 0 || !is.numeric(table[["p.value"]])) {
    print(as.data.frame(x), digits = digits, ...)
    return(invisible(x))
  }
  tests <- row_tests(table)
  own <- Filter(function(test) inherits(test, "pitman_test"), tests)
  headings <- row_headings(table)
  kinds <- unique(headings)
  shown <- shown_columns(table, tests, digits)
  if (length(kinds) > 1) shown <- cbind(from = sprintf("[%d]", match(headings, kinds)), shown)
  numbers <- if (length(kinds) > 1) sprintf("[%d] ", seq_along(kinds)) else ""
  writeLines(c(unlist(Map(heading_lines, kinds, numbers)), describe_rows(table, tests, own), ""))
  print(shown, row.names = FALSE, ...)
  writeLines(c(
    if (any(vapply(own, is_upper_bound, NA))) {
      c("", "<= marks a p-value that is at most the figure shown: no draw was as extreme")
    },
    if (!is.null(table[["term"]])) describe_contrasts(own), describe_least(own, digits),
    describe_cautions(row_cautions(own)), ""
  ))
  invisible(x)
}

heading_lines <- function(heading, number) {
  lines <- strsplit(valid_text(heading), "\n", fixed = TRUE)[[1]]
  c("", strwrap(paste0(number, lines[[1]]), prefix = "\t"), "", lines[-1])
}

# What all the rows share, and so need no column.
describe_rows <- function(table, tests, own) {
  shared <- function(tests, part) {
    values <- unique(lapply(Filter(Negate(is.null), tests), part))
    if (length(values) == 1) values[[1]]
  }
  level <- shared(tests, function(test) attr(test[["conf.int"]], "conf.level"))
  estimate <- shared(tests, function(test) if (length(test$estimate) == 1) names(test$estimate))
  directed <- isTRUE(shared(own, function(test) !is.null(test$contrast)))
  by_term <- !is.null(table[["term"]])
  halved <- isTRUE(shared(own, function(test) test$mid_p))
  side <- shared(tests, function(test) setdiff(test[["alternative"]], "two.sided"))
  counting <- unique(vapply(own, name_counting, ""))
  items <- c(
    statistic = shared(tests, function(test) names(test$statistic)),
    estimate = if (!is.null(estimate) && !by_term) {
      paste0(estimate, if (directed) " (group1 against group2)")
    },
    alternative = side,
    intervals = if (!is.null(level)) paste0(format(100 * level), "%, not adjusted"),
    permuted = shared_value(table[["permuted"]]) %||% shared(own, function(test) {
      if (is.null(table[["permuted"]])) test$permuted
    })
  )
  c(
    if (length(items) > 0) wrap_items(paste0(names(items), ": ", items), separator = ";"),
    if (length(counting) > 0) {
      wrap_text(paste0(if (halved) "mid-", "p-values: ", paste(counting, collapse = " or ")))
    }
  )
}

shared_value <- function(column) {
  values <- unique(column[!is.na(column)])
  if (length(values) == 1) values
}

shown_columns <- function(table, tests, digits) {
  shown <- as.data.frame(table)
  shown[vapply(shown, function(column) all(is.na(column)), NA)] <- NULL
  known <- !vapply(tests, is.null, NA)
  for (name in c("permuted", "p_method")) {
    if (!is.null(shared_value(shown[[name]])) && any(known)) shown[[name]] <- NULL
  }
  bound <- ifelse(vapply(tests, is_upper_bound, NA), "<= ", "")
  shown[] <- Map(shown_column, shown, names(shown), list(bound), digits)
  shown
}

# `bound` has the mark for each P-value that is an upper bound.
shown_column <- function(column, name, bound, digits) {
  text <- if (name %in% c("p.value", "p.adjusted") && is.numeric(column)) {
    paste0(ifelse(column %in% 1, "", bound), format_p(column, max(digits - 1, 1)))
  } else if (rlang::is_bare_double(column) && is.null(dim(column))) {
    format_column(column, digits)
  } else if (is.character(column)) {
    valid_text(column)
  }
  if (is.null(text)) column else replace(text, is.na(column), "")
}

format_p <- function(p, digits) {
  vapply(p, function(p) if (isTRUE(p > 0)) format_log(log(p), digits) else format(p), "")
}

# One number of decimals, enough for a typical value, unless the sizes are far apart.
format_column <- function(values, digits) {
  sizes <- abs(values[is.finite(values) & values != 0])
  decimals <- digits - 1 - floor(log10(stats::median(sizes)))
  if (length(sizes) == 0 || all(sizes == round(sizes)) || decimals > 6 || max(sizes) >= 1e9) {
    return(format_each(values, digits))
  }
  formatC(values, format = "f", digits = max(decimals, 0))
}

# What each term's estimate is. A plain slope needs no words.
describe_contrasts <- function(tests) {
  tests <- Filter(function(test) !is.null(test$contrast) && names(test$estimate) != "slope", tests)
  contrasts <- vapply(tests, `[[`, "", "contrast")
  wrap_text(sprintf("The estimate for %s is %s.", names(tests), contrasts))
}

describe_least <- function(tests, digits) {
  least <- vapply(tests, function(test) as.double(smallest_p(test)), 0)
  coarse <- which(least > 0.01)
  rows <- split(names(tests)[coarse], format_each(least[coarse], max(digits - 1, 1)))
  terms <- vapply(rows, toString, "", width = 60)
  wrap_text(sprintf("For %s, the design cannot give a p-value below %s.", terms, names(rows)))
}

row_cautions <- function(tests) {
  cautions <- lapply(tests, `[[`, "cautions")
  rows <- split(rep(names(tests), lengths(cautions)), unlist(cautions) %||% character())
  some <- sprintf("For %s: ", vapply(rows, function(terms) toString(terms, width = 60), ""))
  paste0(ifelse(lengths(rows) == length(tests) & length(tests) > 1, "", some), names(rows))
}
