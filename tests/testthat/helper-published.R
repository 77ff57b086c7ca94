# The book's worked examples: see extdata/README.md in the installed package.

published_files <- new.env()

read_published <- function(file) {
  testthat::skip_if_not_installed("jsonlite")
  path <- system.file("extdata", file, package = "pitman", mustWork = TRUE)
  if (is.null(published_files[[file]])) {
    published_files[[file]] <- jsonlite::read_json(path, TRUE, simplifyDataFrame = FALSE)
  }
  published_files[[file]]
}

published_data <- function(name) {
  as.data.frame(read_published("data.json")[[name]])
}

# The cases of some procedures, each with its data frame as `data` and its responses as `y`.
published_cases <- function(...) {
  data <- read_published("data.json")
  cases <- Filter(function(case) case$procedure %in% c(...), read_published("cases.json"))
  lapply(cases, function(case) {
    case$data <- if (!is.null(case[["data"]])) as.data.frame(data[[case$data]])
    case$y <- if (!is.null(case$data)) as.matrix(case$data[grep("^y[0-9]+$", names(case$data))])
    case
  })
}

# Runs an MRPP or MRBP case through the package.
published_delta <- function(case, ...) {
  options <- case$options
  scores <- options$scores
  if (is.list(scores)) scores <- power_of_rank(scores$family, scores$s, !isFALSE(scores$rerank))
  shared <- list(
    v = options$v, p = options$p, scores = scores, ...,
    commensurate = if (is.character(options$commensurate)) options$commensurate else "none"
  )
  if (case$procedure == "mrpp") {
    group <- factor(case$data$group, unique(case$data$group))
    do.call(perm_mrpp, c(list(case$y, group, weights = options$weights), shared))
  } else {
    design <- list(case$y, case$data$treatment, case$data$block, align = isTRUE(options$align))
    do.call(perm_mrbp, c(design, shared))
  }
}

published_case <- function(id) {
  case <- Find(function(case) case$id == id, read_published("cases.json"))
  Find(function(case) case$id == id, published_cases(case$procedure))
}

# Counts are exact below 2^53.
expect_published_count <- function(result, count) {
  testthat::expect_identical(result$p_method, "exact")
  count <- as.numeric(count)
  testthat::expect_lte(abs(result$count - count), if (count < 2^53) 0 else 1e-12 * count)
}

# Checks `found` against those of a case's expected figures that have the same names.
expect_published <- function(case, ...) {
  found <- list(...)
  shared <- intersect(names(found), names(case$expected))
  testthat::expect_gt(length(shared), 0)
  for (name in shared) {
    expected <- as.numeric(case$expected[[name]])
    error <- abs(unname(found[[name]]) - expected) / pmax(abs(expected), expected == 0)
    testthat::expect_lt(max(error), 1e-9, label = paste(case$id, name))
  }
}

# The cases of MRPP or MRBP that also hold the conventional figure `name`.
published_with <- function(name, procedure = "mrpp") {
  Filter(function(case) name %in% names(case$expected), published_cases(procedure))
}

# The responses of a case, split by a column in order of its first appearance.
published_split <- function(case, by = "group") {
  labels <- case$data[[by]]
  unname(
    lapply(split(seq_along(labels), factor(labels, unique(labels))), function(at) case$y[at, ])
  )
}

published_table <- function(case) {
  stats::xtabs(count ~ ., case$data)
}

# The two variables of a case, with a row for each object.
published_pairs <- function(case) {
  if (is.null(case$data$count)) {
    return(published_split(case, "block"))
  }
  list(rep(case$data$row, case$data$count), rep(case$data$col, case$data$count))
}

expect_published_test <- function(case, result) {
  expect_published(case, delta = result$delta, mean_delta = result$mean_delta)
  if (result$p_method == "exact" && case$expected$p_method == "exact") {
    expect_published_count(result, case$expected$count)
  } else {
    expect_within_error( # nolint: object_usage_linter.
      result, case$expected$p_value, if (case$expected$p_method == "exact") Inf else 1e6
    )
  }
}
