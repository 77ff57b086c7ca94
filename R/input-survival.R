# Reads censored times: a `Surv` object, or the times bound to their status.

is_censored <- function(x) {
  inherits(x, c("Surv", "Surv2"))
}

# A matrix of the times and the status, which is 1 for an event and 0 for a censored time.
as_lifetimes <- function(x, name) {
  if (is_censored(x)) {
    check_right_censored(x, name)
    x <- unclass(x)
  }
  values <- if (!inherits(x, "dist")) as_responses(x, name)
  if (NCOL(values) != 2) {
    abort_input(c(
      "{.arg {name}} must hold the times and whether each ended in an event.",
      i = "Write {.code Surv(time, status) ~ group} or {.code cbind(time, status) ~ group}.",
      i = "If no time is censored, write {.code Surv(time)}."
    ))
  }
  odd <- setdiff(values[, 2], c(0, 1, NA, NaN))
  if (length(odd) > 0) {
    abort_input(c(
      "The status in {.arg {name}} must be 1 for an event and 0 for a censored time, not
       {odd[[1]]}.",
      i = "Put the time first, and say which code is the event: {.code cbind(time, status == 2)}."
    ))
  }
  if (any(values[, 1] < 0, na.rm = TRUE)) {
    abort_input(c(
      "{.arg {name}} holds the negative time {min(values[, 1], na.rm = TRUE)}.",
      i = "If that is a code for a missing value, make it {.code NA}."
    ))
  }
  values
}

check_right_censored <- function(x, name) {
  type <- attr(x, "type") %||% "multi-state"
  if (type != "right") {
    kinds <- c(
      left = "left-censored times", interval = "interval-censored times",
      counting = "start and stop times"
    )
    held <- if (type %in% names(kinds)) kinds[[type]] else "several kinds of event"
    abort_input(c(
      paste0(
        "{.arg {name}} holds ", held,
        ", but this test needs one kind of event, with censoring on the right."
      ),
      i = if (!type %in% names(kinds)) "Name the event: {.code Surv(time, status == \"died\")}.",
      i = if (type %in% names(kinds)) "Use {.fn survival::survreg} or {.fn survival::coxph}."
    ))
  }
}

# A design whose `responses` are the times, with their `events` beside them.
read_lifetimes <- function(input) {
  input$columns$x <- as_lifetimes(input$columns$x, input$names[["x"]])
  design <- read_groups(input)
  design$events <- design$responses[, 2]
  design$responses <- design$responses[, 1, drop = FALSE]
  design
}

# Whether the strata were written as for survdiff(), whose risk sets are within them.
names_strata <- function(input) {
  isTRUE(grepl("^(survival::)?strata\\(", input$names["strata"]))
}
