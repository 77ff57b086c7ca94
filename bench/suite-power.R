# Conditional power from 1000 replications of 1000 draws, beside a loop over coin.
#
# The loop pays for coin's set-up in every replication, so the ratio is also given without that.
# pitman stops drawing for a replication once its verdict is certain, which coin cannot do.

# `by_coin` runs one replication with a null `distribution`. It is timed on 200 of them.
beside_loop <- function(work, ours, by_coin) {
  loop <- function(draws) function() replicate(200, coin::pvalue(by_coin(coin::approximate(draws))))
  peer <- 5 * seconds(loop(1000), loop(1), rounds = 2)
  run <- function() ours(replications = 1000, resamples = 1000, control = two_threads)
  time <- seconds(run, rounds = 20)
  report_ratio(work, c(time, peer[[1]]), "coin", 200)
  report_ratio("The same, less coin's set-up", c(time, peer[[1]] - peer[[2]]), "coin")
}

first <- reading$group == "treatment"
errors <- reading$score - 9.954 * first
power <- function(..., delta = 9.954) {
  power_conditional(score ~ group, pitman::reading, delta, alternative = "greater", ...)
}
beside_loop("Two samples, 21 + 23", power, function(null) {
  data <- data.frame(y = sample(errors) + 9.954 * first, g = reading$group)
  coin::oneway_test(y ~ g, data, alternative = "greater", distribution = null)
})

differences <- with(maize, height[fertilized == "crossed"] - height[fertilized == "selfed"])
errors <- differences - mean(differences)
beside_loop(
  "15 pairs", function(...) power_conditional(differences, delta = 3, ...),
  function(null) {
    moved <- errors * sample(c(-1, 1), 15, TRUE) + 3
    data <- data.frame(y = c(moved, numeric(15)), g = gl(2, 15), pair = gl(15, 1, 30))
    coin::symmetry_test(y ~ g | pair, data, distribution = null)
  }
)

means <- c(0, 0.3, 0.7)
residuals <- with(PlantGrowth, weight - ave(weight, group))
beside_loop(
  "3 groups of 10", function(...) power_conditional(weight ~ group, PlantGrowth, means, ...),
  function(null) {
    data <- data.frame(y = sample(residuals) + rep(means, each = 10), g = gl(3, 10))
    coin::oneway_test(y ~ g, data, distribution = null)
  }
)

curve <- function(delta) {
  function() power(delta = delta, replications = 1000, resamples = 1000, control = two_threads)
}
times <- seconds(curve(1:50 * 0.4), curve(9.954), rounds = 20)
report_ratio("A curve of 50 effects, for two samples", times, "one effect", 1 / 3)
