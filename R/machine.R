# The cores, the instruction sets and the process that the package was loaded with.

machine <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter. R fixes this name.
  list2env(c(core_machine(), process = Sys.getpid()), machine)
}

chosen_instructions <- function() {
  available <- rev(machine$instructions)
  check_choice(getOption("pitman.instructions", available), available, "pitman.instructions")
}

usable_threads <- function(threads) {
  limit <- tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_"))
  checking <- nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_")) || !limit %in% c("", "false")
  if (checking) min(threads, 2L) else threads
}
