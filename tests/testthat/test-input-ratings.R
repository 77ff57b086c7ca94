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

test_that("blank ratings are missing, in a table too", {
  text <- "id,a,b\n1,y,y\n2,y,n\n3,n,y\n4,n,n\n5,y,y\n6,n,n\n7,,\n8,,\n9,,\n10,,"
  r <- read.csv(text = text)
  for (result in list(perm_kappa(r$a, r$b), perm_kappa(r[-1]), perm_kappa(table(r$a, r$b)))) {
    expect_equal(unname(c(result$n, result$estimate, result$p.value)), c(6, 1 / 3, 1 / 2))
  }
  expect_identical(perm_chisq(rbind(a = c(3, 1), c(1, 4)))$n, c(objects = 9))
})

test_that("the margins of a paired table are matched by label, whatever their case or prefix", {
  n <- c(10, 1, 8, 6)
  a <- factor(rep(c("pass", "pass", "fail", "fail"), n), c("pass", "fail"))
  b <- rep(c("pass", "fail", "pass", "fail"), n)
  for (x in list(
    table(a, toupper(b)), table(a, b, useNA = "always"), data.frame(a, toupper(b)),
    table(factor(a, labels = c("pre_pass", "pre_fail")), paste0("post_", b))
  )) {
    expect_count(perm_mcnemar(x), 20, 512)
    expect_same_test(perm_kappa(x), perm_kappa(a, b))
  }
  expect_doubt(perm_mcnemar(table(a, b == "pass")), "by position", "pitman_warning_labels")
})
