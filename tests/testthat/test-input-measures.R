test_that("the built-in distances are vegan's", {
  d <- meadows()
  wide <- withr::with_seed(1, matrix(round(rexp(37 * 21), 1), 37))
  for (y in list(d$Y, wide, wide / 3)) {
    expected <- list(
      euclidean = dist(y), manhattan = dist(y, "manhattan"), bray = vegan::vegdist(y),
      jaccard = vegan::vegdist(y, "jaccard", TRUE), hellinger = dist(sqrt(y / rowSums(y)))
    )
    for (distance in names(expected)) {
      found <- run_core("distances", list(values = y + 0, distance = distance))$triangle
      expect_equal(found, c(expected[[distance]]), tolerance = 1e-13)
    }
  }
  for (distance in c("manhattan", "bray")) {
    given <- perm_mrpp(vegan::vegdist(d$Y[1:12, ], distance), d$block[1:12])
    found <- perm_mrpp(d$Y[1:12, ], d$block[1:12], distance = distance)
    expect_same_test(found, given)
    expect_match(found$method, distance_names[[distance]])
  }
})

test_that("what is no table of abundances is refused, by its row", {
  d <- meadows()
  calls <- rlang::exprs(
    permanova(Y ~ Use, d, "bray"), perm_anosim(Y ~ Use, d, "jaccard"),
    perm_dispersion(Y ~ Use, d, "hellinger"), perm_mrpp(Y ~ Use, d, distance = "bray"),
    perm_mantel(Y ~ A1, d, distance = "bray"), perm_dcor(Y ~ A1, d, distance = "bray")
  )
  changed <- function(rows, columns, value) with_responses(d, `[<-`(d$Y, rows, columns, value))
  for (call in calls) {
    expect_refusal(run_on(call, changed(c(4, 9), 1:30, 0)), "all 0 in rows .4. and .9.")
    expect_refusal(run_on(call, changed(7, 2, -1)), "Agrostol has -1 in row 7")
    call <- rlang::call_modify(call, method = "resample", resamples = 99)
    expect_identical(run_on(call, changed(3, 1, NA))$p.value, run_on(call, d[-3, ])$p.value)
    expect_identical(run_on(call, d[20:1, ])$p.value, run_on(call, d)$p.value)
  }
  expect_refusal(permanova(Y ~ Use, d, "gower"), "give a <dist> object")
  expect_refusal(permanova(dist(Y) ~ Use, d, "bray"), "already computed")
  expect_refusal(perm_mrpp(Y ~ Use, d, distance = "bray", p = 1), "cannot be combined")
  expect_match(perm_anosim(Y ~ Use, d, resamples = 9)$cautions, "look like abundances")
  expect_length(perm_anosim(Y ~ Use, d, "euclidean", resamples = 9)$cautions, 0)
})

test_that("given distances are matched by name, and may lack whole objects only", {
  d <- meadows()
  rownames(d$Y) <- rownames(d) <- letters[1:20]
  bray <- vegan::vegdist(d$Y)
  calls <- rlang::exprs(
    permanova(x ~ A1 + Use, d, resamples = 9), perm_anosim(x ~ Use, d, resamples = 9),
    perm_dispersion(x ~ Use, d, resamples = 9), perm_mantel(x ~ A1, d, resamples = 9)
  )
  gaps <- function(rows, columns) as.dist(`[<-`(as.matrix(bray), rows, columns, NA))
  for (call in calls) {
    statistic <- function(x, d) eval(call, list(x = x, d = d))$statistic
    reversed <- expect_doubt(statistic(bray, d[20:1, ]), "by name", "pitman_warning_names")
    expect_equal(reversed, statistic(bray, d))
    expect_equal(statistic(gaps(1:20, 1), d), statistic(vegan::vegdist(d$Y[-1, ]), d[-1, ]))
    expect_refusal(statistic(gaps(5, 2), d), "no distance between objects 2 and 5")
    expect_refusal(statistic(bray, d[-1, ]), "same observations")
  }
})
