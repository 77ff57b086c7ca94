#' Ranked set samples and their power
#'
#' For each value of a ranked set sample, a set of objects is drawn and ranked, and one of them is
#' measured. A cycle measures one of each rank. `rss_sample()` draws such a sample, with
#' replacement. `power_rss()` simulates the power of [perm_rss()], beside that of simple random
#' samples with as many measurements.
#'
#' With more `stages`, the sets of each stage are the ranked set samples of the one before (Al-Saleh
#' and Al-Omari, 2002). Each stage ranks `set_size` times as many objects, and measures no more.
#'
#' @inheritParams power_unconditional
#' @param stages The stages of ranking. For `power_rss()`, several can be given.
#' @param paired Whether two objects of each cycle and rank are assigned to the treatments at
#'   random. The simple random samples are then paired too.
#' @param ... Must be empty.
#' @param population The values to draw from, or a name or a function as for `errors`.
#' @param cycles,cycles2 The cycles of the first sample and of the second. For `power_rss()`,
#'   several can be given.
#' @param set_size The objects in a set, and so the number of ranks.
#' @param concomitant What the objects are ranked by. By default, their own values. For a
#'   population, it may be another variable, with a value for each member. Or it may be a
#'   correlation: the ranking then sees the values with normal noise.
#' @param errors A name, a function or a population: see [power_unconditional()].
#' @param statistic `"mean"` or `"studentized"`.
#'
#' @returns `rss_sample()` gives a matrix with a row for each cycle and a column for each rank.
#'   `power_rss()` gives a [pitman_power], with `srs_power` and `srs_se` for the difference in means
#'   of simple random samples.
#' @inherit power_conditional references
#' @examples
#' rss_sample(trees$Volume, cycles = 2, set_size = 3, concomitant = trees$Girth)
#' plot(power_rss(5, 4, delta = 0:5 / 5, alternative = "greater"))
#' @export
rss_sample <- function(population, cycles, set_size, concomitant = NULL, ..., stages = 1) {
  check_dots()
  check_supplied("population", "cycles", "set_size")
  draw <- set_source(population, concomitant, "population")
  plan <- list(set_size = check_whole(set_size, 1, 100), stages = check_whole(stages, 1, 20))
  measure_sets(draw, check_whole(cycles, 1, 1e6), plan)
}

#' @rdname rss_sample
#' @export
power_rss <- function(cycles, set_size, delta, errors = "normal", statistic = "mean", ...,
                      cycles2 = cycles, concomitant = NULL, stages = 1, paired = FALSE,
                      groups = NULL, margin = NULL, alpha = 0.05, alternative = "two.sided",
                      replications = 1000, resamples = 999, control = perm_control()) {
  check_dots()
  check_supplied("cycles", "set_size", "delta")
  shape <- check_shape(delta, groups, paired, 1)
  if (shape$groups == 1 && !paired) abort_input("{.arg groups} must be two or more.")
  sizes <- list_sizes(cycles, if (!missing(cycles2)) cycles2, shape, c("cycles", "cycles2"), 1e4)
  plans <- expand.grid(
    at = seq_along(sizes), set_size = check_whole(set_size, 1, 100, single = FALSE),
    stages = check_whole(stages, 1, 20, single = FALSE)
  )
  sets <- read_effects(delta, shape)
  trials <- check_trials(
    statistic, c("mean", if (shape$groups == 2) "studentized"), alpha, alternative, replications,
    resamples, control, margin, shape
  )
  draw <- set_source(errors, concomitant, "errors")
  result <- power_table(split(plans, seq_len(nrow(plans))), sets, function(plan, set) {
    ranked_power(sizes[[plan$at]], plan, set, list(ranked = draw, errors = errors), trials)
  })
  if (all(plans$stages == 1)) result$stages <- NULL
  result
}

# `cycles` has those of each group. The `source` has the `errors`, and draws them `ranked`.
ranked_power <- function(cycles, plan, set, source, trials) {
  groups <- rep(groups_of(cycles), plan$set_size)
  paired <- length(cycles) == 1
  simulate <- function(errors, strata, trials) {
    if (paired) errors <- differences_of(errors)
    simulate_power(errors, groups, strata, set, trials, source["errors"])
  }
  ranks <- if (!paired) gl(plan$set_size, sum(cycles))
  ranked <- simulate(ranked_errors(source$ranked, sum(cycles), plan), ranks, trials)
  plain <- independent_errors(error_source(source$errors), length(groups))
  simple <- simulate(plain, NULL, replace(trials, "statistic", "mean"))
  data.frame(
    cycles = cycles[[1]], set_size = plan$set_size, ranked, srs_power = simple$power,
    srs_se = simple$se, stages = plan$stages
  )
}

differences_of <- function(errors) {
  force(errors)
  function(count) errors(count) - errors(count)
}

# A function that draws so many objects, each with its `value` and the `key` that ranks it.
set_source <- function(errors, concomitant, arg) {
  draw <- error_source(errors, arg)
  if (length(concomitant) > 1) {
    concomitant <- in_order_of(concomitant, names(errors))
    keys <- check_numbers(concomitant, "finite numbers", is.finite)
    if (!is.numeric(errors) || length(errors) != length(keys)) {
      abort_input(
        "{.arg concomitant} needs one value for each member of a population in {.arg {arg}}."
      )
    }
    return(function(count) {
      members <- sample.int(length(keys), count, replace = TRUE)
      list(value = as_numbers(errors, arg)[members], key = keys[members])
    })
  }
  correlation <- check_number(
    concomitant %||% 1, "a correlation from 0 to 1", function(r) r >= 0 & r <= 1, "concomitant"
  )
  deviation <- if (correlation < 1) stats::sd(with_seed(1, draw(1e5))) else 0
  function(count) {
    value <- draw(count)
    noise <- stats::rnorm(count, sd = deviation * sqrt(1 - correlation^2))
    list(value = value, key = correlation * value + noise)
  }
}

# The values of so many `cycles`. The `plan` has the `set_size` and the `stages`.
measure_sets <- function(draw, cycles, plan) {
  size <- plan$set_size
  if (plan$stages > 1 && cycles * size^(plan$stages + 1) > 2e8) {
    abort_limit(c(
      "These sets need over 200 million objects to be ranked at a time.",
      i = "Use fewer {.arg stages} or {.arg cycles}, or a smaller {.arg set_size}."
    ))
  }
  values <- ranked_sets(draw, cycles, size, plan$stages)$value
  matrix(values, cycles, byrow = TRUE, dimnames = list(NULL, paste0("rank", seq_len(size))))
}

# The `value` and the `key` of `count` sets, one after another, after so many `stages` of ranking.
# Ties in the key stay in the order drawn, which favours no value.
ranked_sets <- function(draw, count, size, stages) {
  if (stages == 0) {
    return(draw(count * size))
  }
  pick <- function(rank) {
    objects <- ranked_sets(draw, count, size, stages - 1)
    sorted <- order(rep(seq_len(count), each = size), objects$key)
    lapply(objects, `[`, sorted[seq(rank, by = size, length.out = count)])
  }
  picks <- lapply(seq_len(size), pick)
  lapply(
    c(value = "value", key = "key"), function(part) c(do.call(rbind, lapply(picks, `[[`, part)))
  )
}

ranked_errors <- function(draw, cycles, plan) {
  force(list(draw, cycles, plan))
  function(count) {
    values <- array(measure_sets(draw, cycles * count, plan), c(cycles, count, plan$set_size))
    matrix(aperm(values, c(1, 3, 2)), ncol = count)
  }
}
