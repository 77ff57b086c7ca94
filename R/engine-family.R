# Runs a family of tests that share their arrangements.

# The core's verdicts, and how they were found as `p_method`. The request may have a tail for each.
run_family <- function(task, problem, request) {
  control <- request$control
  given <- !is.null(problem$permutations %||% problem[["term"]]$permutations)
  if (given) check_given_request(request)
  problem <- c(
    problem, request[c("method", "resamples")], control[c("mid_p", "exceedances")],
    list(tails = match(request$tail, c("absolute", "doubled", "less", "greater")))
  )
  verdicts <- if (is_shared(request, given) && problem$adjustment != "minP") {
    family_in_shares(task, problem, control)
  } else {
    run_core(task, problem, control)
  }
  how <- if (length(verdicts$draws) == 0) "exact" else sub("auto", "resample", request$method)
  c(verdicts, p_method = if (given) "given" else how)
}

# As in run_in_shares(), the first run has an empty share. The last is given the workers' counts.
family_in_shares <- function(task, problem, control) {
  shares <- worker_count()
  seed <- NULL
  verdicts <- run_core(
    task, c(problem, share = shares, shares = shares), control,
    function() seed <<- draw_seed()
  )
  if (length(verdicts$draws) == 0) {
    return(verdicts)
  }
  problem$method <- "resample"
  job <- share_job(task, c(problem, list(shares = shares, counted = double())), seed, "counts")
  counts <- Reduce(`+`, on_backend(seq_len(shares) - 1, job, control))
  run_core(task, c(problem, list(counted = counts)), control)
}
