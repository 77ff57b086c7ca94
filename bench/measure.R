# Timing and reporting for the benchmarks.

two_threads <- perm_control(threads = 2, progress = FALSE)

# The least elapsed time of each job over some rounds. The jobs take turns, so that a busy spell of
# the machine slows all of them alike.
seconds <- function(..., rounds = 5) {
  jobs <- list(...)
  time <- function(job) {
    gc()
    start <- Sys.time()
    job()
    as.double(Sys.time() - start, units = "secs")
  }
  apply(matrix(replicate(rounds, vapply(jobs, time, 0)), length(jobs)), 1, min)
}

# Runs `job` in a new R process, and gives its seconds and that process's peak resident memory in
# GB. The memory is NA where /proc does not report it.
in_new_process <- function(job, ...) {
  callr::r(function(job, ...) {
    library(pitman)
    options(pitman.threads = 2, pitman.progress = FALSE)
    set.seed(1)
    seconds <- system.time(job(...))[["elapsed"]]
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
    kilobytes <- as.double(gsub("[^0-9]", "", grep("^VmHWM", status, value = TRUE)))
    c(seconds = seconds, gb = c(kilobytes, NA)[[1]] * 1024 / 1e9)
  }, list(job, ...))
}

figure <- function(x) format(signif(x, 3), big.mark = ",", scientific = FALSE)

duration <- function(seconds) {
  unit <- max(findInterval(seconds, 10^c(-9, -6, -3, 0)), 1)
  paste(figure(seconds * 10^c(9, 6, 3, 0)[[unit]]), c("ns", "\u00b5s", "ms", "s")[[unit]])
}

# Prints one row of a Markdown table.
report <- function(work, measured, target = "", met = NA) {
  cat("|", work, "|", measured, "|", paste0(target, if (isFALSE(met)) " (MISSED)"), "|\n")
}

# Reports how many times faster the first of two `times` is than the second.
report_ratio <- function(work, times, peer, target = NULL) {
  ratio <- times[[2]] / times[[1]]
  speed <- function(ratio) {
    paste(figure(max(ratio, 1 / ratio)), "times", if (ratio < 1) "slower" else "faster")
  }
  measured <- sprintf(
    "%s, against %s for %s: %s", duration(times[[1]]), duration(times[[2]]), peer, speed(ratio)
  )
  wanted <- if (isTRUE(target == 1)) "no slower" else if (!is.null(target)) speed(target)
  report(work, measured, wanted, all(ratio >= target))
}

describe_usage <- function(usage) {
  paste0(duration(usage[["seconds"]]), ", ", figure(usage[["gb"]]), " GB")
}

report_usage <- function(work, usage, seconds = Inf, gb = Inf) {
  limits <- c(if (seconds < Inf) paste(seconds, "s"), if (gb < Inf) paste(gb, "GB"))
  report(work, describe_usage(usage), toString(limits), all(usage <= c(seconds, gb)))
}

# A slow peer is run only once. Both must give the same P-value.
exact_beside <- function(work, target, peer, ours, theirs) {
  run <- function() ours(method = "exact", control = two_threads)$p.value
  peer_p <- NULL
  peer_time <- seconds(function() peer_p <<- as.double(theirs()), rounds = 1)
  if (peer_time < 1) peer_time <- seconds(theirs)
  stopifnot(abs(run() / peer_p - 1) < 1e-4)
  report_ratio(work, c(seconds(run), peer_time), peer, target)
}

# The seconds of one resample by `ours` and by `theirs`, which are functions of the number to make.
# The time of two resamples is subtracted from each, so that neither is charged its set-up.
per_resample <- function(ours, theirs, counts, rounds = 3) {
  times <- seconds(
    function() ours(counts[[1]] + 2), function() theirs(counts[[2]] + 2),
    function() ours(2), function() theirs(2), rounds = rounds
  )
  stopifnot("too few resamples to outweigh the noise" = times[1:2] > times[3:4])
  (times[1:2] - times[3:4]) / counts
}

# A function of the number of resamples, which runs one of pitman's tests on two threads.
resampling <- function(test, ...) {
  function(count) test(..., method = "resample", resamples = count, control = two_threads)
}

# Reports one resample beside coin, whose test `theirs` is given its `distribution`.
beside_coin <- function(work, target, counts, ours, theirs) {
  peer <- function(count) coin::pvalue(theirs(distribution = coin::approximate(count)))
  report_ratio(work, per_resample(ours, peer, counts), "coin", target)
}

# Reports one resample beside a `peer` in Python, if the interpreter in PYTHON, or python3, has it.
beside_python <- function(work, ours, peer, arguments, target) {
  arguments <- c("bench/peers.py", format(arguments, scientific = FALSE, trim = TRUE))
  output <- tryCatch(
    system2(Sys.getenv("PYTHON", "python3"), arguments, stdout = TRUE, stderr = FALSE),
    warning = function(warning) NULL, error = function(error) NULL
  )
  if (length(output) == 0) {
    report(work, paste(peer, "is not installed"))
  } else {
    report_ratio(work, c(ours, as.double(output[[length(output)]])), peer, target)
  }
}
