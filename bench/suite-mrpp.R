# MRPP beside vegan. The data have no group effect, which leaves the most draws in doubt.

resample <- function(x, group, resamples, control = two_threads, instructions = NULL) {
  function() {
    options(pitman.instructions = instructions)
    on.exit(options(pitman.instructions = NULL))
    perm_mrpp(x, group, method = "resample", resamples = resamples, control = control)
  }
}

sizes <- data.frame(n = c(60, 300, 2000), ours = c(1e7, 1e6, 5e4), theirs = c(1e4, 1500, 50))
for (size in split(sizes, sizes$n)) {
  x <- matrix(rnorm(5 * size$n), size$n)
  group <- gl(3, 1, size$n)
  distances <- dist(x)
  vegan <- function(permutations) function() vegan::mrpp(distances, group, permutations)
  times <- seconds(
    resample(x, group, size$ours), vegan(size$theirs + 1), vegan(1),
    resample(x, group, size$ours, perm_control(threads = 1, progress = FALSE))
  )
  each <- c(times[[1]] / size$ours, (times[[2]] - times[[3]]) / size$theirs)
  report_ratio(paste("One resample, N =", size$n), each, "vegan", 200)
  report_ratio(paste("Two threads, N =", size$n), times[c(1, 4)], "one thread", 1.7)
  for (instructions in pitman:::machine$instructions[-1]) {
    each[[1]] <- seconds(resample(x, group, size$ours / 4, instructions = instructions), rounds = 3)
    work <- sprintf("One resample, N = %d, %s kernel", size$n, instructions)
    report_ratio(work, each / c(size$ours / 4, 1), "vegan", 400)
  }
}

x <- matrix(rnorm(1500), 300)
distances <- dist(x)
for (groups in c(4, 8, 20)) {
  group <- gl(groups, 1, 300)
  each <- per_resample(
    function(count) resample(x, group, count, instructions = "portable")(),
    function(count) vegan::mrpp(distances, group, count), c(1e5, 1000)
  )
  work <- sprintf("One resample, N = 300, portable kernel, %d groups", groups)
  report_ratio(work, each, "vegan", 400)
}

x <- matrix(rnorm(52), 26)
exact <- function() perm_mrpp(x, gl(2, 13), method = "exact", control = two_threads)
times <- seconds(exact, resample(x, gl(2, 13), 1e6), rounds = 25)
report_ratio("Exact, 13 + 13, two responses", times, "1e6 resamples", 1)

job <- function(n, responses, resamples, v = 1) {
  perm_mrpp(matrix(rnorm(n * responses), n), gl(3, 1, n), v = v, resamples = resamples)
}
report_usage("1e4 resamples, N = 60", in_new_process(job, 60, 5, 1e4))
report_usage("1e8 resamples, N = 60", in_new_process(job, 60, 5, 1e8))
report_usage("999 resamples, N = 20,000, 5 responses", in_new_process(job, 2e4, 5, 999), gb = 2.5)
report_usage("999 resamples, N = 1e6, 1 response, v = 1", in_new_process(job, 1e6, 1, 999))
report_usage("999 resamples, N = 1e6, 5 responses, v = 2", in_new_process(job, 1e6, 5, 999, 2))
