# The tests of a trial, beside coin and base R.

lives <- survival::Surv(time, status) ~ factor(sex)
beside_coin(
  "One resample of logrank, N = 228", 20, c(2e6, 1e5),
  resampling(perm_logrank, lives, survival::lung),
  function(...) coin::logrank_test(lives, survival::lung, ...)
)
jobs <- coin::jobsatisfaction
beside_coin(
  "One resample of a 4 x 4 x 2 table, N = 104", 10, c(2e6, 1e5), resampling(perm_chisq, jobs),
  function(...) coin::cmh_test(jobs, ...)
)
marked <- data.frame(y = rnorm(200), x = rnorm(200))
beside_coin(
  "One resample of a cut-point, N = 200", 10, c(5e5, 2e4), resampling(perm_cutpoint, y ~ x, marked),
  function(...) coin::maxstat_test(y ~ x, marked, ...)
)

arms <- function(sizes) {
  g <- factor(rep(1:2, sizes))
  data.frame(time = rexp(length(g)), event = rbinom(length(g), 1, 0.8), g)
}
small <- arms(c(17, 18))
lives <- survival::Surv(time, event) ~ g
exact_beside(
  "Exact logrank, 17 + 18", 50, "coin", function(...) perm_logrank(lives, small, ...),
  function() coin::pvalue(coin::logrank_test(lives, small, distribution = "exact"))
)
usage <- in_new_process(
  function(d) perm_logrank(cbind(time, event) ~ g, d, method = "exact"), arms(c(25, 25))
)
report_usage("Exact logrank, 25 + 25", usage, seconds = 60)

repeated <- function(job) function() for (round in 1:50) job()
for (zelen in c(FALSE, TRUE)) {
  times <- seconds(
    repeated(function() perm_fisher(UCBAdmissions, conf.int = TRUE, homogeneity = zelen)),
    repeated(function() mantelhaen.test(UCBAdmissions, exact = TRUE))
  )
  work <- if (zelen) "The same with Zelen's test" else "Mantel-Haenszel with its interval, UCB"
  report_ratio(work, times / 50, "mantelhaen.test", 1)
}

exactly <- function(work, limit, test, ...) {
  time <- seconds(function() stopifnot(test(..., control = two_threads)$p_method == "exact"))
  report(work, duration(time), duration(limit), time <= limit)
}
layers <- array(rpois(4000, 10), c(2, 2, 1000))
exactly("The same for 1,000 strata of 40", 5, perm_fisher, layers, conf.int = TRUE)
exactly("Exact Jonckheere-Terpstra, 5 x 20, no ties", 0.01, perm_trend, rnorm(100), gl(5, 20))
exactly("Exact Page, 100 blocks x 5", 1, perm_trend, matrix(rnorm(500), 100))
shares <- c(0.11, 0.2, 0.15, 0.21, 0.14, 0.19)
counts <- c(rmultinom(1, 500, shares))
exactly("Exact fit, 500 counts in 6 unequal classes", 5, perm_chisq, counts, p = shares)
exactly(
  "Interval of a risk difference, 100 an arm", 5, perm_fourfold, rbind(c(45, 55), c(55, 45)),
  measure = "difference", conf.int = TRUE
)
