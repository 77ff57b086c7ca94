# Many responses beside multtest and MNE, and the far tails.

data(golub, package = "multtest")
genes <- t(golub)
class <- factor(golub.cl)
report_ratio("Step-down max-T, golub (3,051 x 38), one resample", per_resample(
  resampling(perm_each, genes ~ class),
  function(count) capture.output(multtest::mt.maxT(golub, golub.cl, B = count)), c(2e5, 1500)
), "mt.maxT()", 100)

wide <- matrix(rnorm(100 * 20000), 100)
signs <- resampling(perm_each, wide ~ 1)
each <- diff(seconds(function() signs(2), function() signs(50002), rounds = 3)) / 50000
beside_python("Signs, 100 x 20,000, one resample", each, "MNE", list("signs", 100, 20000, 2000), 20)
beside_python(
  "The same, beside the bare matrix product", each, "NumPy", list("product", 100, 20000, 2000), NULL
)

signal <- matrix(rnorm(30 * 5000), 30)
report_ratio("Cluster mass, 30 x 5,000 on a line, one resample", per_resample(
  resampling(perm_each, signal ~ 1, p.adjust.method = "cluster"), resampling(perm_each, signal ~ 1),
  c(1e5, 1e5)
), "max-T", 1 / 3)

wide[, 1:200] <- wide[, 1:200] + 0.6
time <- system.time(found <- perm_each(
  wide ~ 1, p.adjust.method = "BH", method = "sequential", resamples = 1e6, control = two_threads
))[["elapsed"]]
saved <- 1e6 / mean(found$resamples)
report(
  "BH over 20,000 responses, 1% with an effect, P to 1e-6",
  paste(duration(time), "and", figure(saved), "times fewer evaluations than fixed draws"),
  "30 times fewer", saved >= 30
)

for (resamples in c(256, 2048)) {
  report_usage(
    paste("Max-T, 100 x 1,000,000 (0.8 GB),", resamples, "resamples"),
    in_new_process(function(resamples) {
      y <- runif(1e8, -1, 1)
      dim(y) <- c(100, 1e6)
      perm_each(y ~ 1, resamples = resamples)
    }, resamples), gb = 1.6
  )
}

report_usage("Splitting, MRPP of iris's three species", in_new_process(function() {
  perm_mrpp(iris[1:4], iris$Species, method = "splitting")
}), 10)
