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
  bound <- rbind(pairs, other)
  expect_identical(tidy(bound[6:1, ])$count, rev(c(tidy(pairs)$count, tidy(other)$count)))
  expect_identical(bound$p.value, c(pairs$p.value, other$p.value))
  expect_output(print(bound), "\\[1\\].*data:  weight.*\\[2\\].*data:  log")
})

test_that("a table survives dplyr, and claims nothing of rows that it does not know", {
  skip_if_not_installed("dplyr")
  sorted <- dplyr::arrange(dplyr::filter(pairs, p.value < 0.1), p.value)
  expect_identical(tidy(sorted)$count, tidy(pairs)$count[3:2])
  expect_output(print(sorted), "Holm's method, for 3 tests")
  ranks <- perm_pairwise(weight ~ group, PlantGrowth, perm_wilcoxon)
  expect_output(print(dplyr::bind_rows(pairs, ranks)), "\\[2\\] Tests that were changed, or bound")
  readjusted <- dplyr::mutate(pairs, p.adjusted = p.adjust(p.value, "bonferroni") + 0.01)
  expect_false(any(grepl("Holm", capture.output(print(readjusted)))))
  expect_output(print(dplyr::select(pairs, group1, estimate)), "estimate")
})

test_that("a table of 3 rows or of 105 is one figure of 7 by 3.5 inches", {
  pages <- withr::local_tempdir()
  many <- data.frame(y = sin(1:60) + 1:60 / 10, g = gl(15, 4, labels = strrep(letters[1:15], 30)))
  tables <- list(
    pairs,
    perm_pairwise(weight ~ group, PlantGrowth, perm_rank, conf.int = TRUE, alternative = "less"),
    perm_pairwise(y ~ g, many, t.test), perm_pairwise(y ~ g, many, kruskal.test)
  )
  withr::with_pdf(file.path(pages, "%d.pdf"), width = 7, height = 3.5, onefile = FALSE, {
    margins <- par("mar")
    for (table in tables) expect_identical(expect_silent(plot(table))$p.value, table$p.value)
    expect_identical(par("mar"), margins)
  })
  expect_length(dir(pages), length(tables))
})

test_that("the terms of a model can be drawn, each with its own tail", {
  withr::local_pdf(NULL)
  set.seed(1)
  terms <- perm_regression(mpg ~ qsec + drat + am, mtcars, resamples = 999)
  tails <- vapply(plot(terms, parm = 1:3), function(bars) sum(bars$tail), 0)
  expect_equal(tails, setNames((terms$p.value * 1000 - 1) / 999, terms$term))
  expect_identical(par("mfrow"), c(1L, 1L))
})

test_that("a table of another package's tests has their intervals, and no null distribution", {
  table <- perm_pairwise(weight ~ group, PlantGrowth, t.test)
  expect_identical(unname(confint(table)), cbind(table$conf.low, table$conf.high))
  expect_equal(table$estimate, pairs$estimate)
  none <- expect_doubt(confint(table, level = 0.5), "only the interval", "pitman_warning_interval")
  expect_identical(c(none), rep(NA_real_, 6))
  expect_refusal(plot(table, parm = 1), "none of pitman's tests")
})

test_that("a term that has no test keeps its row, and is left out of the glance", {
  terms <- perm_regression(extra ~ ID + group, sleep, "ols", strata = ~ID)
  expect_identical(tidy(terms)$count, c(NA, 4))
  expect_identical(glance(terms)$count, 4)
  expect_named(summary(terms), "group")
})

test_that("a row keeps its test when its figures are edited, or equal those of another", {
  sides <- lapply(c(0, 100), function(shift) {
    data <- data.frame(y = c(1, 2, 4, 7, 8, 12) + shift, g = gl(2, 3))
    perm_pairwise(y ~ g, data, perm_location)
  })
  first_mean <- function(table) tidy(table)$estimate1
  both <- do.call(rbind, sides)
  expect_equal(first_mean(both[c(2, 1, 2), ]), 7 / 3 + c(100, 0, 100))
  both$p.value <- round(both$p.value / 3, 2)
  expect_equal(first_mean(both[2:1, ]), 7 / 3 + c(100, 0))
  skip_if_not_installed("dplyr")
  expect_equal(first_mean(dplyr::slice(both, 2:1)), 7 / 3 + c(100, 0))
})
