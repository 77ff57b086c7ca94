# The error for a job that the core has refused as too large.

abort_overrun <- function(overrun) {
  activity <- switch(overrun$activity,
    distances = "Finding the distances between all pairs of objects",
    exact = "The exact test",
    tabulate = "Listing every value of the statistic",
    resample = "Resampling",
    moments = "Finding the exact moments",
    fit = "Fitting the model",
    interval = "The exact confidence interval"
  )
  instead <- switch(overrun$activity,
    distances = "Use {.code v = 2}, or one response with {.code v = 1}, which need no matrix",
    resample = "Use fewer {.arg resamples} or less data",
    moments = "Use another {.arg method} or less data",
    fit = "Use fewer terms",
    interval = "For a risk, use {.code method = \"auto\"}. Otherwise leave out {.arg conf.int}",
    "Use {.code method = \"resample\"}"
  )
  limit <- paste0("max_", overrun$resource)
  amount <- function(x) {
    if (limit == "max_memory") format_bytes(x) else paste(format(x, digits = 2), "steps")
  }
  problem <- if (overrun$allowed == 0) {
    "{activity} needs {needed}, which the system cannot provide."
  } else if (is.finite(overrun$needed)) {
    "{activity} needs {needed}, but {.arg {limit}} allows {allowed}."
  } else {
    "{activity} needs more than the {allowed} that {.arg {limit}} allows."
  }
  remedy <- paste0(instead, ", or raise {.arg {limit}} in {.fn perm_control}.")
  abort_limit(
    c(problem, i = remedy),
    activity = activity, needed = amount(overrun$needed), allowed = amount(overrun$allowed)
  )
}

format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), units = "auto", standard = "IEC")
}
