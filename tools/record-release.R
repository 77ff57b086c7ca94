# Records what a release promises: its draws, its stored results and its signatures.
# Usage: Rscript tools/record-release.R <library that holds the release> <new folder>

arguments <- commandArgs(trailingOnly = TRUE)
library(pitman, lib.loc = arguments[[1]])
source("tests/testthat/helper-released.R")
in_folder <- function(name) file.path(arguments[[2]], name)
if (file.exists(in_folder("draws.csv"))) stop("That release is recorded already.")
dir.create(arguments[[2]], showWarnings = FALSE)

draws <- expand.grid(seed = 1:2, call = names(seeded_calls), stringsAsFactors = FALSE)[2:1]
runs <- Map(run_pinned, seeded_calls[draws$call], draws$seed)
draws$figures <- vapply(runs, function(run) drawn_figures(run$value), "")
draws$after <- vapply(runs, function(run) sprintf("%.8f", run$after), "")
write.csv(draws, in_folder("draws.csv"), row.names = FALSE, quote = FALSE)

results <- lapply(stored_calls, function(call) run_pinned(call, 1)$value)
saveRDS(results, in_folder("results.rds"), compress = "xz")
write.csv(current_signatures(), in_folder("signatures.csv"), row.names = FALSE)
