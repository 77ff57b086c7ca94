# The errors of simulated experiments: from a named distribution, a function or a population.

# A function that draws so many errors.
error_source <- function(errors, arg = "errors") {
  force(arg)
  if (is.function(errors)) {
    draw <- function(count) with_input_errors(errors(count), "{.arg errors} failed.")
    return(function(count) check_drawn(draw(count), count))
  }
  if (is.character(errors)) {
    hint <- "It may also be a function or a population."
    name <- check_choice(chartr(" -", "__", errors), names(named_errors), arg, hint)
    return(named_errors[[name]])
  }
  population <- check_numbers(errors, "finite numbers", is.finite, arg)
  if (is_wild(population)) warn_precision()
  function(count) population[sample.int(length(population), count, replace = TRUE)]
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
