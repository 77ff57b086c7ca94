# Simulates two-sample experiments, and counts how often their test rejects.

# The settings that all simulations of power share.
check_trials <- function(statistic, statistics, alpha, alternative, replications, resamples,
                         control) {
  request <- check_request("resample", resamples, control, alternative = alternative %||% NA)
  trials <- c(request, list(
    statistic = check_choice(statistic, statistics), alpha = check_level(alpha),
    replications = check_whole(replications, 1, 1e9)
  ))
  if (least_p(trials, trials$resamples + 1) > trials$alpha * (1 + 1e-12)) {
    abort_input("With {resamples} {.arg resamples}, P cannot be as low as {alpha}. Use more.")
  }
  trials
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

# `errors(count)` gives a matrix with a row for each of the `groups`, and a column for each of
# `count` trials or one for all. Gives the sizes, and the `power` and its `se` at each `delta`.
simulate_power <- function(errors, groups, strata, delta, trials, carried = list()) {
  counts <- table(strata %||% rep(1, length(groups)), groups)
  n <- colSums(counts)
  least <- least_p(
    trials, prod(choose(rowSums(counts), counts[, 1])), all(counts[, 1] == counts[, 2])
  )
  if (least > trials$alpha * (1 + 1e-12)) {
    warn_pitman(c(
      "Samples of {n[[1]]} and {n[[2]]} are too small to reach {.arg alpha}, so their power is 0.",
      i = "Their least P-value is {format(least, digits = 3)}."
    ), "pitman_warning_small")
  }
  block <- max(1, min(500, 2e6 %/% length(groups)))
  sizes <- diff(unique(c(seq(0, trials$replications, block), trials$replications)))
  problem <- c(
    trials[c("statistic", "alpha", "tail", "resamples")], trials$control["mid_p"],
    list(groups = groups, strata = strata, delta = delta)
  )
  blocks <- Map(c, seed = part_seeds(length(sizes)), size = sizes)
  rejections <- on_backend(blocks, block_job(errors, problem), trials$control, carried)
  data.frame(
    n1 = n[[1]], n2 = n[[2]], delta = delta,
    simulated_power(Reduce(`+`, rejections), trials$replications, trials$alpha)
  )
}

block_job <- function(errors, problem) {
  force(list(errors, problem))
  function(block, control) {
    with_seed(block[["seed"]], {
      own <- list(errors = errors(block[["size"]]), trials = block[["size"]])
      check_resolution(own$errors, problem$delta)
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

two_groups <- function(n1, n2) {
  factor(rep(1:2, c(n1, n2)))
}

# Pairs of sizes, of which either may be given once for all.
check_sizes <- function(n1, n2, args = c("n1", "n2"), most = 1e6) {
  sizes <- Map(check_whole, list(n1, n2), 1, most, args, single = FALSE)
  if (length(unique(setdiff(lengths(sizes), 1))) > 1) {
    abort_input("{.arg {args}} must have one length, or one of them a single value.")
  }
  data.frame(first = sizes[[1]], second = sizes[[2]])
}
