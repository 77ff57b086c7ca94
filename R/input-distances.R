# The one reader of distances. A `dist` object may be very large, so nothing here copies it unless
# it has gaps.

# A checked `dist` object, or NULL if `x` holds something else. I() marks a matrix as responses.
as_distances <- function(x, name) {
  if (inherits(x, "simil")) abort_similarities(name)
  if (!inherits(x, "dist")) {
    square <- as_square(x, name)
    x <- if (!is.null(square)) square_as_distances(square, name)
  }
  if (!is.null(x)) check_distances(x, name)
  x
}

# A data frame may have a first column of labels.
as_square <- function(x, name) {
  shaped <- length(dim(x)) == 2 && nrow(x) >= 3 && (ncol(x) - nrow(x)) %in% 0:1
  x <- if (shaped) as_labelled_matrix(as_known(x, name))
  if (isTRUE(nrow(x) == ncol(x))) x
}

square_as_distances <- function(x, name) {
  named <- has_matching_margins(x)
  if (named) x <- x[, match(label_keys(rownames(x)), label_keys(colnames(x)))]
  triangle <- one_triangle(x, named)
  hollow <- all(diag(x) %in% c(0, NA))
  if (is.null(triangle)) {
    if (hollow && named) {
      abort_input(c(
        "{.arg {name}} looks like a matrix of distances, but it is not symmetric.",
        i = "Make it so, or mark it as responses with {.fn I}."
      ))
    }
  } else if (hollow) {
    structure(triangle, Size = nrow(x), class = "dist")
  } else if (named || is_correlation(diag(x), triangle)) {
    abort_similarities(name)
  }
}

# A unit diagonal marks correlations, except in an identity matrix, which more likely holds
# indicators.
is_correlation <- function(diagonal, triangle) {
  isTRUE(all(abs(diagonal - 1) < 1e-9) && any(triangle != 0))
}

# The lower triangle of a symmetric matrix, or the only one that is filled in; otherwise NULL.
one_triangle <- function(x, named) {
  below <- lower.tri(x)
  lower <- as.double(x[below])
  upper <- as.double(t(x)[below])
  is_empty <- function(values) all(is.na(values)) || named && all(values %in% 0)
  same <- identical(is.na(lower), is.na(upper)) &&
    all(lower == upper | abs(lower - upper) <= 1e-9 * abs(lower), na.rm = TRUE)
  if (same || is_empty(upper)) lower else if (is_empty(lower)) upper
}

abort_similarities <- function(name) {
  abort_input(c(
    "{.arg {name}} holds similarities, which are neither distances nor responses.",
    i = "Turn them into distances, as with {.code as.dist(1 - x)}.",
    i = "If a square matrix does hold responses, mark it with {.fn I}."
  ))
}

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
