# The size and power at the 5% level of tests of clusters and of series, beside tests that ignore
# the design. Usage: Rscript bench/size-designs.R [data sets], which prints Markdown tables.

library(pitman)

data_sets <- as.integer(c(commandArgs(trailingOnly = TRUE), 2000)[[1]])

# Twelve units, of which the `first` are in one group. A unit's effect is as spread as the errors.
clusters <- function(sizes = sample(2:12, 12, TRUE), first = 6, effects = rnorm(12), shift = 0) {
  unit <- rep(1:12, sizes)
  draw <- function(effects) effects[unit] + rnorm(length(unit)) + shift * (unit <= first)
  data.frame(unit, g = unit > first, y = draw(effects), z = draw(sample(effects)))
}

of_clusters <- list(
  cases = rlang::exprs(
    "Units of 2 to 12 rows" = clusters(),
    "Skewed unit effects" = clusters(effects = rexp(12)),
    "Units of 2 rows against units of 12" = clusters(rep(c(2, 12), each = 6)),
    "4 units, 3 times as spread as the other 8" = clusters(
      first = 4, effects = rnorm(12, sd = rep(c(3, 1), c(4, 8)))
    ),
    "Power: shift of 2" = clusters(shift = 2)
  ),
  tests = rlang::exprs(
    "Rows" = perm_location(y ~ g, d, method = "resample", resamples = 199),
    "Mean" = perm_location(y ~ g, d, units = unit),
    "Studentized" = perm_location(y ~ g, d, "studentized", units = unit),
    "Wilcoxon" = perm_wilcoxon(y ~ g, d, units = unit),
    "MRPP, two responses" = perm_mrpp(cbind(y, z) ~ g, d, units = unit)
  )
)

series <- function(ar = 0, trend = 0, link = 0) {
  draw <- function() c(stats::filter(rnorm(200), ar, "recursive"))[101:200] + trend * (1:100) / 100
  x <- draw()
  data.frame(x, y = draw() + link * x)
}
shifts <- outer(1:99, 0:99, `+`) %% 100 + 1

of_series <- list(
  cases = rlang::exprs(
    "Independent values" = series(),
    "Autocorrelation 0.8" = series(0.8),
    "Both series rise" = series(trend = 3),
    "Power: autocorrelation 0.8, slope 0.5" = series(0.8, link = 0.5)
  ),
  tests = rlang::exprs(
    "Rows" = perm_cor(y ~ x, d, method = "resample", resamples = 199),
    "Shifts" = perm_cor(y ~ x, d, permutations = shifts)
  )
)

for (study in list(of_clusters, of_series)) {
  row <- function(case) {
    set.seed(case)
    rejections <- replicate(data_sets, {
      data <- list(d = eval(study$cases[[case]]))
      vapply(study$tests, function(test) eval(test, data)$p.value <= 0.05 + 1e-9, NA)
    })
    cells <- c(names(study$cases)[[case]], sprintf("%.3f", rowMeans(rejections)))
    paste("|", paste(cells, collapse = " | "), "|")
  }
  cores <- if (.Platform$OS.type == "unix") 2 else 1
  writeLines(c(
    "", paste("| Data |", paste(names(study$tests), collapse = " | "), "|"),
    paste0("|", strrep("---|", length(study$tests) + 1)),
    unlist(parallel::mclapply(seq_along(study$cases), row, mc.cores = cores))
  ))
}
