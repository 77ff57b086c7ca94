test_that("the interval for a power is the binomial one", {
  set.seed(1)
  power <- power_unconditional(8, delta = c(1, 9), replications = 200)
  peer <- function(share) binom.test(round(200 * share), 200, conf.level = 0.9)$conf.int
  expect_equal(unname(confint(power, level = 0.9)), t(sapply(power$power, peer)))
  expect_identical(nrow(tidy(power[0, ])), 0L)
  formula <- power_parametric(8, delta = 1)
  expect_identical(c(confint(formula)), rep(formula$power, 2))
})

test_that("the results of all power functions bind by rows", {
  set.seed(1)
  results <- list(
    power_rss(4, 2, 1, replications = 10), power_parametric(8, delta = 1:2, alpha = 0.1),
    generalizability(extra ~ group, sleep, 0.5, replications = 10),
    power_simulate(function() rnorm(5), t.test, 10),
    sample_size(extra ~ group, sleep, method = "normal")
  )
  rows <- do.call(rbind, lapply(results, tidy))
  expect_identical(rows$power, unlist(lapply(results, `[[`, "power")))
  expect_identical(rows$alpha, c(0.05, 0.1, 0.1, 0.05, 0.05, 0.05))
  expect_identical(c(glance(results[[2]])$n1, glance(results[[2]])$delta), c(8, NA))
})
