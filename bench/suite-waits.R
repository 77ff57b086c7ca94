# The calls that keep a user waiting longest, each beside a peer. The data have no effect, which
# leaves the most draws in doubt.

x <- matrix(rnorm(3000), 600)
distances <- dist(x)
for (groups in c(20, 60)) {
  group <- gl(groups, 1, 600)
  ours <- function() {
    perm_mrpp(x, group, method = "resample", resamples = 2e5, control = two_threads)
  }
  vegan <- function(permutations) function() vegan::mrpp(distances, group, permutations)
  times <- seconds(ours, vegan(101), vegan(1), rounds = 3)
  each <- c(times[[1]] / 2e5, (times[[2]] - times[[3]]) / 100)
  report_ratio(paste("One MRPP resample, N = 600,", groups, "groups"), each, "vegan")
}

rows <- data.frame(unit = gl(200, 10), a = rnorm(2000), b = rnorm(2000), x = rnorm(2000))
rows$y <- rnorm(200)[rows$unit] + rows$a + rnorm(2000)
if (requireNamespace("quantreg", quietly = TRUE)) {
  ours <- function() {
    perm_regression(
      y ~ a + b + x, rows,
      fit = "lad", terms = "x", strata = ~unit, resamples = 19999, control = two_threads
    )
  }
  # The sparse method is quantreg's fastest with a column for each unit.
  columns <- SparseM::as.matrix.csr(model.matrix(~ unit + a + b, rows))
  refit <- function() {
    for (draw in 1:10) {
      moved <- rows$x[order(rows$unit, runif(2000))]
      both <- cbind(columns, SparseM::as.matrix.csr(cbind(moved)))
      suppressWarnings(quantreg::rq.fit.sfn(both, rows$y))
    }
  }
  each <- seconds(ours, refit, rounds = 3) / c(19999, 10)
  report_ratio("One LAD refit, 2,000 rows in 200 strata", each, "quantreg")
}

x <- rnorm(2000)
y <- rnorm(2000)
ours <- function() perm_location(x, y, "median", conf.int = TRUE, control = two_threads)
loop <- function() {
  replicate(999, {
    values <- sample(c(x, y))
    median(values[1:2000]) - median(values[-(1:2000)])
  })
}
times <- seconds(ours, loop, rounds = 3) * c(1, 99999 / 999)
report_ratio("Medians with their interval, N = 4,000", times, "an R loop for the P-value alone")

x <- rnorm(5e4)
y <- rnorm(5e4)
ours <- function() perm_wilcoxon(x, y, conf.int = TRUE, resamples = 9999, control = two_threads)
times <- seconds(ours, function() wilcox.test(x, y, conf.int = TRUE), rounds = 2)
report_ratio("Wilcoxon with its interval, N = 1e5, 9,999 resamples", times, "wilcox.test", 1)
