# Conditional power for the reading data, from 1000 replications of 1000 draws.

power <- function(delta) {
  power_conditional(
    score ~ group, pitman::reading, delta,
    alternative = "greater", replications = 1000, resamples = 1000, control = two_threads
  )
}

first <- reading$group == "treatment"
errors <- reading$score - 9.954 * first
by_coin <- function() {
  data <- data.frame(y = sample(errors) + 9.954 * first, g = reading$group)
  null <- coin::approximate(nresample = 1000)
  coin::pvalue(coin::oneway_test(y ~ g, data, alternative = "greater", distribution = null)) <= 0.05
}
times <- seconds(function() power(9.954), function() power(1:50 * 0.4), rounds = 20)
peer <- seconds(function() replicate(1000, by_coin()), rounds = 1)
report_ratio("Conditional power, 1000 x 1000", c(times[[1]], peer), "coin", 200)
cost <- times[[2]] / times[[1]]
report(
  "A curve of 50 effects", paste(figure(cost), "times the cost of one"), "at most 3", cost <= 3
)

# The other designs, beside a loop over coin that is timed on 200 replications.
beside_coin <- function(work, ours, by_coin) {
  peer <- 5 * seconds(function() replicate(200, coin::pvalue(by_coin())), rounds = 1)
  run <- function() ours(replications = 1000, resamples = 1000, control = two_threads)
  report_ratio(work, c(seconds(run, rounds = 20), peer), "coin", 200)
}
null <- coin::approximate(nresample = 1000)

differences <- with(maize, height[fertilized == "crossed"] - height[fertilized == "selfed"])
errors <- differences - mean(differences)
beside_coin(
  "The same for 15 pairs", function(...) power_conditional(differences, delta = 3, ...),
  function() {
    moved <- errors * sample(c(-1, 1), 15, TRUE) + 3
    data <- data.frame(y = c(moved, numeric(15)), g = gl(2, 15), pair = gl(15, 1, 30))
    coin::symmetry_test(y ~ g | pair, data, distribution = null)
  }
)

means <- c(0, 0.3, 0.7)
residuals <- with(PlantGrowth, weight - ave(weight, group))
beside_coin(
  "The same for 3 groups of 10",
  function(...) power_conditional(weight ~ group, PlantGrowth, means, ...),
  function() {
    data <- data.frame(y = sample(residuals) + rep(means, each = 10), g = gl(3, 10))
    coin::oneway_test(y ~ g, data, distribution = null)
  }
)
