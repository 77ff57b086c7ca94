# Refuses arguments that a function does not have, and says what was probably meant.

# Refuses anything in the `...` of the calling function, apart from `allowed`.
check_dots <- function(allowed = NULL, frame = parent.frame()) {
  count <- eval(quote(...length()), frame)
  if (count == 0) {
    return(invisible())
  }
  given <- eval(quote(...names()), frame) %||% character(count)
  given[is.na(given)] <- ""
  extras <- setdiff(given, allowed)
  if (length(extras) > 0) abort_extra(extras[[1]], names(formals(rlang::frame_fn(frame))))
}

abort_extra <- function(extra, known) {
  if (!nzchar(extra)) {
    abort_input(c("There are too many unnamed arguments.", i = "Name the last of them."))
  }
  known <- setdiff(known, "...")
  hint <- familiar_hint(extra, known) %||% spelling_hint(extra, known)
  hint <- hint %||% "The arguments are {.arg {known}}."
  abort_input(c("There is no argument {.arg {extra}}.", i = hint))
}

# NULL unless one of the `known` names is near. The hint is safe to give to cli.
spelling_hint <- function(name, known) {
  gaps <- utils::adist(name, known, ignore.case = TRUE)
  nearest <- known[gaps == min(gaps, Inf) & gaps <= max(2, nchar(name) / 3) & gaps < nchar(name)]
  if (length(nearest) > 0) paste0("Did you mean `", as_is(nearest[[1]]), "`?")
}

familiar_hint <- function(extra, known) {
  if (extra %in% names(formals(perm_control)) && "control" %in% known) {
    return("Write {.code control = perm_control({extra} = ...)}.")
  }
  if (extra %in% c("weights", "weight", "wt", "freq", "counts") && "data" %in% known) {
    return(counts_hint)
  }
  Find(function(entry) extra %in% entry$names && entry$needs %in% known, familiar_arguments)$hint
}

# Arguments of base R, vegan and coin. A hint suits the functions with the argument that it `needs`.
familiar_arguments <- list(
  list(
    names = c("permutations", "nperm", "nresample", "B", "R"), needs = "resamples",
    hint = "The number of draws is {.arg resamples}."
  ),
  list(
    names = c("exact", "simulate.p.value", "distribution"), needs = "method",
    hint = "Use {.code method = \"exact\"}, {.code \"resample\"} or {.code \"asymptotic\"}."
  ),
  list(
    names = c("units", "cluster", "clusters"), needs = "units",
    hint = "Give subjects, plots or clusters as {.arg units}."
  ),
  list(
    names = c("units", "strata"), needs = "measure",
    hint = "For a slope within strata or subjects, use {.fn perm_regression}."
  ),
  list(
    names = "units", needs = "resamples",
    hint = "Whole units are moved by tests of groups, such as {.fn perm_location}, which also takes
            an outcome of 0 or 1. For this test, reduce each unit to one row first."
  ),
  list(names = c("block", "blocks"), needs = "strata", hint = "Give blocks as {.arg strata}."),
  list(
    names = "studentize", needs = "dose",
    hint = "For a trend with unequal spread, use {.fn perm_regression} or {.fn perm_cor}."
  ),
  list(names = "conf.level", needs = "level", hint = "Use {.arg level}."),
  list(names = "seed", needs = "resamples", hint = "Call {.fn set.seed} first."),
  list(
    names = "paired", needs = "y",
    hint = "For pairs, use {.fn perm_paired}, {.fn perm_wilcoxon} or {.fn perm_sign}."
  ),
  list(
    names = c("var.equal", "studentise", "robust"), needs = "studentize",
    hint = "For unequal variances, use {.code studentize = TRUE}."
  ),
  list(names = "bias.adjust", needs = "bias_adjust", hint = "Use {.arg bias_adjust}."),
  list(names = "type", needs = "center", hint = "Use {.arg center}."),
  list(
    names = c("sqrt.dist", "add", "binary"), needs = "distance",
    hint = "Transform the distances yourself, and give them as a {.cls dist} object."
  ),
  list(names = "parallel", needs = "control", hint = "All cores are used: see {.fn perm_control}."),
  list(names = "weight.type", needs = "truncate", hint = "Use {.arg weights}."),
  list(names = c("grouping", "groups", "g"), needs = "group", hint = "Use {.arg group}.")
)
