# The errors of simulated experiments: from a named distribution, a function or a population.

# A function that draws so many errors.
error_source <- function(errors, arg = "errors") {
  force(arg)
  if (is.function(errors)) {
    draw <- function(count) with_input_errors(errors(count), "{.arg errors} failed.")
    return(function(count) check_drawn(draw(count), count))
  }
  if (is.character(errors)) {
    return(named_errors[[error_name(errors, arg)]])
  }
  population <- check_numbers(errors, "finite numbers", is.finite, arg)
  if (is_wild(population)) warn_precision()
  function(count) population[sample.int(length(population), count, replace = TRUE)]
}

error_name <- function(errors, arg = "errors") {
  hint <- "It may also be a function or a population."
  check_choice(chartr(" -", "__", errors), names(named_errors), arg, hint)
}

check_drawn <- function(values, count) {
  if (!is.numeric(values) || length(values) != count || !all(is.finite(values))) {
    abort_input(
      "{.code errors(n)} must give n finite numbers, not {describe(values)} for n = {count}."
    )
  }
  as.double(values)
}

named_errors <- list(
  normal = function(count) stats::rnorm(count),
  uniform = function(count) stats::runif(count, -sqrt(3), sqrt(3)),
  exponential = function(count) stats::rexp(count),
  skew_normal = function(count) (stats::rnorm(count) - 5 * abs(stats::rnorm(count))) / sqrt(26),
  laplace = function(count) (stats::rexp(count) - stats::rexp(count)) / sqrt(2),
  cauchy = function(count) stats::rcauchy(count)
)

independent_errors <- function(draw, size) {
  force(list(draw, size))
  function(count) matrix(draw(size * count), size)
}

# The errors of a study with so many objects. The responses of one are mixed by the Cholesky
# `factor` of their correlations.
correlated_errors <- function(draw, size, factor) {
  independent <- independent_errors(draw, size * ncol(factor))
  if (ncol(factor) == 1) {
    return(independent)
  }
  function(count) apply(independent(count), 2, function(own) matrix(own, size) %*% factor)
}

# A function that draws errors for a design of this `shape`. Those of one sample must have a mean of
# 0, since no other sample cancels it.
design_errors <- function(errors, shape) {
  draw <- error_source(errors)
  if (shape$groups > 1 || is.function(errors)) {
    return(draw)
  }
  means <- c(exponential = 1, skew_normal = -5 * sqrt(2 / pi / 26))
  named <- function() c(means, 0)[[match(error_name(errors), names(means), 3)]]
  centre <- if (is.character(errors)) named() else mean(as_numbers(errors, "errors"))
  function(count) draw(count) - centre
}
