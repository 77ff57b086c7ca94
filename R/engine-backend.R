# Spreads work over the workers of future::plan(), so that the result is that of one process.

# Calls `job(item, control)` for each of the `items`, here or on the workers. `carried` holds the
# user's functions that the job calls, so that the workers get what those need.
on_backend <- function(items, job, control, carried = list()) {
  if (control$backend == "threads") {
    return(lapply(items, job, control))
  }
  parts <- split(items, sort(rep_len(seq_len(worker_count()), length(items))))
  needs <- worker_needs(carried)
  old <- options(future.globals.maxSize = Inf)
  on.exit(options(old))
  launch <- function(part) {
    call <- as.call(list(on_worker, part, job, control))
    future::future(
      call, substitute = FALSE, globals = if (length(needs$globals) > 0) needs$globals else FALSE,
      packages = needs$packages, seed = NULL
    )
  }
  with_worker_errors(do.call(c, unname(lapply(keeping_seed(lapply(parts, launch)), future::value))))
}

with_worker_errors <- function(value) {
  withCallingHandlers(value, FutureError = function(error) {
    abort_pitman(c(
      "A worker was lost, so some draws are missing and there is no result.",
      i = "Set {.fn future::plan} again, and repeat the call."
    ), "pitman_error_worker", parent = error)
  })
}

# A scheduler has no bound on its workers.
worker_count <- function() {
  if (!requireNamespace("future", quietly = TRUE)) {
    abort_input("{.code backend = \"future\"} needs the {.pkg future} package. Install it.")
  }
  count <- future::nbrOfWorkers()
  if (is.finite(count)) count else 100
}

# A worker uses no more cores than future has given it.
on_worker <- function(items, job, control) {
  cores <- unname(future::availableCores())
  old <- options(pitman.threads = cores)
  on.exit(options(old))
  control[c("threads", "progress", "backend")] <- list(
    min(control$threads, cores), FALSE, "threads"
  )
  lapply(items, job, control)
}

# Whether a request's draws go to the workers. Permutations that are `given` never do.
is_shared <- function(request, given) {
  request$control$backend == "future" && !given && request$method %in% c("auto", "resample")
}

# A test whose draws are made in shares. The first run is given an empty share. It finds the exact
# answer if that is cheap, and otherwise only draws the seed.
run_in_shares <- function(task, problem, control, seed) {
  shares <- worker_count()
  kept_seed <- NULL
  report <- run_core(
    task, c(problem, share = shares, shares = shares), control, function() kept_seed <<- seed()
  )
  drawn <- report$tally$drawn
  if (!is.null(drawn)) {
    problem$method <- "resample"
    counts <- on_backend(
      seq_len(shares) - 1, share_job(task, c(problem, shares = shares), kept_seed), control
    )
    drawn$counts <- Reduce(`+`, counts)
    report$tally <- run_core("pool", c(drawn[c("counts", "draws", "doubled")], control["mid_p"]))
  }
  report
}

# `path` leads to the counts in what the core gives.
share_job <- function(task, problem, seed, path = c("tally", "drawn", "counts")) {
  force(list(task, problem, seed, path))
  function(share, control) {
    run_core(task, c(problem, share = share), control, function() seed)[[path]]
  }
}

# Seeds for parts of a simulation, which then do not depend on where or in what order they run.
part_seeds <- function(count) {
  sample.int(.Machine$integer.max, count)
}

with_seed <- function(seed, value) {
  keeping_seed({
    set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
    value
  })
}

keeping_seed <- function(value) {
  old <- globalenv()$.Random.seed
  on.exit(if (!is.null(old)) rlang::env_poke(globalenv(), ".Random.seed", old))
  value
}
