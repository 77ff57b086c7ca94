# The size and power at the 5% level of the tests that compare within strata of unequal make-up.
# Usage: Rscript bench/size-strata.R [data sets], which prints a Markdown table.

library(pitman)

data_sets <- as.integer(c(commandArgs(trailingOnly = TRUE), 2000)[[1]])
sizes <- c(8, 24, 12, 10, 4, 22)
design <- data.frame(s = rep(gl(3, 2), sizes), g = rep(gl(2, 1, 6), sizes))
first <- design$g == 1

cases <- list(
  "Normal" = function(n) rnorm(n),
  "Skewed" = function(n) rexp(n),
  "Spread differs by stratum" = function(n) rnorm(n, sd = as.integer(design$s)),
  "Smaller group 3 times as spread" = function(n) rnorm(n, sd = 1 + 2 * first),
  "Power: normal, shift of 0.7" = function(n) rnorm(n, 0.7 * first)
)

tests <- rlang::exprs(
  "Mean" = perm_location(y ~ g | s, d),
  "Studentized" = perm_location(y ~ g | s, d, "studentized"),
  "Trimmed" = perm_location(y ~ g | s, d, "trimmed"),
  "Median" = perm_location(y ~ g | s, d, "median"),
  "Kruskal-Wallis" = perm_kruskal(y ~ g | s, d),
  "Smirnov" = perm_ks(y ~ g | s, d),
  "Hotelling" = perm_hotelling(cbind(y, z) ~ g | s, d)
)
tests <- lapply(tests, rlang::call_modify, method = "resample", resamples = 199)

row <- function(case) {
  set.seed(case)
  draw <- function() 2 * as.integer(design$s) + cases[[case]](nrow(design))
  rejections <- replicate(data_sets, {
    data <- list(d = cbind(design, y = draw(), z = draw()))
    vapply(tests, function(test) eval(test, data)$p.value <= 0.05, NA)
  })
  cells <- c(names(cases)[[case]], sprintf("%.3f", rowMeans(rejections)))
  paste("|", paste(cells, collapse = " | "), "|")
}
cores <- if (.Platform$OS.type == "unix") 2 else 1
writeLines(c(
  paste("| Errors |", paste(names(tests), collapse = " | "), "|"),
  paste0("|", strrep("---|", length(tests) + 1)),
  unlist(parallel::mclapply(seq_along(cases), row, mc.cores = cores))
))
