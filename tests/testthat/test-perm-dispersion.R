test_that("the distances to the centres are those of betadisper()", {
  d <- meadows()
  for (distance in c("bray", "manhattan", "euclidean")) {
    given <- vegan::vegdist(d$Y, distance)
    for (center in c("median", "centroid")) {
      # vegan finds a median only roughly.
      tolerance <- if (center == "median") 1e-4 else 1e-10
      expected <- vegan::betadisper(given, d$Management, center, bias.adjust = distance == "bray")
      for (x in list(d$Y, given)) {
        found <- perm_dispersion(
          x, d$Management, distance, center, bias_adjust = distance == "bray", method = "asymptotic"
        )
        expect_equal(found$distances, unname(expected$distances), tolerance = tolerance)
        expect_equal(found$p.value, anova(expected)[[5]][[1]], tolerance = 10 * tolerance)
      }
    }
  }
})

test_that("one response gives Brown and Forsythe's test, exactly", {
  d <- plots[1:14, ]
  expected <- perm_anova(abs(y - ave(y, g, FUN = median)) ~ g, d)
  for (x in list(d$y, dist(d$y))) {
    found <- perm_dispersion(x, d$g)
    expect_count(found, expected$count, expected$arrangements)
    expect_equal(found$statistic, expected$statistic)
  }
  expect_equal(unname(found$estimate), -diff(unname(found$dispersions)))
})

test_that("a median may be one of the points", {
  cross <- rbind(c(0, 0), c(5, 0.1), c(-1, 0.3), c(0.2, 2), c(0, -3))
  found <- perm_dispersion(rbind(cross, cross[c(1, 1, 1, 2), ] + 7), rep(1:2, 5:4))
  expect_equal(found$distances, c(sqrt(rowSums(cross^2)), 0, 0, 0, sqrt(25.01)))
})

test_that("pairs, units and small groups are handled", {
  pairs <- perm_pairwise(cbind(y, z) ~ h, plots, perm_dispersion)
  expect_equal(
    pairs$p.value[[1]], perm_dispersion(cbind(y, z) ~ h, plots, subset = h != "r")$p.value
  )
  found <- perm_dispersion(cbind(y, z) ~ g, plots, units = plot)
  expect_count(found, perm_anova(found$distances, plots$g, units = plots$plot)$count, 126)
  expect_refusal(perm_dispersion(1:7, rep(1:2, c(2, 5))), "three objects.*\"1\" has fewer")
  many <- withr::with_seed(1, matrix(rnorm(3500), 35))
  expect_match(perm_dispersion(many, rep(1:2, c(5, 30)))$cautions, "bias_adjust = TRUE")
  expect_length(perm_dispersion(many, rep(1:2, c(17, 18)), resamples = 9)$cautions, 0)
})
