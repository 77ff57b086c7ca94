x <- c(1.5, 3, 4, 8)
y <- c(2, 6, 7, 9.5)
long <- data.frame(value = c(x, y), group = gl(2, 4), id = gl(4, 1, 8))

test_that("two samples come as vectors or by a formula, with strata either way", {
  expect_same_test(perm_location(value ~ group, long), perm_location(x, y))
  expected <- perm_location(value ~ group | id, long)
  expect_same_test(perm_location(value ~ group, long, strata = id), expected)
  expect_same_test(perm_location(x, y, strata = long$id), expected)
  expect_same_test(perm_location(x, rev(y), strata = list(1:4, 4:1)), expected)
  expect_identical(perm_location(x, y)$data.name, "x and y")
})

test_that("pairs come as vectors, differences or labelled rows", {
  expected <- perm_paired(x, y)
  expect_same_test(perm_paired(value ~ group | id, long[8:1, ]), expected)
  expect_same_test(perm_paired(Pair(x, y) ~ 1), expected)
  expect_identical(perm_paired(I(x - y) ~ 1)$count, expected$count)
  expect_same_test(perm_paired(c(x, NA, 0), c(y, 1, 1), subset = -6), expected)
})

test_that("the samples are put on one scale", {
  hours <- as.difftime(y / 60, units = "hours")
  expect_same_test(perm_wilcoxon(as.difftime(x, units = "mins"), hours), perm_wilcoxon(x, y))
  frames <- lapply(list(x, y), function(a) data.frame(a, b = sin(a)))
  expect_same_test(perm_hotelling(frames[[1]], frames[[2]][2:1]), do.call(perm_hotelling, frames))
  expect_refusal(perm_location(Sys.Date() + x, Sys.time() + y), "of one kind")
  expect_refusal(perm_wilcoxon(ordered(c("a", "b")), ordered(c("b", "c"))), "on one scale")
})

test_that("what is not two samples, or not pairs, is refused", {
  expect_refusal(perm_location(x), "second sample is needed")
  expect_refusal(perm_location(long$value, long$group), "long\\$value ~ long\\$group")
  expect_refusal(perm_location(value ~ id, long), "two levels, not 4.*perm_pairwise")
  expect_refusal(perm_location(x, c(NA, NaN)), "at least one complete observation")
  expect_refusal(perm_location(x, c(y, NA), na.action = na.fail), "row 5")
  expect_refusal(perm_location(cbind(x, x), cbind(y, y)), "one response, not 2")
  expect_refusal(perm_wilcoxon(value ~ group, long, paired = TRUE), "never by the order")
  expect_refusal(perm_wilcoxon(x, paired = TRUE), "`y` is needed")
  expect_refusal(perm_paired(x, y[-1]), "first has 4 and the second 3")
  expect_refusal(perm_sign(numeric()), "no complete observation")
})
