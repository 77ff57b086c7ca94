scale <- c("low", "mid", "high")
first <- c(1, 1, 2, 2, 3, 3, 3)
second <- c(1, 2, 2, 3, 3, 3, 2)

test_that("ordered ratings keep the order of their levels", {
  forms <- list(
    function(x) ordered(scale[x], scale), function(x) factor(scale[x], scale), function(x) x + 7,
    function(x) factor(x + 7)
  )
  for (form in forms) {
    linear <- perm_kappa(form(first), form(second), "linear")
    expect_count(linear, 792, 5040)
    expect_equal(linear$estimate[[1]], 20 / 41)
    expect_same_test(perm_kappa(table(form(first), form(second)), weights = "linear"), linear)
    expect_same_test(perm_ordinal(form(first), form(second)), perm_ordinal(first, second))
  }
  unweighted <- perm_kappa(scale[first], scale[second])
  expect_count(unweighted, 1008, 5040)
  expect_equal(unweighted$estimate[[1]], 11 / 32)
})

test_that("judges are matched by label, not by position", {
  narrow <- c(2, 2, 2, 2, 3, 3, 2)
  results <- list(
    perm_kappa(first, narrow), perm_kappa(factor(first), factor(narrow)),
    perm_kappa(table(first, narrow)), perm_kappa(factor(scale[first], scale), scale[narrow])
  )
  for (result in results) {
    expect_count(result, 720, 5040)
    expect_equal(result$estimate[[1]], 4 / 11)
  }
})

test_that("a category that nobody used keeps its place", {
  long <- c("none", "low", "mid", "high", "severe")
  places <- c(1, 2, 5)
  result <- perm_kappa(
    ordered(long[places[first]], long), ordered(long[places[second]], long), "linear"
  )
  gaps <- abs(outer(places[first], places[second], "-"))
  expect_equal(result$estimate[[1]], 1 - mean(diag(gaps)) / mean(gaps))
})

test_that("an order that is unknown or inconsistent is not guessed", {
  expect_refusal(perm_kappa(scale[first], scale[second], "linear"), "ordered\\(x, levels")
  expect_refusal(perm_kappa(factor(scale[first]), factor(scale[second]), "linear"), "alphabetical")
  expect_refusal(perm_ordinal(scale[first], second), "ordered\\(x, levels")
  expect_refusal(
    perm_kappa(ordered(scale[first], scale), ordered(scale[second], rev(scale)), "linear"),
    "one scale"
  )
  counts <- table(scale[first], scale[second])
  expect_warning(perm_kappa(counts, weights = "linear"), class = "pitman_warning_order")
  expect_refusal(perm_kappa(matrix(1:6, 2)), "must be square")
})
