# The unit of the last digit of each number in `printed`.
last_place <- function(printed) {
  exponent <- ifelse(grepl("e", printed), suppressWarnings(as.numeric(sub(".*e", "", printed))), 0)
  10^(exponent - nchar(sub("^[^.]*[.]?", "", sub("e.*", "", printed))))
}

# How far a printed figure may lie from its recomputed value: a count not at all, a P-value by the
# error of a million draws on either side that resampled, and any other by its last digit.
printed_slack <- function(case, name, printed, expected) {
  if (name == "count") {
    return(0)
  }
  draws <- isTRUE(case$resampled) + identical(case$expected$p_method, "resample")
  if (name == "p_value" && draws > 0) {
    return(last_place(printed) / 2 + 3.5 * sqrt(draws * expected * (1 - expected) / 1e6))
  }
  last_place(printed) * (1 + 1e-9)
}

# The relative gap of each printed figure that is not its recomputed value.
printed_gaps <- function(case) {
  gap_of <- function(name) {
    printed <- as.character(unlist(case$printed[[name]]))
    expected <- suppressWarnings(as.numeric(unlist(case$expected[[name]])))
    if (length(printed) != length(expected)) {
      return(NULL)
    }
    gap <- abs(suppressWarnings(as.numeric(printed)) - expected)
    beyond <- which(gap > printed_slack(case, name, printed, expected) + 1e-12 * abs(expected))
    if (length(beyond) > 0) max(gap[beyond] / abs(expected[beyond]))
  }
  gaps <- unlist(sapply(names(case$printed), gap_of, simplify = FALSE))
  drawn <- as.numeric(case$printed$resampled_count) / as.numeric(case$printed$resamples)
  stray <- abs(drawn - as.numeric(case$printed$p_value))
  c(numeric(), gaps, resampled_count = stray[stray > 0.002])
}
