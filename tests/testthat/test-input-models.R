test_that("rows are chosen, and unused levels dropped", {
  expected <- coef(lad(breaks ~ tension, droplevels(warpbreaks[warpbreaks$tension != "L", ])))
  expect_identical(coef(lad(breaks ~ tension, warpbreaks, subset = tension != "L")), expected)
  expect_identical(lad(Ozone ~ Solar.R, airquality)$n_missing, 42L)
  expect_refusal(lad(Wind ~ Solar.R, airquality, na.action = na.fail), "Solar.R.*row 5")
})

test_that("labelled columns and awkward names are read as meant", {
  skip_if_not_installed("haven")
  data <- data.frame(
    y = c(1, 2, 4, 7, 8, 12, 3, 5, 6, 99), check.names = FALSE, `dose %` = c(1:9, 1)
  )
  data$arm <- haven::labelled_spss(c(rep(1:3, each = 3), 9), c(a = 1, b = 2, c = 3), na_values = 9)
  plain <- data.frame(y = data$y, dose = data$`dose %`, arm = c(rep(letters[1:3], each = 3), NA))
  expect_identical(unname(coef(lad(y ~ `dose %` + arm, data))), unname(coef(lad(y ~ ., plain))))
})

test_that("a model that cannot be read gets an error that says why", {
  expect_refusal(lad(~speed, cars), "y ~ x")
  expect_refusal(lad(dist ~ sped, cars), "predictors")
  expect_refusal(lad(Species ~ ., iris), "must hold numbers")
  expect_refusal(lad(dist ~ log(speed - 4), cars), "log\\(speed - 4\\).*finite")
  expect_refusal(lad(I(dist / 0) ~ speed, cars), "finite")
  expect_refusal(lad(extra ~ group, sleep[1:10, ]), "one level")
  expect_refusal(lad(extra ~ group + (1 | ID), sleep), "fixed effects only")
  expect_refusal(lad(dist ~ speed, cars[0, ]), "No row")
  expect_refusal(lad(1:3 ~ speed, cars), "same observations")
  expect_refusal(lad(dist ~ speed, cars, wieghts = 1), "no argument")
})

test_that("labels that are added stand for their combinations", {
  data <- data.frame(y = sin(1:8), x = 1:8, a = rep(1:2, each = 4), b = rep(1:2, each = 2))
  expected <- perm_regression(y ~ x, data, strata = gl(4, 2))
  for (strata in c(~ a + b, ~ a * b, ~ a:b)) {
    expect_identical(perm_regression(y ~ x, data, strata = strata), expected)
  }
})

test_that("a predictor that holds numbers as text draws a warning", {
  expect_warning(lad(1:4 ~ c("1", "2,5", "3", "3")), class = "pitman_warning_labels")
})
