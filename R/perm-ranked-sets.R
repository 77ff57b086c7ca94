#' Permutation test for ranked set samples
#'
#' Compares two samples in which each value was the lowest, the second lowest and so on of a small
#' set that was ranked but not measured.
#'
#' @details
#' The **null hypothesis** is that both samples come from one population. The **reference set** is
#' the ways to exchange values of the same rank, and the test **assumes** that both samples were
#' ranked equally well. The **statistic** is the difference in means or, if `"studentized"`, the sum
#' over the ranks of that difference over the rank's pooled standard deviation. The second has more
#' power if the population is skewed. A rank that varies only between the samples adds a large,
#' finite term to it.
#'
#' @inheritParams perm_location
#' @param x,y Matrices with a row for each cycle and a column for each rank. They may differ in
#'   their cycles. Or, in `x`, a formula `y ~ group | rank`, after which `y` takes `data`.
#' @param statistic `"mean"` or `"studentized"`.
#' @param method `"auto"`, `"exact"`, `"resample"` or `"unique"`: see [pitman_conventions].
#'
#' @returns A [pitman_test] whose `estimate` is the difference in means.
#' @inherit power_conditional references
#' @seealso [rss_sample()]
#' @examples
#' perm_rss(rss_sample(trees$Volume + 10, 4, 3), rss_sample(trees$Volume, 5, 3))
#' @export
perm_rss <- function(x, y, statistic = c("mean", "studentized"), ..., alternative = "two.sided",
                     permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                     method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  design <- read_two_samples(if (input$formula || is_one_sample(input)) input else by_rank(input))
  if (is.null(design$strata)) abort_input("The ranks are needed: write {.code y ~ group | rank}.")
  statistic <- check_choice(statistic, c("mean", "studentized"))
  request <- check_request(method, resamples, control, alternative = alternative)
  request$invertible <- statistic == "mean"
  problem <- c(sample_problem(design), if (statistic == "mean") list(location = "mean", trim = 0))
  difference <- c("difference in means" = difference_in_means(design))
  report <- run_test(if (statistic == "mean") "location" else "ranked_sets", problem, request)
  new_test(
    report, request, design, with_details("Permutation test for ranked set samples", statistic),
    statistic = if (statistic == "mean") "t" else "T", estimate = difference,
    null.value = 0 * difference, contrast = sample_contrast(design)
  )
}

# Two matrices as two vectors, with their columns as strata.
by_rank <- function(input) {
  names <- input$names[c("x", "y")]
  samples <- Map(as_responses, samples_in_one_unit(input$columns[c("x", "y")], names), names)
  ranks <- vapply(samples, ncol, 0L)
  if (ranks[[1]] != ranks[[2]] || is.null(dim(input$columns$x))) {
    abort_input("{.arg x} and {.arg y} must be matrices with the same ranks as their columns.")
  }
  input$columns <- c(
    lapply(samples, c), list(strata = unlist(lapply(samples, col), use.names = FALSE))
  )
  input$names[["strata"]] <- "ranks"
  input
}

#' Ranked set samples and their power
#'
#' For each value of a ranked set sample, a set of objects is drawn and ranked, and one of them is
#' measured. A cycle measures one of each rank. `rss_sample()` draws such a sample, with
#' replacement. `power_rss()` simulates the power of [perm_rss()], beside that of simple random
#' samples with as many measurements.
#'
#' @inheritParams power_unconditional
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
rss_sample <- function(population, cycles, set_size, concomitant = NULL) {
  check_supplied("population", "cycles", "set_size")
  draw <- set_source(population, concomitant, "population")
  measure_sets(draw, check_whole(cycles, 1, 1e6), check_whole(set_size, 1, 100))
}

#' @rdname rss_sample
#' @export
power_rss <- function(cycles, set_size, delta, errors = "normal", statistic = "mean", ...,
                      cycles2 = cycles, concomitant = NULL, alpha = 0.05, alternative = "two.sided",
                      replications = 1000, resamples = 999, control = perm_control()) {
  check_dots()
  check_supplied("cycles", "set_size", "delta")
  sizes <- check_sizes(cycles, cycles2, c("cycles", "cycles2"), most = 1e4)
  sizes <- merge(sizes, data.frame(set = check_whole(set_size, 1, 100, single = FALSE)))
  delta <- check_effects(delta)
  trials <- check_trials(
    statistic, c("mean", "studentized"), alpha, alternative, replications, resamples, control
  )
  draw <- set_source(errors, concomitant, "errors")
  simulate <- function(first, second, set) {
    groups <- rep(two_groups(first, second), set)
    ranks <- gl(set, first + second)
    ranked <- simulate_power(
      ranked_errors(draw, first + second, set), groups, ranks, delta, trials, list(errors)
    )
    plain <- independent_errors(error_source(errors), length(groups))
    simple <- simulate_power(
      plain, groups, NULL, delta, replace(trials, "statistic", "mean"), list(errors)
    )
    data.frame(cycles = first, set_size = set, ranked, srs_power = simple$power, srs_se = simple$se)
  }
  new_power(do.call(rbind, Map(simulate, sizes$first, sizes$second, sizes$set)))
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

# Ties in the key stay in the order drawn, which is random.
measure_sets <- function(draw, cycles, set_size) {
  measure <- function(rank) {
    objects <- draw(cycles * set_size)
    sorted <- order(rep(seq_len(cycles), each = set_size), objects$key)
    objects$value[sorted[seq(rank, by = set_size, length.out = cycles)]]
  }
  matrix(
    vapply(seq_len(set_size), measure, numeric(cycles)), cycles,
    dimnames = list(NULL, paste0("rank", seq_len(set_size)))
  )
}

ranked_errors <- function(draw, cycles, set_size) {
  force(list(draw, cycles, set_size))
  function(count) {
    values <- array(measure_sets(draw, cycles * count, set_size), c(cycles, count, set_size))
    matrix(aperm(values, c(1, 3, 2)), ncol = count)
  }
}
