# Runs the benchmarks, or those named on the command line, and prints a Markdown table for each.

library(pitman)
source("bench/measure.R")

suites <- sub("^suite-(.*)\\.R$", "\\1", dir("bench", "^suite-"))
chosen <- commandArgs(trailingOnly = TRUE)
for (suite in if (length(chosen) > 0) match.arg(chosen, suites, several.ok = TRUE) else suites) {
  columns <- if (suite == "growth") "Usual size | Ten times" else "Measured | Target"
  cat("\n##", suite, "\n\n| Work |", columns, "|\n|---|---|---|\n")
  set.seed(1)
  source(file.path("bench", paste0("suite-", suite, ".R")), local = new.env())
}
