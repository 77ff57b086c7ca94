# Simulates experiments, and counts how often their test rejects.

# The settings that all simulations of power share.
check_trials <- function(statistic, statistics, alpha, alternative, replications, resamples,
                         control, margin = NULL, shape = list(groups = 2, responses = 1)) {
  request <- check_request("resample", resamples, control, alternative = alternative %||% NA)
  request$margin <- check_margin(margin)
  check_direction(request, shape)
  if (!is.null(margin) || !is_simple(shape)) request$tail <- "greater"
  trials <- c(request, list(
    statistic = check_choice(statistic, statistics), alpha = check_level(alpha),
    replications = check_whole(replications, 1, 1e9)
  ))
  if (least_p(trials, trials$resamples + 1) > trials$alpha * (1 + 1e-12)) {
    abort_input("With {resamples} {.arg resamples}, P cannot be as low as {alpha}. Use more.")
  }
  trials
}

check_direction <- function(request, shape) {
  sided <- request$alternative != "two.sided"
  if (!is_simple(shape) && (sided || !is.null(request$margin))) {
    abort_input(c(
      "A test of several groups or responses has no direction.",
      i = "Leave out {.arg alternative} and {.arg margin}."
    ))
  }
  if (sided && !is.null(request$margin)) {
    abort_input(c("{.arg margin} sets the direction.", i = "Leave out {.arg alternative}."))
  }
}

# The statistics that a design of this shape offers.
contrasts_of <- function(shape) {
  c("mean", if (shape$responses == 1) "wilcoxon", if (is_simple(shape)) "median")
}

# The least P-value among so many equally likely arrangements. If they come in `mirrored` pairs,
# both of a pair are extreme in a two-sided test.
least_p <- function(trials, count, mirrored = FALSE) {
  twice <- trials$tail == "doubled" || trials$tail == "absolute" && mirrored
  (1 + twice) / (1 + trials$control$mid_p) / count
}

check_effects <- function(delta, arg = deparse(substitute(delta))) {
  check_numbers(delta, "finite numbers", is.finite, arg)
}

# `errors(count)` gives a matrix with a column for each of `count` trials or one for all. It has a
# row for each of the `groups`, for one response after another. Gives the sizes, and the `power` and
# its `se` at each of a `set` of effects.
simulate_power <- function(errors, groups, strata, set, trials, carried = list()) {
  n <- as.double(tabulate(groups))
  doubt_reach(groups, strata, trials, NCOL(set$pattern) > 1 || length(n) > 2)
  effects <- if (!is.null(set$pattern)) c(set$pattern[groups, ])
  block <- max(1, min(500, 2e6 %/% max(length(groups), length(effects))))
  sizes <- diff(unique(c(seq(0, trials$replications, block), trials$replications)))
  problem <- c(
    trials[c("statistic", "alpha", "tail", "resamples")], trials$control["mid_p"],
    list(groups = groups, strata = strata, delta = set$shifts, effects = effects),
    list(margin = trials$margin, symmetrized = trials$symmetrized)
  )
  blocks <- Map(c, seed = part_seeds(length(sizes)), size = sizes)
  rejections <- on_backend(blocks, block_job(errors, problem), trials$control, carried)
  data.frame(
    size_columns(n), effect_columns(set),
    simulated_power(Reduce(`+`, rejections), trials$replications, trials$alpha)
  )
}

# With several groups, `n2` is the size of the last.
size_columns <- function(sizes) {
  data.frame(n1 = sizes[[1]], n2 = if (length(sizes) > 1) sizes[[length(sizes)]] else NA_real_)
}

# Warns if no data could make the test reject. A test with no direction cannot tell groups of one
# size apart.
doubt_reach <- function(groups, strata, trials, undirected) {
  counts <- table(strata %||% rep(1, length(groups)), groups)
  signs <- ncol(counts) == 1
  count <- if (signs) 2^sum(counts) else exp(sum(lfactorial(rowSums(counts)), -lfactorial(counts)))
  twins <- if (signs) 2 else prod(factorial(table(apply(counts, 2, toString))))
  least <- least_p(trials, count, twins > 1) * if (undirected) twins else 1
  if (least > trials$alpha * (1 + 1e-9)) {
    warn_pitman(c(
      "The {?sample/samples} of {format_counts(colSums(counts))} {?is/are} too small to reach
       {.arg alpha}, so the power is 0.",
      i = "The least P-value is {format(least, digits = 3)}."
    ), "pitman_warning_small")
  }
}

block_job <- function(errors, problem) {
  force(list(errors, problem))
  function(block, control) {
    with_seed(block[["seed"]], {
      own <- list(errors = errors(block[["size"]]), trials = block[["size"]])
      check_resolution(own$errors, max(abs(problem$effects %||% 1)) * problem$delta)
      run_core("power", c(problem, own), control)$rejections
    })
  }
}

# Ties are judged beside the largest number, which must not swamp the errors.
check_resolution <- function(errors, delta) {
  ends <- range(errors)
  if (ends[[2]] > ends[[1]] && ends[[2]] - ends[[1]] < 1e-9 * max(abs(c(ends, delta)))) {
    abort_input(c(
      "The errors vary by less than a billionth of their size, or of {.arg delta}.",
      i = "Subtract a baseline from the data, or leave out so large an effect."
    ))
  }
}

groups_of <- function(sizes) {
  factor(rep(seq_along(sizes), sizes))
}

# For each of the `n1` and any `n2`, the size of every group of the `shape`.
list_sizes <- function(n1, n2, shape, args = c("n1", "n2"), most = 1e6) {
  if (shape$groups != 2 && !is.null(n2)) {
    abort_input(c(
      "{.arg {args[[2]]}} is only for two independent samples.",
      i = "Here {.arg {args[[1]]}} is for the one sample, the pairs, or each of the groups."
    ))
  }
  sizes <- check_sizes(n1, n2 %||% n1, args, most)
  Map(function(first, second) c(first, rep(second, shape$groups - 1)), sizes$first, sizes$second)
}

# The table of what `simulate` gives for each of the `sizes` and each of the `sets` of effects.
power_table <- function(sizes, sets, simulate) {
  of_sizes <- function(sizes) lapply(sets, function(set) simulate(sizes, set))
  new_power(do.call(rbind, do.call(c, lapply(sizes, of_sizes))))
}

# Pairs of sizes, of which either may be given once for all.
check_sizes <- function(n1, n2, args = c("n1", "n2"), most = 1e6) {
  sizes <- Map(check_whole, list(n1, n2), 1, most, args, single = FALSE)
  if (length(unique(setdiff(lengths(sizes), 1))) > 1) {
    abort_input("{.arg {args}} must have one length, or one of them a single value.")
  }
  data.frame(first = sizes[[1]], second = sizes[[2]])
}
