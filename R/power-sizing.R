# Finds the sizes that reach a `goal` for one `effect`, by a formula or by simulation.

# The size of each group, when the last has `n`.
sizes_for <- function(n, goal) {
  c(ceiling(goal$ratio * n - 1e-9), rep(n, goal$groups - 1))
}

size_by_formula <- function(effect, basis, goal) {
  power_of <- if (!is.null(goal$margin)) {
    equivalence_power(effect$shifts, c(basis$unit * basis$factor), goal)
  } else if (!is_simple(basis$shape)) {
    pattern_power(effect$shifts * effect$pattern, basis, goal)
  }
  if (is.null(power_of)) {
    return(size_for_shift(effect, standard_effect(effect, basis, goal), goal))
  }
  at <- function(n) list(n = n, power = power_of(sizes_for(n, goal)))
  best <- least_size(at, 1, goal$power, growth = 2, precision = 0)
  data.frame(
    size_columns(sizes_for(best$n, goal)), effect_columns(effect),
    computed_power(best$power, goal$alpha)
  )
}

# The mean of the test's standard score, for a standard error of 1.
standard_effect <- function(effect, basis, goal) {
  if (goal$method != "noether") {
    return(effect$shifts / basis$unit / c(basis$factor))
  }
  probability <- effect$probability %||% pilot_probability(
    basis$pilot, effect$shifts, basis$estimator
  )
  sqrt(if (goal$groups == 2) 12 else 3) * (probability - 0.5)
}

# The chance that a value of the first sample is above one of the second, if they are `delta` apart.
# One sample is set against its own negatives.
pilot_probability <- function(pilot, delta, estimator) {
  first <- as.integer(pilot$group) == 1
  values <- c(pilot$errors) + delta * first
  if (all(first)) {
    values <- c(values, -values)
    first <- c(first, !first)
  }
  values <- (values - min(values)) / diff(range(values))
  if (estimator == "simonoff") {
    spread <- sqrt(stats::var(values[first]) + stats::var(values[!first]))
    return(stats::pnorm((mean(values[first]) - mean(values[!first])) / spread))
  }
  ranks <- rank(round(values, 11))
  0.5 + (mean(ranks[first]) - mean(ranks[!first])) / length(ranks)
}

size_for_shift <- function(effect, size, goal) {
  if (!isTRUE(switch(goal$alternative, greater = size > 0, less = size < 0, size != 0))) {
    abort_input(c(
      "No sample size reaches this power, since the effect is 0 or against the {.arg alternative}.",
      i = if (is.null(effect$probability)) {
        "{.arg delta} is the first sample less any second, and here it is {effect$shifts}."
      },
      i = if (isTRUE(effect$shifts == 0)) "For the means of several groups, give {.arg groups} too."
    ))
  }
  z <- critical_t(goal$alpha, goal$alternative, Inf) + stats::qnorm(goal$power)
  shares <- if (goal$groups == 2) 1 + c(goal$ratio, 1 / goal$ratio) else 1
  sizes <- pmax(ceiling((z / size)^2 * shares), 1)
  power <- shifted_power(size / sqrt(sum(1 / sizes)), Inf, goal$alpha, goal$alternative)
  columns <- c(list(delta = effect$shifts), probability = effect$probability)
  data.frame(size_columns(sizes), columns, computed_power(power, goal$alpha))
}

# A function of the sizes: the chance that both one-sided z tests reject.
equivalence_power <- function(delta, sd, goal) {
  room <- c(delta - goal$margin[[1]], goal$margin[[2]] - delta) / sd
  if (any(room <= 0)) {
    abort_input("No sample size reaches this power, since {.arg delta} is not inside the margin.")
  }
  function(sizes) {
    max(sum(stats::pnorm(room / sqrt(sum(1 / sizes)) - stats::qnorm(1 - goal$alpha))) - 1, 0)
  }
}

# The same for the chi-squared test of a `pattern` of means.
pattern_power <- function(pattern, basis, goal) {
  means <- t(backsolve(basis$factor, t(pattern) / basis$unit, transpose = TRUE))
  if (goal$groups > 1) means <- from_first(means, rep(1L, nrow(means)))
  if (all(means == 0)) abort_input("No sample size reaches this power, since the effect is 0.")
  df <- max(goal$groups - 1, 1) * ncol(means)
  function(sizes) {
    between <- sum(sizes * means^2) - (goal$groups > 1) * sum(colSums(sizes * means)^2) / sum(sizes)
    stats::pchisq(stats::qchisq(1 - goal$alpha, df), df, min(between, 1e4), lower.tail = FALSE)
  }
}

# What `at(n)` gives at the least `n` whose `power` is enough. That is bracketed from `start`, and
# the bracket is then halved until it is within a share `precision` of it.
least_size <- function(at, start, power, growth, precision) {
  low <- 0
  best <- at(start)
  while (best$power < power) {
    low <- best$n
    if (low > 1e14) abort_input("The effect is too small for any sample size to reach this power.")
    best <- at(ceiling(growth * low))
  }
  while (best$n - low > max(1, low * precision)) {
    middle <- at((low + best$n) %/% 2)
    if (middle$power >= power) best <- middle else low <- middle$n
  }
  best
}

most_searched <- 20000

# Searches by simulation, from the size that the formula gave as a `start`.
size_by_search <- function(effect, basis, start, goal, trials) {
  seed <- part_seeds(1)
  trials$symmetrized <- !is.null(basis$pilot)
  simulate <- function(sizes, trials) {
    suppressWarnings(classes = "pitman_warning_small", with_seed(seed, simulate_power(
      basis$study(sizes), groups_of(sizes), NULL, effect, trials, as.list(basis$carried)
    )))
  }
  first <- if (goal$groups == 1) start$n1 else start$n2
  delayedAssign("reachable", check_reachable(simulate, goal, trials))
  at <- function(n) {
    sizes <- sizes_for(n, goal)
    if (sum(sizes) > most_searched) {
      abort_limit(c(
        "This power needs more than {most_searched} values: too many to search by simulation.",
        i = "At such sizes {.code method = \"normal\"} is accurate."
      ))
    }
    row <- simulate(sizes, trials)
    # So far short of the formula, the search could climb for minutes only to fail.
    if (n >= first && sum(sizes) > 300 && row$power < goal$power - 0.2) force(reachable)
    list(n = n, power = row$power, row = row)
  }
  least_size(at, first, goal$power, 1.3, 1 / 200)$row
}

# Refuses a power that a few data sets of the largest size clearly fall short of.
check_reachable <- function(simulate, goal, trials) {
  trials$replications <- 30
  largest <- sizes_for(floor(most_searched / (goal$ratio + goal$groups - 1)), goal)
  rejected <- round(simulate(largest, trials)$power * trials$replications)
  if (stats::pbinom(rejected, trials$replications, goal$power) < 1e-4) {
    abort_limit(c(
      "Even {most_searched} values fall far short of this power.",
      i = "If the errors have heavy tails, plan on {.code statistic = \"wilcoxon\"}."
    ))
  }
}
