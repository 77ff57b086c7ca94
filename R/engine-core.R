# The one door to the Rust core: settings go in, and failures come back as R conditions.

# `seed` is called if, and only if, the job draws random numbers.
run_core <- function(task, problem, control = perm_control(), seed = draw_seed) {
  stopped_by <- NULL
  # The core calls back from under Rust frames, which no condition may cross. So interrupts and
  # time limits are held off, except where they are sure to be caught.
  shielded <- function(callback) {
    stop_job <- function(condition) {
      stopped_by <<- condition
      NULL
    }
    function(...) tryCatch(allowInterrupts(callback(...)), interrupt = stop_job, error = stop_job)
  }
  # Most jobs end before their first heartbeat, and so need no progress bar.
  progress <- NULL
  owner <- environment()
  on.exit(if (!is.null(progress)) progress$close())
  heartbeat <- function(fraction) {
    poll_for_interrupts()
    progress <<- progress %||% new_progress(control$progress, owner)
    progress$update(fraction)
    TRUE
  }
  settings <- list(
    threads = usable_threads(control$threads),
    instructions = chosen_instructions(),
    max_memory = control$max_memory,
    max_work = control$max_work,
    heartbeat = shielded(heartbeat),
    seed = shielded(seed),
    small = sum(lengths(problem)) < 1000
  )
  outcome <- suspendInterrupts(core_run(task, problem, settings))
  switch(outcome$status,
    done = outcome$value,
    input = abort_flaw(outcome$flaw),
    limit = abort_overrun(outcome),
    cancelled = if (inherits(stopped_by, "error")) stop(stopped_by) else rlang::interrupt(),
    abort_pitman(c("{outcome$message}", i = "This is a bug in pitman."), "pitman_error_internal")
  )
}

# Runs a test as the result of check_request() asks. The report holds the `recipe` for running it
# again on the same draws.
run_test <- function(task, problem, request) {
  control <- request$control
  given <- !is.null(problem$permutations)
  if (given) check_given_request(request)
  recipe <- list(task = task, problem = c(problem, request[c("method", "resamples", "tail")]))
  recipe$invertible <- request$invertible
  settings <- c(request["conf_level"], control[c("mid_p", "tolerance", "batch", "exceedances")])
  keep_seed <- function() recipe$seed <<- draw_seed()
  run <- if (is_shared(request, given) && is.null(request$conf_level)) run_in_shares else run_core
  report <- run(task, c(core_fields(recipe), settings), control, keep_seed)
  report$statistic <- rescale(report$statistic, problem)
  if (request$method != "sequential") {
    recipe$problem$resamples <- report$tally$drawn$draws %||% request$resamples
  }
  c(report, list(recipe = recipe))
}

# Runs a `recipe` with some `changes`, on its own draws if it made any.
rerun <- function(recipe, changes, control, seed) {
  problem <- replace(core_fields(recipe), names(changes), changes)
  run_core(recipe$task, problem, control, function() recipe$seed %||% seed())
}

# A recipe also holds what R needs to present its result, which the core would refuse.
core_fields <- function(recipe) {
  own <- c(
    "origin", "multiple", "in_blocks", switch(recipe$task, ordinal = "measure", term = "groups")
  )
  `[<-`(recipe$problem, own, NULL)
}

# A test's figures, with no P-value.
describe_only <- function(task, problem) {
  problem$permutations <- NULL
  run_test(task, problem, check_request("asymptotic", 1, perm_control(), "asymptotic"))
}

# Some conventional statistics are a multiple of the core's, less an origin.
rescale <- function(statistic, problem) {
  (statistic - (problem$origin %||% 0)) * (problem$multiple %||% 1)
}

draw_seed <- function() {
  floor(stats::runif(2) * 2^32)
}

# For methods that must leave R's generator alone.
fixed_seed <- function() {
  c(1, 1)
}
