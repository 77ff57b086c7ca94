# Tables beside base R. The variables are independent, which is the hardest case.

random_table <- function(size) table(sample(4, size, TRUE), sample(4, size, TRUE))

counts <- random_table(128)
report_ratio("1e6 resamples of chi-squared, 4 x 4, N = 128", seconds(
  function() perm_chisq(counts, method = "resample", resamples = 1e6, control = two_threads),
  function() chisq.test(counts, simulate.p.value = TRUE, B = 1e6)
), "chisq.test", 3)
exact_beside(
  "Exact Fisher, the same table", 2, "fisher.test", function(...) perm_fisher(counts, ...),
  function() fisher.test(counts, workspace = 2e8)$p.value
)

ratings <- random_table(100)
for (weights in c("unweighted", "linear", "quadratic")) {
  usage <- in_new_process(
    function(...) perm_kappa(..., method = "exact"), ratings, weights = weights
  )
  report_usage(paste("Exact", weights, "kappa, 4 x 4, N = 100"), usage, seconds = 10)
}
usage <- in_new_process(function() perm_cor(1:15, sample(15), "spearman", method = "exact"))
report_usage("Exact Spearman, n = 15", usage, seconds = 10)

for (size in c(1e5, 1e6)) {
  kendall <- function(size) perm_cor(rnorm(size), rnorm(size), "kendall", method = "asymptotic")
  report_usage(paste("Kendall's S, N =", figure(size)), in_new_process(kendall, size))
  rand <- function(size) adjusted_rand(sample(5000, size, TRUE), sample(5000, size, TRUE))
  report_usage(
    paste("Adjusted Rand, 5,000 clusters, N =", figure(size)), in_new_process(rand, size)
  )
}
for (size in c(1e3, 1e9)) {
  draws <- function(size) {
    perm_chisq(matrix(rpois(16, size / 16), 4), method = "resample", resamples = 1e6)
  }
  report_usage(paste("1e6 resamples, 4 x 4, N =", figure(size)), in_new_process(draws, size))
}

paired <- data.frame(x = rnorm(300), y = rnorm(300))
peers <- list(pearson = coin::independence_test, spearman = coin::spearman_test)
for (measure in names(peers)) {
  peer <- function(draws) {
    coin::pvalue(peers[[measure]](y ~ x, paired, distribution = coin::approximate(draws)))
  }
  ours <- function() {
    perm_cor(y ~ x, paired, measure, method = "resample", resamples = 1e6, control = two_threads)
  }
  times <- seconds(ours, function() peer(1e5 + 1), function() peer(1))
  times <- c(times[[1]] / 1e6, (times[[2]] - times[[3]]) / 1e5)
  report_ratio(paste0("One resample of a correlation, ", measure, ", N = 300"), times, "coin", 6)
}

usage <- in_new_process(function() {
  stopifnot(perm_cor(rnorm(400), rnorm(400), "kendall")$p_method == "exact")
})
report_usage("Kendall, n = 400, no ties, exact by default", usage, seconds = 0.1)
