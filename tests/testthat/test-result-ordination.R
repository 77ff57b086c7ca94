test_that("the points are the first two principal coordinates, with their groups", {
  d <- meadows()
  withr::local_pdf(NULL)
  bray <- vegan::vegdist(d$Y)
  expected <- cmdscale(bray, eig = TRUE)
  results <- list(
    permanova(Y ~ A1 + Use, d, "bray", resamples = 9), permanova(bray ~ A1 + Use, d, resamples = 9),
    perm_anosim(bray, d$Use, resamples = 9), perm_dispersion(Y ~ Use, d, "bray", resamples = 9),
    perm_mrpp(Y ~ Use, d, distance = "bray", method = "resample", resamples = 9)
  )
  by_group <- function(values, group) c(tapply(abs(values), as.character(group), sum))
  for (result in results) {
    points <- plot(result, which = "ordination")
    expect_equal(by_group(points$axis1, points$group), by_group(expected$points[, 1], d$Use))
    expect_equal(by_group(points$axis2, points$group), by_group(expected$points[, 2], d$Use))
    expect_equal(attr(points, "shares"), expected$eig[1:2] / sum(pmax(expected$eig, 0)))
  }
  expect_identical(levels(plot(results[[1]], which = "ordination", parm = "A1")$group), "all")
  expect_identical(plot(perm_mrpp(y ~ g, trial), which = "ordination")$axis2, rep(0, 12))
  expect_refusal(plot(perm_anova(y ~ g, trial), which = "ordination"), "holds no distances")
  expect_refusal(plot(perm_pairwise(y ~ h, plots), which = "ordination"), "Name one as `parm`")
})
