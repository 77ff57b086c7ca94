# Recomputes the simulation tables of Samuh's thesis at its own sizes, and prints each cell's
# distance from the printed value in standard errors of the difference.

library(pitman)

printed <- read.csv(
  "bench/thesis-tables.csv", comment.char = "#", colClasses = c(table = "character")
)
one_thread <- function(...) perm_control(threads = 1, ...)
numbers <- function(text) as.integer(regmatches(text, gregexpr("[0-9]+", text))[[1]])

ranked_sets <- function(cells) {
  errors <- c("4.1" = "normal", "4.2" = "uniform", "4.3" = "skew_normal", "4.4" = "exponential")
  sizes <- numbers(cells$setting[[1]])
  power <- function(statistic) {
    power_rss(
      sizes[[1]], sizes[[2]], unique(cells$effect), errors[[cells$table[[1]]]], statistic,
      alternative = "greater", replications = 5000, resamples = 1000, control = one_thread()
    )
  }
  by_mean <- power("mean")
  c(by_mean$srs_power, by_mean$power, power("studentized")$power)
}

# Reading a formula takes longer than these tests, so they are run on the model matrix.
variance_components <- function(cells) {
  inner <- asNamespace("pitman")
  sizes <- numbers(cells$setting[[1]])
  groups <- if (length(sizes) == 2) gl(sizes[[1]], sizes[[2]]) else factor(
    rep(1:10, rep(c(10, 40), each = 5))
  )
  draw <- if (cells$table[[1]] %in% c("5.5", "5.6")) function(n) rexp(n) - 1 else rnorm
  settings <- one_thread()
  generate <- function() {
    x <- rnorm(length(groups))
    y <- x + sqrt(cells$effect[[1]]) * draw(nlevels(groups))[groups] + draw(length(groups))
    list(values = cbind(y), predictors = cbind(1, x), groups = groups, tail = "less", mid_p = FALSE)
  }
  run <- function(problem, ..., task = "variance", method = "resample", resamples = 500) {
    inner$run_core(task, c(list(..., method = method, resamples = resamples), problem), settings)
  }
  # The two normal nulls hardly depend on x, so 500 draws are taken from a pool over 40 of them.
  pool <- function(likelihood) {
    null <- function(part) {
      run(
        generate(), likelihood = likelihood, simulated = TRUE, tabulate = TRUE, resamples = 1000
      )$outcomes
    }
    do.call(rbind, lapply(lapply(1:40, null), as.data.frame))
  }
  pools <- lapply(c(ML = "ML", REML = "REML"), pool)
  from_pool <- function(pool, statistic) {
    (1 + rbinom(1, 500, min(sum(pool$probability[pool$value >= statistic]) / 40, 1))) / 501
  }
  p_values <- function(problem) {
    permuted <- run(problem, likelihood = "ML")
    restricted <- run(problem, likelihood = "REML", method = "asymptotic")$statistic
    problem$values <- .lm.fit(problem$predictors, problem$values)$residuals
    c(
      pchisq(permuted$statistic, 1, lower.tail = FALSE) / 2, from_pool(pools$REML, restricted),
      from_pool(pools$ML, permuted$statistic), permuted$tally$p_value,
      run(problem[names(problem) != "predictors"], task = "anova")$tally$p_value
    )
  }
  rowMeans(replicate(2000, p_values(generate())) <= 0.05)
}

clusterings <- function(cells) {
  sizes <- numbers(cells$setting[[1]])
  tables <- r2dtable(5000, sizes[1:3], sizes[4:6])
  rates <- function(method) {
    test <- function(table) {
      perm_rand(
        table, method = method, resamples = 1000, control = one_thread(mid_p = TRUE)
      )$p.value
    }
    p <- suppressWarnings(vapply(tables, test, 0))
    vapply(unique(cells$effect), function(alpha) mean(p <= alpha), 0)
  }
  c(rates("asymptotic"), rates("resample"))
}

chapter <- substr(printed$table, 1, 1)
jobs <- paste(printed$table, printed$setting, ifelse(chapter == "5", printed$effect, ""))
jobs <- factor(jobs, unique(jobs))
recompute <- function(job) {
  set.seed(job)
  rows <- as.integer(jobs) == job
  list(
    "4" = ranked_sets, "5" = variance_components, "6" = clusterings
  )[[chapter[rows][[1]]]](printed[rows, ])
}
cores <- if (.Platform$OS.type == "unix") 2 else 1
seconds <- system.time({
  found <- parallel::mclapply(
    seq_len(nlevels(jobs)), recompute, mc.cores = cores, mc.preschedule = FALSE
  )
})[["elapsed"]]
printed$found <- unsplit(found, jobs)

# A printed 0.999 stands for anything up to 1.
compared <- ifelse(printed$printed == 0.999, pmin(printed$found, 0.999), printed$found)
pooled <- (compared + printed$printed) / 2
error <- sqrt(2 * pooled * (1 - pooled) / ifelse(chapter == "5", 2000, 5000))
printed$distance <- round((compared - printed$printed) / error, 1)
print(printed, row.names = FALSE, max = 1e5)
cat("\nBeyond four standard errors:\n")
print(printed[abs(printed$distance) > 4, ], row.names = FALSE)
cat("\n", nrow(printed), "cells in", round(seconds / 60, 1), "minutes\n")
