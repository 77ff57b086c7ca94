# Calls the user's statistic over the reference set.

call_statistic <- function(value) {
  with_input_errors(value, "{.code statistic(x, group)} failed.")
}

check_statistic <- function(value) {
  if (!(is.numeric(value) || is.logical(value)) || length(value) != 1 || is.na(value)) {
    abort_input(
      "{.arg statistic} must give one number on every arrangement, not {describe(value)}."
    )
  }
  rlang::set_names(as.double(value), if (isTRUE(nzchar(names(value)))) names(value))
}

# How many arrangements to evaluate, and how they are to be dealt.
plan_calls <- function(arrangements, request) {
  control <- request$control
  per_call <- c(work = 1e4, memory = 160)
  cheap <- min(max(2e5, request$resamples), control$max_work / per_call[["work"]])
  whole <- request$method == "exact" || request$method == "auto" && arrangements <= cheap
  calls <- if (whole) arrangements else request$resamples
  if (request$method == "unique") calls <- min(calls, arrangements)
  allowed <- c(work = control$max_work %||% if (whole) 1e12 else Inf, memory = control$max_memory)
  for (resource in names(which(per_call * calls > allowed))) {
    abort_overrun(list(
      activity = if (whole) "exact" else "resample", resource = resource,
      needed = per_call[[resource]] * calls, allowed = allowed[[resource]]
    ))
  }
  method <- if (whole) "exact" else sub("auto|sequential", "resample", request$method)
  list(method = method, calls = calls, sequential = request$method == "sequential")
}

# The statistic on each of `count` arrangements.
evaluate_dealt <- function(evaluate_on, problem, before, count, seed, control) {
  wanted <- c(problem[c("groups", "strata", "method")], before = before, count = count)
  dealt <- run_core("deal", wanted, control, function() seed)
  codes <- matrix(dealt$codes, ncol = count)
  evaluate_columns(evaluate_on, codes)
}

evaluate_columns <- function(evaluate_on, columns) {
  evaluate_one <- function(column) evaluate_on(columns[, column])
  values <- call_statistic(lapply(seq_len(ncol(columns)), evaluate_one))
  plain <- function(value) is.double(value) && length(value) == 1 && !is.na(value)
  vapply(values, function(value) if (plain(value)) value else check_statistic(value), 0)
}

# Evaluates the statistic until the calls run out or the tolerance is met, and judges its values.
judge_calls <- function(evaluate_on, problem, control, arrangements, rule) {
  seed <- if (problem$method == "exact") c(0, 0) else draw_seed()
  stops <- problem$method == "unique" && !is.null(control$tolerance)
  if (stops) rule <- c(rule, control[c("tolerance", "batch")])
  progress <- new_progress(control$progress)
  on.exit(progress$close())
  null <- numeric(problem$calls)
  judge <- function(made) {
    exact <- problem$method != "resample" && made == arrangements
    run_core("judge", c(rule, list(null = null[seq_len(made)], exact = exact)))
  }
  made <- 0
  while (made < problem$calls) {
    to_batch <- if (stops) control$batch - made %% control$batch else to_round(made, problem)
    count <- min(max(1e5 %/% length(problem$groups), 1), 1000, problem$calls - made, to_batch)
    null[made + seq_len(count)] <- evaluate_dealt(evaluate_on, problem, made, count, seed, control)
    made <- made + count
    progress$update(made / problem$calls)
    if (count == to_batch && is_enough(judge(made), problem, control)) break
  }
  judge(made)
}

# A sequential test may stop only when the draws have doubled.
to_round <- function(made, problem) {
  if (problem$sequential) max(2^floor(log2(made) + 1), 128) - made else Inf
}

is_enough <- function(verdict, problem, control) {
  if (problem$sequential) verdict$tally$drawn$hits >= control$exceedances else verdict$stable
}

# Judges the statistic under each of the given permutations. With the observed order, those are the
# whole reference set.
judge_given <- function(statistic, design, rule) {
  groups <- design$labels[as.integer(design$group)]
  evaluate_on <- function(order) statistic(take_rows(design$x, order), groups)
  null <- evaluate_columns(evaluate_on, design$permutations)
  verdict <- run_core("judge", c(rule, list(null = c(rule$observed, null), exact = TRUE)))
  count <- max(verdict$tally$count$value - if (rule$tail == "doubled") 2 else 1, 0)
  verdict$tally$count <- list(value = count, log = log(count))
  verdict$tally$drawn <- list(draws = as.double(length(null)))
  verdict
}
