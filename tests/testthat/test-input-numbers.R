y <- c(1, 2, 3, 5, 8, 9, 11, 12)
g <- gl(2, 4)

test_that("dates, times, logicals and large integers are numbers", {
  expected <- perm_mrpp(y, g)
  times <- as.POSIXct("2020-01-01", tz = "UTC") + y
  for (x in list(as.Date("2020-01-01") + y, times, as.POSIXlt(times), times - times[[1]], ts(y))) {
    expect_same_test(perm_mrpp(x, g), expected)
  }
  expect_same_test(perm_mrpp(.Machine$integer.max - as.integer(y), g), expected)
  expect_same_test(perm_mrpp(y > 4, g), perm_mrpp(as.double(y > 4), g))
})

test_that("integer64 columns are read whole", {
  skip_if_not_installed("bit64")
  large <- bit64::as.integer64(c(y - 6, NA)) * bit64::as.integer64(3e9)
  expect_same_test(perm_mrpp(large, g[c(1:8, 1)]), perm_mrpp(y * 3e9, g))
  expect_refusal(perm_mrpp(bit64::as.integer64(2)^60L + y, g), "more digits than a double")
})

test_that("tibbles and data tables work", {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  for (table in list(tibble::tibble(y, g), data.table::data.table(y, g))) {
    expect_same_test(perm_mrpp(y ~ g, table), perm_mrpp(y, g))
    expect_same_test(perm_mrpp(table[, "y"], table[, "g"]), perm_mrpp(y, g))
  }
})

test_that("values that SPSS declares missing are missing", {
  labelled <- c("haven_labelled", "vctrs_vctr", "double")
  spss <- function(x, ...) structure(x, ..., class = c("haven_labelled_spss", labelled))
  codes <- c(1, 2, 2, 3, 99, 3, 4, 5)
  group <- structure(rep(1:2, c(5, 3)), labels = c(control = 1, treated = 2), class = labelled)
  expected <- perm_mrpp(codes[-5], rep(1:2, 4:3))
  for (x in list(spss(codes, na_values = 99), spss(codes, na_range = c(90, Inf)))) {
    result <- perm_mrpp(cbind(x) ~ group)
    expect_same_test(result, expected)
    expect_identical(result$n, c(control = 4L, treated = 3L))
  }
})

test_that("factors become one indicator for each level", {
  colour <- c("red", "red", "blue", "red", "green", "blue", "green", NA)
  indicators <- outer(colour, c("red", "blue", "green"), "==")
  expect_same_test(perm_mrpp(factor(colour), g), perm_mrpp(indicators, g))
  expected <- perm_mrpp(cbind(y, indicators), g)
  expect_same_test(perm_mrpp(data.frame(y, colour), g), expected)
  expect_same_test(perm_mrpp(data.frame(y, factor(match(colour, colour, NA, NA))), g), expected)
  expect_same_test(perm_mrpp(cbind(y, factor(colour)) ~ g), expected)
})

test_that("numbers stored as text are refused, with an example", {
  expect_refusal(perm_mrpp(as.character(y), g), "is text, such as \"1\".*as.numeric")
  expect_refusal(perm_mrpp(factor(y), g), "a factor, such as \"1\".*as.character")
  expect_refusal(perm_mrpp(data.frame(y, z = c(1:7, "8,5")), g), "`z`.*\"8,5\".*read.csv2")
  expect_refusal(perm_mrpp(factor(c(1:7, "<8")), g), "\"<8\".*Correct.*as.character")
  expect_refusal(perm_mrpp(c(1:7, "1,200"), g), "separates thousands")
  expect_refusal(perm_mrpp(c(1:7, "100% {s}"), g), "100% \\{s\\}")
  expect_refusal(perm_mrpp(as.list(y), g), "must hold numbers")
  expect_refusal(perm_mrpp(y + 1i, g), "must hold numbers")
  expect_refusal(perm_mrpp(matrix(0, 8, 0), g), "no columns")
})

test_that("Inf can only be ranked", {
  endless <- replace(y, 8, Inf)
  expect_refusal(perm_mrpp(endless, g), "`endless` must be finite, but it holds Inf")
  expect_same_test(perm_mrpp(endless, g, scores = "rank"), perm_mrpp(1:8, g))
})
