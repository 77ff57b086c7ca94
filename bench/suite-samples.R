# The classical tests beside coin and kSamples. The data have no effect, which is the hardest case.

two <- data.frame(y = rnorm(200), g = gl(2, 100))
beside_coin(
  "One resample, mean difference, 100 + 100", 20, c(4e6, 1e5),
  resampling(perm_location, y ~ g, two), function(...) coin::oneway_test(y ~ g, two, ...)
)
four <- data.frame(y = rnorm(200), g = gl(4, 50))
beside_coin(
  "One resample, ANOVA, 4 x 50", 10, c(2e6, 1e5), resampling(perm_anova, y ~ g, four),
  function(...) coin::oneway_test(y ~ g, four, ...)
)
blocks <- data.frame(y = rnorm(150), g = gl(5, 1, 150), b = gl(30, 5))
beside_coin(
  "One resample, Friedman, 30 blocks x 5", 10, c(2e6, 1e5),
  resampling(perm_friedman, y ~ g | b, blocks),
  function(...) coin::friedman_test(y ~ g | b, blocks, ...)
)

tied <- data.frame(y = sample(40, 400, replace = TRUE), g = gl(2, 200))
exact_beside(
  "Exact Wilcoxon, 200 + 200 on 40 values", 20, "coin",
  function(...) perm_wilcoxon(y ~ g, tied, ...),
  function() coin::pvalue(coin::wilcox_test(y ~ g, tied, distribution = "exact"))
)
real <- data.frame(y = rnorm(40), g = gl(2, 20))
split_up <- coin::exact(algorithm = "split-up")
exact_beside(
  "Exact mean difference, 20 + 20, unrounded", 500, "coin",
  function(...) perm_location(y ~ g, real, ...),
  function() coin::pvalue(coin::oneway_test(y ~ g, real, distribution = split_up))
)
rounded <- transform(real, y = round(y, 2))
exact_beside(
  "The same with two decimals", NULL, "coin", function(...) perm_location(y ~ g, rounded, ...),
  function() coin::pvalue(coin::oneway_test(y ~ g, rounded, distribution = "exact"))
)
three <- split(rnorm(18), gl(3, 6))
exact_beside(
  "Exact Kruskal-Wallis, 3 x 6", 100, "kSamples", function(...) perm_kruskal(three, ...),
  function() kSamples::qn.test(three, test = "KW", method = "exact", Nsim = 2e7)$qn[[3]]
)

large <- list(
  "mean difference, 25 + 25" = quote(perm_location(rnorm(25), rnorm(25))),
  "Wilcoxon, 500 + 500" = quote(perm_wilcoxon(rnorm(500), rnorm(500))),
  "signed ranks, n = 2000" = quote(perm_wilcoxon(rnorm(2000))),
  "Kruskal-Wallis, 3 x 12" = quote(perm_kruskal(rnorm(36), gl(3, 12))),
  "Kruskal-Wallis, 4 x 5" = quote(perm_kruskal(rnorm(20), gl(4, 5))),
  "Friedman, 20 blocks x 4" = quote(perm_friedman(matrix(rnorm(80), 20)))
)
for (work in names(large)) {
  large[[work]]$method <- "exact"
  usage <- in_new_process(function(text) eval(str2lang(text)), deparse1(large[[work]]))
  report_usage(paste("Exact", work), usage, seconds = 60, gb = 2)
}
