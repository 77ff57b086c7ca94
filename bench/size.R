# The size and power of perm_regression() at the 5% level, in layouts like the book's eight.
# Usage: Rscript bench/size.R [data sets], which prints a Markdown table.

library(pitman)

data_sets <- as.integer(c(commandArgs(trailingOnly = TRUE), 4000)[[1]])
errors <- list(normal = rnorm, skewed = function(n) rexp(n) - 1)
codes <- function(labels) as.integer(factor(labels))

# `nuisance` gives the other effects from the data and a source of errors.
layout <- function(data, formula, term, nuisance, ...) {
  list(data = data, formula = formula, term = term, nuisance = nuisance, arguments = list(...))
}
random <- function(labels, draw) draw(max(codes(labels)))[codes(labels)]

set.seed(1)
covariate <- data.frame(A = gl(5, 1, 47))
covariate$x <- rnorm(47) + codes(covariate$A) / 2
two_way <- expand.grid(S = gl(3, 1), A = gl(3, 1), B = gl(3, 1))
latin <- expand.grid(S = gl(4, 1), B = gl(4, 1))
latin$A <- factor((codes(latin$S) + codes(latin$B)) %% 4)
factorial <- expand.grid(copy = 1:4, A = gl(2, 1), B = gl(3, 1))
split_plot <- transform(expand.grid(S = gl(12, 1), B = gl(3, 1)), A = gl(3, 4))
nested <- data.frame(A = gl(3, 12), B = gl(9, 4))

layouts <- list(
  "One-way" = layout(data.frame(A = factor(rep(1:3, c(8, 8, 10)))), y ~ A, "A", function(d, e) 0),
  "Covariate" = layout(covariate, y ~ x + A, "A", function(d, e) 2 * d$x),
  "One-way blocks" = layout(
    expand.grid(S = gl(6, 1), A = gl(3, 1)), y ~ S + A, "A", function(d, e) 2 * codes(d$S),
    strata = ~S
  ),
  "Two-way blocks, A" = layout(
    two_way, y ~ S + A * B, "A", function(d, e) codes(d$S) + codes(d$B) + random(d$S:d$A, e),
    strata = ~S, units = ~ S:A
  ),
  "Two-way blocks, A:B" = layout(
    two_way, y ~ S * (A + B) + A:B, "A:B", function(d, e) random(d$S:d$A, e) + random(d$S:d$B, e),
    strata = ~S
  ),
  "Factorial, A" = layout(factorial, y ~ A * B, "A", function(d, e) 2 * codes(d$B)),
  "Factorial, A:B" = layout(factorial, y ~ A * B, "A:B", function(d, e) codes(d$A) + codes(d$B)),
  "Latin square" = layout(latin, y ~ S + B + A, "A", function(d, e) codes(d$S) + 2 * codes(d$B)),
  "Split-plot, A" = layout(
    split_plot, y ~ A * B, "A", function(d, e) random(d$S, e) + codes(d$B), units = ~S
  ),
  "Split-plot, B" = layout(
    split_plot, y ~ A * B, "B", function(d, e) random(d$S, e) + codes(d$A), units = ~S
  ),
  "Split-plot, A:B" = layout(
    split_plot, y ~ A * B, "A:B", function(d, e) random(d$S, e) + codes(d$B), units = ~S
  ),
  "Nested, A" = layout(nested, y ~ A / B, "A", function(d, e) random(d$B, e), units = ~B),
  "Nested, B" = layout(nested, y ~ A + B, "B", function(d, e) 2 * codes(d$A), strata = ~A)
)

tests <- list(
  "LAD" = list(fit = "lad", permute = "term", method = "resample"),
  "LAD, Freedman-Lane" = list(fit = "lad", permute = "residuals", method = "resample"),
  "OLS" = list(fit = "ols", permute = "residuals", method = "resample"),
  "F" = list(fit = "ols", permute = "residuals", method = "asymptotic")
)

# An effect of the term alone, with a mean square of `size`.
effect <- function(layout, size) {
  factors <- layout$data[strsplit(layout$term, ":")[[1]]]
  centred <- lapply(factors, function(labels) codes(labels) - mean(codes(labels)))
  effect <- Reduce(`*`, centred)
  if (layout$term == "B" && nlevels(factors$B) == 9) effect <- effect - ave(effect, layout$data$A)
  effect * sqrt(size / mean(effect^2))
}

# Reading a formula takes longer than a small test, so all data sets are laid out at once, as the
# columns of one response. The first is checked against a plain call.
p_values <- function(layout, responses, test, resamples) {
  inner <- asNamespace("pitman")
  request <- inner$check_request(test$method, resamples, perm_control(threads = 1), "asymptotic")
  labels <- lapply(layout$arguments, rlang::as_quosure)
  model <- inner$read_model(
    layout$formula, c(layout$data, list(y = responses)), rlang::quo(NULL), NULL, labels, TRUE
  )
  term <- inner$check_terms(layout$term, model)
  laid_out <- inner$term_layout(
    inner$whole_layout(model), term, list(fit = "ols", studentize = FALSE)
  )
  problem <- inner$term_problem(laid_out, c(test, studentize = FALSE))
  p_value <- function(column) {
    report <- inner$run_test(
      "term", replace(problem, "values", list(problem$values[, column, drop = FALSE])), request
    )
    df <- report$figures
    conventional <- pf(report$statistic, df[["df"]], df$df_residual, lower.tail = FALSE)
    c(report$tally$p_value, conventional)[[1]]
  }
  first <- list(
    layout$formula, cbind(layout$data, y = responses[, 1]), terms = layout$term,
    resamples = resamples
  )
  plain <- withr::with_preserve_seed(do.call(perm_regression, c(first, layout$arguments, test)))
  found <- vapply(seq_len(ncol(responses)), p_value, 0)
  stopifnot(isTRUE(all.equal(found[[1]], plain$p.value)))
  found
}

# With 99 or 199 draws, an exact test without ties rejects at 5% with just that chance.
rejections <- function(layout, draw, size, count, resamples) {
  shift <- effect(layout, size)
  responses <- replicate(count, layout$nuisance(layout$data, draw) + shift + draw(length(shift)))
  vapply(tests, function(test) mean(p_values(layout, responses, test, resamples) <= 0.05), 0)
}

cases <- expand.grid(errors = names(errors), layout = names(layouts), stringsAsFactors = FALSE)
row <- function(case) {
  set.seed(case)
  rates <- function(...) {
    rejections(layouts[[cases$layout[[case]]]], errors[[cases$errors[[case]]]], ...)
  }
  both <- sprintf("%.3f / %.2f", rates(0, data_sets, 99), rates(0.5, data_sets / 4, 199))
  paste("|", paste(c(cases$layout[[case]], cases$errors[[case]], both), collapse = " | "), "|")
}
cores <- if (.Platform$OS.type == "unix") 2 else 1
writeLines(c(
  paste("| Design | Errors |", paste(names(tests), collapse = " | "), "|"),
  "|---|---|---|---|---|---|",
  unlist(parallel::mclapply(seq_len(nrow(cases)), row, mc.cores = cores))
))
