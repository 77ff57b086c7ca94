case_group <- function(case) interaction(case$data[case$options$group])

test_that("the whole analysis is the published one where the fit is unique", {
  set.seed(1)
  for (case in published_cases("residual_mrpp")) {
    if (case$options$fit == "ols" || isTRUE(case$expected$lad_unique)) {
      formula <- as.formula(case$options$formula)
      expect_published_test(
        case, perm_residuals(formula, case$data, case_group(case), case$options$fit)
      )
    }
  }
})

test_that("MRPP on the book's own residuals is the published test", {
  set.seed(2)
  for (case in published_cases("residual_mrpp")) {
    if (case$options$fit == "ols" || isTRUE(case$expected$lad_unique)) next
    contrasts <- case$options$contrasts
    design <- model.matrix(as.formula(case$options$formula), case$data, contrasts.arg = contrasts)
    coefficients <- case$expected$coefficients
    fitted <- design[, case$options$columns, drop = FALSE] %*% matrix(coefficients, ncol(design))
    # The coefficients are stored to 13 digits, and the residuals are multiples of 1/2520.
    residuals <- round((case$y - fitted) * 2520) / 2520
    expect_published_test(case, perm_mrpp(residuals, case_group(case)))
  }
})

test_that("a main effect is left out under sum-to-zero coding", {
  case <- published_case("4.3.5b")
  result <- perm_residuals(y ~ A * B, case$data, A, "ols", omit = "A")
  expect_published_count(result, case$expected$count)
  expect_refusal(perm_residuals(y ~ A * B, case$data, A, omit = "C"), "omit.*\"A:B\"")
})

test_that("the group may be a name, a formula, a string or cells", {
  data <- published_case("4.3.5h")$data
  expected <- perm_residuals(y ~ B, data, A, "ols")
  expect_same_test(perm_residuals(y ~ B, data, ~A, "ols"), expected)
  expect_same_test(perm_residuals(y ~ B, data, "A", "ols"), expected)
  expect_length(perm_residuals(y ~ A + B, data, A:B, method = "pearson3")$n, 6)
  expect_refusal(perm_residuals(y ~ B, data), "group")
})

test_that("the printed result says when the test is not exact", {
  exact <- perm_residuals(extra ~ 1, sleep, group)
  expect_same_test(exact, perm_mrpp(extra ~ group, sleep))
  expect_null(exact$note)
  expect_output(
    print(perm_residuals(extra ~ ID, sleep, group)), "not exact.*Other fits.*perm_regression"
  )
})
