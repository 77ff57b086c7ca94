# The cores, the instruction sets and the process that the package was loaded with.

machine <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter. R fixes this name.
  list2env(c(core_machine(), process = Sys.getpid()), machine)
  machine$instructions <- rev(machine$instructions)
}

chosen_instructions <- function() {
  chosen <- getOption("pitman.instructions")
  available <- machine$instructions
  if (is.null(chosen)) available[[1]] else check_choice(chosen, available, "pitman.instructions")
}

# The variables by which OpenMP, R, Bioconductor and job schedulers allot cores.
core_limits <- c(
  "OMP_THREAD_LIMIT", "OMP_NUM_THREADS", "MC_CORES", "R_PARALLELLY_AVAILABLECORES_FALLBACK",
  "BIOCPARALLEL_WORKER_NUMBER", "SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NSLOTS",
  "PBS_NUM_PPN", "NCPUS", "LSB_DJOB_NUMPROC", "PJM_VNODE_CORE"
)

# A worker of the future package is told its share through `mc.cores`.
default_threads <- function() {
  if (is_forked()) {
    return(1L)
  }
  option <- getOption("mc.cores")
  variables <- Sys.getenv(if (is.null(option)) core_limits else setdiff(core_limits, "MC_CORES"))
  limits <- c(variables[nzchar(variables)], if (is.atomic(option)) as.character(option))
  limits <- as.double(sub("\\D.*", "", grep("^[0-9]", limits, value = TRUE)))
  as.integer(max(min(machine$cores, limits, 1024), 1))
}

# A child may have loaded the package itself, and then only parallel knows that it is one.
is_forked <- function() {
  is_child <- if (isNamespaceLoaded("parallel")) asNamespace("parallel")$isChild
  Sys.getpid() != machine$process || is.function(is_child) && isTRUE(is_child())
}

usable_threads <- function(threads) {
  if (threads <= 2) {
    return(threads)
  }
  limit <- tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_"))
  checking <- nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_")) || !limit %in% c("", "false")
  if (checking) min(threads, 2L) else threads
}

# Lets R handle an interrupt or a time limit. Windows looks for none in a sleep that rounds to 0 ms.
poll_for_interrupts <- function() {
  Sys.sleep(0.001)
}
