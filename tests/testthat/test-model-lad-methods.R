test_that("predictions use the fit's own levels, bases and offset", {
  fit <- lad(mpg ~ poly(wt, 2) + factor(cyl) + offset(hp / 100), mtcars)
  expect_equal(predict(fit, mtcars[c(3, 5), ]), fitted(fit)[c(3, 5)])
  expect_equal(predict(fit) + residuals(fit), setNames(mtcars$mpg, rownames(mtcars)))
  expect_refusal(predict(fit, transform(mtcars, cyl = 5)), "not with \"5\"")
  expect_refusal(predict(lad(dist ~ speed, cars), data.frame(speed = "4")), "must hold numbers")
  expect_equal(unname(predict(lad(c(1, 2, 9) ~ 1), cars[1:2, ])), c(2, 2))
  aliased <- lad(dist ~ speed + I(2 * speed), cars)
  expect_warning(predict(aliased, cars), class = "pitman_warning_rank")
})

test_that("dropped rows keep their places under na.exclude", {
  fit <- lad(Ozone ~ Wind, airquality, na.action = na.exclude)
  expect_identical(unname(is.na(residuals(fit))), is.na(airquality$Ozone))
  expect_identical(nobs(fit), 116L)
  expect_length(fitted(update(fit, . ~ . + Solar.R, na.action = na.omit)), 111)
})

test_that("several responses give matrices", {
  fit <- lad(cbind(Sepal.Length, Sepal.Width) ~ Species, iris)
  expect_equal(predict(fit, iris), fitted(fit))
  expect_identical(tidy(fit)$response, rep(names(iris)[1:2], each = 3))
  expect_identical(tidy(fit)$estimate, c(coef(fit)))
  expect_identical(dim(summary(fit)$quartiles), c(5L, 2L))
})

test_that("a fit prints and plots", {
  fit <- lad(dist ~ speed, cars)
  expect_snapshot(summary(fit))
  withr::local_pdf(NULL)
  plot(fit, xlab = "Feet")
  expect_equal(par("usr")[3:4], extendrange(residuals(fit), f = 0.04))
})
