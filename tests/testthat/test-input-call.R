d <- data.frame(
  y = c(1, 2, 3, 5, 8, 9, 11, 12), `leaf width` = c(3, 1, 4, 1, 5, 9, 2, 6),
  g = rep(c("a", "b"), each = 4), site = rep(1:2, 4), check.names = FALSE
)

test_that("a formula finds its data however it is given", {
  expected <- perm_mrpp(d$y, d$g)
  formula <- y ~ g
  wrapper <- function(...) perm_mrpp(...)
  expect_same_test(perm_mrpp(y ~ g, d), expected)
  expect_same_test(perm_mrpp(data = d, formula), expected)
  expect_same_test(perm_mrpp(formula = y ~ g, data = d), expected)
  expect_same_test(perm_mrpp(d, formula = y ~ g), expected)
  expect_same_test(with(d, perm_mrpp(y ~ g)), expected)
  expect_same_test(do.call(perm_mrpp, list(formula, d)), expected)
  expect_same_test(wrapper(y ~ g, d, subset = y > 0, strata = NULL), expected)
  expect_identical(perm_mrpp(log(y) ~ g, d)$data.name, "log(y) by g")
  expect_identical(expected$data.name, "d$y by d$g")
})

test_that("several responses may be bound, or be a matrix, a data frame or distances", {
  responses <- d[1:2]
  expected <- perm_mrpp(as.matrix(responses), d$g)
  expect_same_test(perm_mrpp(cbind(y, `leaf width`) ~ g, d), expected)
  expect_same_test(perm_mrpp(responses ~ g, d), expected)
  expect_same_test(perm_mrpp(dist(responses) ~ g, d), expected)
})

test_that("strata come from the formula or from a column", {
  expected <- perm_mrpp(d$y, d$g, strata = d$site)
  expect_identical(expected$arrangements, 36)
  expect_same_test(perm_mrpp(y ~ g | site, d), expected)
  expect_same_test(perm_mrpp(y ~ g, d, strata = site), expected)
  expect_same_test(perm_mrpp(y ~ g, d, strata = ~site), expected)
  expect_refusal(perm_mrpp(y ~ g | site, d, strata = site), "given twice")
})

test_that("a:b crosses two columns", {
  expect_named(perm_mrpp(y ~ g:site, d)$n, c("a:1", "a:2", "b:1", "b:2"))
})

test_that("a call that cannot be read says why", {
  expect_refusal(perm_mrpp(), "`x` is needed")
  expect_refusal(perm_mrpp(d$y), "`group` is needed")
  expect_refusal(perm_mrpp(y ~ g + site, d), "form `y ~ group \\| strata`, not `y ~ g \\+ site`")
  expect_refusal(perm_mrpp(~g, d), "must have the form")
  expect_refusal(perm_mrpp(height ~ g, d), "Cannot find the value of `height`")
  expect_refusal(perm_mrpp(y ~ g, 1:3), "`data` must be a data frame")
  expect_refusal(perm_mrpp(d, y ~ g), "formula, which must come first")
})

test_that("a dot on the left stands for the other columns", {
  data <- iris[c(1:4, 51:54), ]
  expect_same_test(perm_mrpp(. ~ Species, data), perm_mrpp(data[1:4], data$Species))
  expect_identical(perm_mrpp(. ~ Species, data)$data.name, "the other columns by Species")
  piped <- function(.) perm_mrpp(. ~ Species, data)
  expect_same_test(piped(dist(data[1:2])), perm_mrpp(data[1:2], data$Species))
  expect_same_test(piped(data), perm_mrpp(data[1:4], data$Species))
  expect_warning(perm_mrpp(data, data$Species), "Species", class = "pitman_warning_responses")
})

test_that("a call of the wrong shape gets its remedy", {
  expect_refusal(perm_mrpp(sleep, extra ~ group), "After a pipe")
  expect_refusal(lad(sleep, extra ~ group), "After a pipe")
  expect_refusal(perm_mrpp(extra, group, data = sleep), "only for use with a formula")
  expect_refusal(perm_mrpp(extra ~ Group, sleep), "Did you mean `group`")
  expect_refusal(perm_mrpp(abc ~ g, list("{abc}" = 1:4, g = gl(2, 2))), "mean `\\{abc\\}`")
  expect_refusal(perm_anova(breaks ~ wool * tension, warpbreaks), "perm_regression")
})
