# The book's worked examples: see extdata/README.md in the installed package.

read_published <- function(file) {
  testthat::skip_if_not_installed("jsonlite")
  path <- system.file("extdata", file, package = "pitman", mustWork = TRUE)
  jsonlite::read_json(path, simplifyVector = TRUE, simplifyDataFrame = FALSE)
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
