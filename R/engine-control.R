#' Control how a test is computed
#'
#' Settings shared by all tests. `threads`, `progress` and `backend` never change a result.
#'
#' @param threads The number of threads. The default is `getOption("pitman.threads")`, or else the
#'   cores that this process may use: see the details. No more than two are used under
#'   `R CMD check`.
#' @param two_sided For a test with a direction, what two-sided means: `"absolute"` counts the
#'   arrangements at least as far from the null mean, and `"doubled"` doubles the smaller tail.
#' @param mid_p Whether arrangements that tie with the observed one count a half. A mid-P is less
#'   conservative, but does not guarantee the level of the test.
#' @param tolerance,batch For `method = "unique"`: draw `batch` arrangements at a time, and
#'   stop once a batch moves neither the P-value nor the distribution function, at nine random
#'   points, by more than `tolerance`. That does not bound the error, as `p_interval` does.
#' @param max_memory The memory, in bytes, that a job may use beyond its input.
#' @param max_work The work that a job may do, in steps of about a nanosecond of one core. The
#'   default allows `1e12` steps, some ten minutes on two cores, and any number of resamples as long
#'   as 999 of them fit within that.
#' @param progress Whether a job that lasts more than two seconds shows a progress bar. The default
#'   is `getOption("pitman.progress")`, or else `TRUE`. None is shown under knitr.
#' @param backend `"threads"` works in this process. `"future"` splits resampling and simulations
#'   over the workers of `future::plan()`, each of which needs pitman: see `vignette("power")`.
#'   Only plain resampling is split. Confidence intervals, [perm_test()], [perm_combine()] and the
#'   min-P adjustment stay in this process.
#' @param ... Must be empty.
#' @param exceedances For `method = "sequential"`: stop once so many draws are at least as extreme
#'   as the data. The relative standard error of P is then at most about `1 / sqrt(exceedances)`.
#'
#' @details
#' By default a forked child, as of `parallel::mclapply()`, uses one thread, and so does a worker of
#' the future package. Any other process uses every core that it may, up to the least of the option
#' `mc.cores` and the environment variables `OMP_THREAD_LIMIT`, `OMP_NUM_THREADS` and `MC_CORES`,
#' and those by which Slurm, Grid Engine, PBS and LSF allot cores, such as `SLURM_CPUS_PER_TASK` and
#' `NSLOTS`.
#'
#' The widest vector instructions that the processor has are used. To compare them, set
#' `options(pitman.instructions = )` to `"portable"`, `"avx2"` or `"avx512"`.
#'
#' @returns A list of class `pitman_control`, for the `control` argument of a test.
#' @seealso [pitman_conventions]
#' @examples
#' perm_mrpp(hours ~ brand, batteries, control = perm_control(threads = 1, mid_p = TRUE))
#' @export
perm_control <- function(threads = NULL, two_sided = c("absolute", "doubled"), mid_p = FALSE,
                         tolerance = NULL, batch = 10000, max_memory = 4 * 2^30, max_work = NULL,
                         progress = NULL, backend = c("threads", "future"), ...,
                         exceedances = 100) {
  if (nargs() == 0) {
    return(default_control())
  }
  check_dots()
  control <- list(
    threads = check_threads(threads),
    two_sided = check_choice(two_sided, c("absolute", "doubled")),
    mid_p = check_flag(mid_p),
    tolerance = if (!is.null(tolerance)) check_level(tolerance),
    batch = check_whole(batch, 1, max_resamples),
    max_memory = check_positive(max_memory, finite = FALSE),
    max_work = if (!is.null(max_work)) check_positive(max_work, finite = FALSE),
    progress = check_flag(progress %||% getOption("pitman.progress", TRUE), "progress"),
    backend = check_choice(backend, c("threads", "future")),
    exceedances = check_whole(exceedances, 1, max_resamples)
  )
  # A default is found anew where the control is used, which may be in another process.
  default <- if (is.null(threads)) control$threads
  structure(control, class = "pitman_control", default_threads = default)
}

# Nearly every call asks for the defaults, so they are checked again only when their sources change.
default_control <- function() {
  sources <- list(
    getOption("pitman.threads"), getOption("pitman.progress"), getOption("mc.cores"), is_forked(),
    Sys.getenv(core_limits, names = FALSE), machine$cores
  )
  if (!identical(sources, machine$control_sources)) {
    machine$control <- perm_control(threads = NULL)
    machine$control_sources <- sources
  }
  machine$control
}

max_resamples <- 1e12

check_threads <- function(threads) {
  arg <- if (is.null(threads)) "pitman.threads" else "threads"
  threads <- threads %||% getOption("pitman.threads") %||% default_threads()
  as.integer(check_whole(threads, 1, 1024, arg))
}

# Passing the settings through perm_control() again checks any that were edited by hand.
check_control <- function(control) {
  if (identical(check_found(control, "control"), default_control())) {
    return(control)
  }
  if (!inherits(control, "pitman_control")) {
    abort_input("{.arg control} must come from {.fn perm_control}, not be {describe(control)}.")
  }
  settings <- unclass(control)
  if (identical(control$threads, attr(control, "default_threads"))) settings$threads <- NULL
  do.call(perm_control, settings)
}

# How a test is to find its P-value. `methods` are those that apply beside the usual four.
# `alternative` is NULL for a test with no direction, and `interval` for one with no interval.
check_request <- function(method, resamples, control, methods = NULL, alternative = NULL,
                          interval = NULL, unique = TRUE, splitting = unique) {
  control <- check_control(control)
  if (!is.null(alternative)) {
    alternative <- check_choice(alternative, c("two.sided", "less", "greater"))
  }
  tail <- if (identical(alternative, "two.sided")) control$two_sided else alternative %||% "less"
  # The Pearson type III curve is for delta, which gives no one-sided test and no interval.
  if (!is.null(interval$level) || !is.null(alternative) && tail != "absolute") {
    methods <- methods[methods != "pearson3"]
  }
  splitting <- splitting && is.null(interval$level) && !control$mid_p
  methods <- c(if (unique) "unique", "sequential", if (splitting) "splitting", methods)
  list(
    method = check_choice(
      method, c("auto", "exact", "resample", methods), hint = method_hint(method)
    ),
    resamples = check_whole(resamples, 1, max_resamples),
    control = control,
    alternative = alternative,
    tail = tail,
    conf_level = interval$level,
    invertible = !is.null(interval)
  )
}

# In vegan and base R, `method` names a distance or a correlation.
method_hint <- function(method) {
  if (isTRUE(method %in% names(distance_names))) {
    paste0("It says how P is found. Write {.code distance = \"", method, "\"}.")
  } else if (isTRUE(method %in% c("pearson", "spearman", "footrule", "kendall"))) {
    paste0("It says how P is found. Write {.code measure = \"", method, "\"}.")
  } else {
    "These are the methods that apply to this test, design and alternative."
  }
}

# Those of the `methods` that hold only without strata.
unless_strata <- function(design, ...) {
  if (nlevels(design$strata) <= 1) c(...)
}

# Tables stand for many arrangements each, so they cannot be drawn without repeats.
check_table_request <- function(method, resamples, control, methods = "asymptotic",
                                alternative = NULL, interval = NULL) {
  check_request(method, resamples, control, methods, alternative, interval, unique = FALSE)
}
