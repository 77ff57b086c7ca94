# Splitting beside the exact P, from 1e-8 to 1e-100. It prints the table of vignette("many"), and
# fails if an estimate is out by a factor of 2 or if too few intervals hold the exact P.
# Usage: Rscript bench/size-splitting.R [data sets for each row]

library(pitman)
options(pitman.progress = FALSE)
runs <- as.integer(c(commandArgs(trailingOnly = TRUE), 8)[[1]])
set.seed(1)

ratings <- function(n, chance) c(rbinom(n, 2, chance), rbinom(1.2 * n, 2, 1 - chance))
designs <- list(
  Wilcoxon = function(n) call("perm_wilcoxon", rnorm(n) + 1.4 + n / 130, rnorm(n)),
  "Signed ranks" = function(n) call("perm_wilcoxon", rnorm(2.2 * n) + 0.9 + n / 300),
  MRPP = function(n) call("perm_mrpp", ratings(n, 0.8 + n / 1700), rep(1:2, c(n, 1.2 * n)))
)

once <- function(design, n) {
  call <- design(n)
  run <- function(method) eval(rlang::call_modify(call, method = method))
  exact <- run("exact")$log_p
  found <- run("splitting")
  ends <- found$log_p_interval
  c(exact = exact, error = found$log_p - exact, covered = ends[[1]] <= exact && exact <= ends[[2]])
}

cat("| Test | Exact P | Worst factor | Intervals that hold it |\n|---|---|---|---|\n")
all <- NULL
for (name in names(designs)) {
  for (n in c(25, 90, 190)) {
    rows <- replicate(runs, once(designs[[name]], n))
    powers <- paste0("1e", round(rev(range(rows["exact", ])) / log(10)), collapse = " to ")
    worst <- exp(max(abs(rows["error", ])))
    cat(
      sprintf("| %s | %s | %.2f | %d of %d |\n", name, powers, worst, sum(rows["covered", ]), runs)
    )
    all <- cbind(all, rows)
  }
}
stopifnot(abs(all["error", ]) < log(2), mean(all["covered", ]) >= 0.95)
