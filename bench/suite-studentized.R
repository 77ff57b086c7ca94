# The cost of a studentized resample beside a plain one, and a large mixed design.

report_cost <- function(work, test, resamples) {
  run <- function(studentize) {
    function() {
      test(
        studentize = studentize, method = "resample", resamples = resamples, control = two_threads
      )
    }
  }
  report_ratio(work, seconds(run(TRUE), run(FALSE)) / resamples, "a plain one", 1 / 3)
}

d <- data.frame(matrix(rnorm(1500), 300), g = factor(1:300 <= 100), s = gl(5, 1, 300))
report_cost("Means, 100 + 200", function(...) perm_location(X1 ~ g, d, ...), 2e6)
report_cost("The same in 5 strata", function(...) perm_location(X1 ~ g | s, d, ...), 2e6)
report_cost("Ranks, 100 + 200", function(...) perm_wilcoxon(X1 ~ g, d, ...), 2e6)
report_cost("Pearson's correlation, N = 300", function(...) perm_cor(X1 ~ X2, d, ...), 5e5)
ols <- function(formula, term) function(...) perm_regression(formula, d, "ols", term, ...)
report_cost("An OLS slope, 300 rows, 5 columns", ols(X1 ~ X2 + X3 + X4 + X5, "X2"), 5e5)
report_cost("An OLS factor beside another, 300 rows", ols(X1 ~ s + g, "g"), 5e5)

mixed <- expand.grid(B = gl(3, 1), C = gl(4, 1), subject = gl(1000, 1))
mixed$A <- gl(2, 1, 1000)[mixed$subject]
mixed$y <- rnorm(1000)[mixed$subject] + rnorm(12000)
all_terms <- function(data) perm_regression(y ~ A * B * C, data, "ols", units = ~subject)
work <- "All 7 terms for 1,000 subjects with 12 rows each"
report_usage(work, in_new_process(all_terms, mixed), 10)
report_usage(
  "The same with 10% missing", in_new_process(all_terms, mixed[runif(12000) > 0.1, ]), 10
)
