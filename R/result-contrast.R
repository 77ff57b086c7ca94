# What a result compared: the names of its groups or categories, and the direction of its estimate.

# A list with the labels of each variable that classifies the data, or NULL for one with too many.
# For a table, the attribute `response` says which variable is the outcome.
categories_of <- function(design, problem) {
  if (is.null(design$variables) || is.null(problem$values) || !is.null(design$codes)) {
    return(design$categories)
  }
  labels <- function(variable, codes) {
    kinds <- unique(codes)
    if (length(kinds) <= most_categories) as.character(variable[match(sort(kinds), codes)])
  }
  codes <- lapply(seq_along(design$variables), function(column) problem$values[, column])
  structure(Map(labels, design$variables, codes), response = design$response)
}

most_categories <- 50

# "Active - Placebo", for two samples or for pairs. NULL for one sample.
sample_contrast <- function(design, between = " - ") {
  labels <- design$categories[[1]]
  if (length(labels) == 2) paste(labels, collapse = between)
}

spread_contrast <- function(design) {
  paste("spread of", sample_contrast(design, " over "))
}

# For a trend over groups with these `doses`. `rising` says what a positive statistic means.
trend_contrast <- function(design, doses, rising) {
  labels <- design$categories[[1]]
  if (all(is_number(labels)) && identical(order(doses), order(as.double(labels)))) {
    paste("positive if", rising, "with", names(design$categories))
  } else {
    ends <- labels[c(which.min(doses), which.max(doses))]
    paste("positive if", rising, "from", ends[[1]], "to", ends[[2]])
  }
}

# Labels such as 0 and 1 mean nothing without the name of their variable.
are_bare <- function(labels) {
  all(is_number(labels) | labels %in% c("TRUE", "FALSE"))
}

spelled_out <- function(labels, name, between = " ") {
  if (are_bare(labels) && nzchar(name)) paste(name, labels, sep = between) else labels
}

# The labels of each variable of a table, as in "dose = 2" or "row 2".
table_labels <- function(categories) {
  unnamed <- anyDuplicated(names(categories)) > 0
  names <- if (unnamed) c("row", "column") else names(categories)
  shown <- function(labels, name) spelled_out(labels, name, if (unnamed) " " else " = ")
  rlang::set_names(Map(shown, lapply(categories, as.character), names), names)
}

# The labels of the `groups` and of the `outcomes` of a table, as they are to be shown.
table_sides <- function(categories) {
  response <- attr(categories, "response") %||% 2
  sides <- table_labels(categories)
  list(groups = sides[[3 - response]], outcomes = sides[[response]])
}

# For a 2 x 2 table, whose first outcome is the event; otherwise NULL.
fourfold_contrast <- function(design, problem, measure = "odds_ratio") {
  sides <- design$sides %||% table_sides(categories_of(design, problem))
  form <- switch(measure,
    odds_ratio = "odds of %s, %s over %s",
    difference = "share of %s, %s - %s",
    risk_ratio = "share of %s, %s over %s",
    "positive if %s is more common in %s than in %s"
  )
  if (all(lengths(sides) == 2)) {
    sprintf(form, sides$outcomes[[1]], sides$groups[[1]], sides$groups[[2]])
  }
}

# Numbers have an order of their own, but a reader must be told that of other categories.
ordinal_contrast <- function(design, problem) {
  if (all(vapply(design$variables, is.double, NA))) {
    return(NULL)
  }
  sides <- table_labels(categories_of(design, problem))
  rising <- function(labels, name) {
    last <- length(labels)
    if (last < 2) paste("higher", name) else paste(labels[[last]], "rather than", labels[[1]])
  }
  paste("positive if", paste(Map(rising, sides, names(sides)), collapse = " goes with "))
}
