hours <- as.difftime(c(24, 48, 72, 96, 120), units = "hours")
days <- as.difftime(1:5, units = "days")

test_that("columns of one quantity are put in one unit", {
  expect_identical(perm_anova(list(hours, days))$p.value, 1)
  expect_identical(perm_kruskal(list(hours, days))$p.value, 1)
  later <- days + c(1, -2, 3, 4, 5)
  plain <- data.frame(a = 24 * 1:5, b = 24 * as.double(later))
  expect_same_test(perm_anova(data.frame(hours, later)), perm_anova(plain))
  expect_same_test(perm_kappa(hours, later, "linear"), perm_kappa(plain$a, plain$b, "linear"))
  expect_same_test(perm_paired(Pair(hours, later) ~ 1), perm_paired(plain$a, plain$b))
  expect_same_test(
    perm_hotelling(data.frame(t = hours, z = sin(1:5)), data.frame(z = cos(1:5), t = later)),
    perm_hotelling(cbind(plain$a, sin(1:5)), cbind(plain$b, cos(1:5)))
  )
  expect_same_test(perm_paired(hours, mu = days[2]), perm_paired(plain$a, mu = 48))
  expect_equal(unname(predict(lad(I(2 * 1:5) ~ t, list(t = hours)), list(t = days))), 2 * 1:5)
})

test_that("units that cannot be matched are refused or doubted", {
  skip_if_not_installed("units")
  metres <- units::set_units(1:5, "m")
  expect_identical(perm_location(metres, units::set_units(100 * 1:5, "cm"))$estimate[[1]], 0)
  expect_refusal(perm_location(metres, units::set_units(1:5, "kg")), "do not match")
  expect_refusal(perm_anova(list(metres, days)), "of one kind")
  expect_refusal(perm_paired(1:5, mu = metres[1]), "`mu` has a unit")
  expect_doubt(perm_location(hours, 1:5), "has none", "pitman_warning_units")
})

test_that("a class with a method of its own is converted by it", {
  skip_if_not_installed("Matrix")
  x <- cbind(c(0, 0, 1, 4, 0, 9), c(2, 0, 0, 5, 7, 0))
  expect_same_test(perm_mrpp(Matrix::Matrix(x, sparse = TRUE), gl(2, 3)), perm_mrpp(x, gl(2, 3)))
  registerS3method("as.double", "pitman_tenths", function(x, ...) unclass(x) / 10)
  tenths <- structure(1:5, class = "pitman_tenths")
  expect_equal(perm_paired(tenths)$estimate[[1]], 0.3)
  expect_equal(coef(lad(1:5 ~ tenths))[[2]], 10)
  expect_refusal(lad(1:5 ~ structure(1:5, class = "encoded")), "class <encoded>")
})

test_that("a declared missing code is missing inside any expression", {
  skip_if_not_installed("haven")
  y <- haven::labelled_spss(c(1, 2, 2, 3, 99, 3, 4, 5), na_values = 99)
  data <- data.frame(y, z = c(3, 1, 4, 1, 5, 9, 2, 6), g = gl(2, 4))
  clean <- transform(data[-5, ], y = as.double(y))
  expected <- perm_location(log(y) ~ g, clean)
  expect_same_test(perm_location(log(y) ~ g, data), expected)
  expect_same_test(perm_location(log(y) ~ data$g), expected)
  expect_same_test(perm_location(log(data$y[1:4]), log(data$y[5:8])), expected)
  expect_identical(perm_location(z ~ g, data, subset = y > 2)$n, c(`1` = 1L, `2` = 3L))
  expect_identical(coef(lad(z ~ log(y), data)), coef(lad(z ~ log(y), clean)))
  expect_identical(coef(lad(z ~ log(y), data["z"])), coef(lad(z ~ log(y), clean)))
})
