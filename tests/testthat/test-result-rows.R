pairs <- perm_pairwise(weight ~ group, PlantGrowth, "perm_location")
last <- perm_location(weight ~ group, PlantGrowth, subset = group != "ctrl")

test_that("a row of a table is the test that it stands for", {
  own <- setdiff(names(tidy(last)), c("term", "p.adjusted"))
  expect_equal(tidy(pairs)[3, own], tidy(last)[own], ignore_attr = TRUE)
  expect_identical(tidy(pairs)$p.adjusted, pairs$p.adjusted)
  expect_identical(summary(pairs)[["trt1 - trt2"]]$count, last$count)
  expect_identical(c(confint(pairs, "trt1 - trt2", 0.9)), c(confint(last, level = 0.9)))
  expect_identical(tidy(pairs, conf.int = TRUE)$conf.low[[3]], confint(last)[[1]])
  expect_identical(c(glance(pairs)$n, glance(pairs)$p.value), c(20, NA))
  expect_refusal(confint(pairs, 4), "`parm` must be among \"ctrl - trt1\"")
})

test_that("rows keep their own tests when they are picked, moved or bound", {
  expect_identical(tidy(pairs[3:2, ])$count, tidy(pairs)$count[3:2])
  expect_identical(nrow(tidy(pairs[0, ])), 0L)
  expect_identical(pairs[c("group1", "p.value")], as.data.frame(pairs)[c("group1", "p.value")])
  other <- perm_pairwise(log(weight) ~ group, PlantGrowth, perm_location)
  bound <- tidy(rbind(pairs, other))
  expect_identical(bound$count, c(tidy(pairs)$count, NA, NA, NA))
  expect_identical(bound$p.value, c(pairs$p.value, other$p.value))
})

test_that("the terms of a model can be drawn, each with its own tail", {
  withr::local_pdf(NULL)
  set.seed(1)
  terms <- perm_regression(mpg ~ qsec + drat + am, mtcars, resamples = 999)
  tails <- vapply(plot(terms), function(bars) sum(bars$tail), 0)
  expect_equal(tails, setNames((terms$p.value * 1000 - 1) / 999, terms$term))
  expect_identical(par("mfrow"), c(1L, 1L))
})

test_that("a table of another package's tests has their intervals, and nothing to draw", {
  table <- perm_pairwise(weight ~ group, PlantGrowth, t.test)
  expect_identical(unname(confint(table)), cbind(table$conf.low, table$conf.high))
  expect_true(all(is.na(confint(table, level = 0.5))))
  expect_refusal(plot(table), "none of pitman's tests")
})

test_that("a term that has no test keeps its row, and is left out of the glance", {
  terms <- perm_regression(extra ~ ID + group, sleep, "ols", strata = ~ID)
  expect_identical(tidy(terms)$count, c(NA, 4))
  expect_identical(glance(terms)$count, 4)
  expect_named(summary(terms), "group")
})
