# Checks a `dist` object. It may be very large, so nothing here copies it unless it has gaps.

# Gives the number of objects.
check_distances <- function(x, name) {
  size <- attr(x, "Size")
  if (!is.numeric(x) || !isTRUE(length(x) == size * (size - 1) / 2)) {
    abort_input("{.arg {name}} is not a valid {.cls dist} object. Make it with {.fn as.dist}.")
  }
  extremes <- c(min(x, 0, na.rm = TRUE), max(x, 0, na.rm = TRUE))
  bad <- extremes[extremes < 0 | is.infinite(extremes)]
  if (length(bad) > 0) {
    abort_input("The distances in {.arg {name}} must be finite and not negative, not {bad[[1]]}.")
  }
  size
}

# Which of `rows` have no distance to any other. A gap between two usable objects is an error, since
# nothing says which of them to drop.
lacking_distances <- function(x, rows, name) {
  if (anyDuplicated(rows)) {
    abort_input("{.arg subset} must not pick an object of {.arg {name}} twice.")
  }
  if (!is.na(max(x, 0))) {
    return(logical(length(rows)))
  }
  gaps <- is.na(as.matrix(x)[rows, rows, drop = FALSE])
  lacking <- unname(rowSums(gaps) == length(rows) - 1)
  if (any(gaps[!lacking, !lacking])) {
    pair <- sort(rows[!lacking][which(gaps[!lacking, !lacking], arr.ind = TRUE)[1, ]])
    abort_input(c(
      "{.arg {name}} has no distance between objects {pair[[1]]} and {pair[[2]]}.",
      i = "Supply it, or leave out one of the two with {.arg subset}."
    ), pair = pair)
  }
  lacking
}
