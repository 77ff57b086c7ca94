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
