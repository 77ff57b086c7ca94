test_that("each pair gets its own test, and the P-values are adjusted", {
  peer <- pairwise.t.test(PlantGrowth$weight, PlantGrowth$group, pool.sd = FALSE)$p.value
  table <- perm_pairwise(
    weight ~ group, PlantGrowth, perm_location, statistic = "studentized", method = "asymptotic"
  )
  expect_identical(paste(table$group1, table$group2), c("ctrl trt1", "ctrl trt2", "trt1 trt2"))
  expect_equal(table$p.adjusted, peer[!is.na(peer)])
  expect_equal(perm_pairwise(weight ~ group, PlantGrowth, t.test)$p.adjusted, table$p.adjusted)
})

test_that("distances, blocks and subsets are passed on", {
  y <- c(1, 2, 4, 3, 7, 8, 9, 6, 12)
  g <- gl(3, 3)
  table <- perm_pairwise(dist(y) ~ g, p.adjust.method = "none", subset = y != 4)
  expect_identical(table$p.adjusted[[2]], perm_mrpp(y[c(1:2, 7:9)], g[c(1:2, 7:9)])$p.value)
  block <- gl(3, 1, 9)
  expect_identical(
    perm_pairwise(y ~ g | block, test = perm_paired)$estimate[[1]], mean(y[1:3] - y[4:6])
  )
  expect_refusal(perm_pairwise(y ~ g, test = function(formula, subset, ...) 1), "result of a test")
  expect_refusal(perm_pairwise(y ~ 1), "must name the groups")
})
