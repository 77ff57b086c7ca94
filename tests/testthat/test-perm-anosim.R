test_that("R and P are vegan's", {
  d <- meadows()
  orders <- random_orders(20)
  for (distance in c("bray", "manhattan")) {
    # anosim() puts the groups, and not the responses, in each order.
    expected <- vegan::anosim(d$Y, d$Use, t(apply(orders, 1, order)), distance)
    found <- perm_anosim(Y ~ Use, d, distance, permutations = orders)
    expect_equal(c(found$statistic[[1]], found$p.value), c(expected$statistic, expected$signif))
    between <- expected$class.vec == "Between"
    expect_equal(found$mean_ranks[["between"]], mean(expected$dis.rank[between]))
  }
})

test_that("the exact P is that of enumeration, and distances that are equal on paper tie", {
  tenths <- c(1, 2, 4, 3, 7, 6, 9, 8, 5)
  g <- c(1, 1, 1, 2, 2, 2, 3, 2, 1)
  ranks <- rank(dist(tenths))
  within <- function(g) sum(ranks[dist(g) == 0])
  count <- sum(apply(list_arrangements(c(4, 4, 1)), 1, within) <= within(g)) + 0
  expect_count(perm_anosim(tenths / 10, g), count, 630)
  expect_count(perm_anosim(dist(tenths / 7), g), count, 630)
  expect_refusal(perm_anosim(1:4, 1:4), "some group needs two")
})

test_that("units are compared by the mean distance between their members", {
  distances <- as.matrix(dist(plots[c("y", "z")]))
  means <- unit_means(t(unit_means(distances, factor(plots$plot))), factor(plots$plot))
  expect_same_test(
    perm_anosim(cbind(y, z) ~ g, plots, units = plot), perm_anosim(as.dist(means), rep(1:2, 4:5))
  )
})
