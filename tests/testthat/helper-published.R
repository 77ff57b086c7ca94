# The book's worked examples: see extdata/README.md in the installed package.

all_published <- local({
  cases <- NULL
  function() {
    testthat::skip_if_not_installed("jsonlite")
    path <- system.file("extdata", "cases.json", package = "pitman", mustWork = TRUE)
    if (is.null(cases)) cases <<- jsonlite::read_json(path, TRUE, simplifyDataFrame = FALSE)
    cases
  }
})

# A case with its data frame or table as `data`, and any responses as `y`.
with_data <- function(case) {
  case$data <- if (!is.null(case[["data"]])) pitman::book_data[[case$data]]
  if (is.data.frame(case$data)) case$y <- as.matrix(case$data[grep("^y[0-9]*$", names(case$data))])
  case
}

published_cases <- function(...) {
  lapply(Filter(function(case) case$procedure %in% c(...), all_published()), with_data)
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
    do.call(perm_mrpp, c(list(case$y, case$data$group, weights = options$weights), shared))
  } else {
    design <- list(case$y, case$data$treatment, case$data$block, align = isTRUE(options$align))
    do.call(perm_mrbp, c(design, shared))
  }
}

published_case <- function(id) {
  with_data(Find(function(case) case$id == id, all_published()))
}

# The cases of MRPP or MRBP that also hold the conventional figure `name`.
published_with <- function(name, procedure = "mrpp") {
  Filter(function(case) name %in% names(case$expected), published_cases(procedure))
}

# The responses of a case, split by a column.
published_split <- function(case, by = "group") {
  unname(lapply(split(seq_len(nrow(case$y)), case$data[[by]]), function(at) case$y[at, ]))
}

# The two variables of a case, with a row for each object.
published_pairs <- function(case) {
  if (is.data.frame(case$data)) {
    return(published_split(case, "block"))
  }
  list(rep(row(case$data), case$data), rep(col(case$data), case$data))
}
