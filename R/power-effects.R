# The effects whose power is wanted, in a design of some `shape`: its numbers of `groups` and
# `responses`. One sample and pairs have one group.

# In a simple shape, an effect is one number.
is_simple <- function(shape) {
  shape$groups <= 2 && shape$responses == 1
}

# A list of sets of effects. Each has some `shifts`, which multiply its `pattern`: a matrix with a
# row for each group and a column for each response. Two samples of one response need none.
read_effects <- function(delta, shape) {
  if (is_simple(shape)) {
    return(list(effect_set(check_effects(delta), shape)))
  }
  patterns <- if (rlang::is_bare_list(check_found(delta, "delta"))) delta else list(delta)
  if (is.matrix(delta) && (shape$groups <= 2 || shape$responses == 1)) patterns <- asplit(delta, 1)
  if (length(patterns) == 0) abort_input("{.arg delta} must hold at least one pattern of means.")
  lapply(unname(patterns), function(pattern) effect_set(1, shape, as_pattern(pattern, shape)))
}

effect_set <- function(shifts, shape, pattern = if (shape$groups == 1) matrix(1)) {
  list(shifts = shifts, pattern = pattern)
}

# For two groups, the values are the first less the second.
as_pattern <- function(values, shape, arg = "delta") {
  rows <- if (shape$groups > 2) shape$groups else 1
  if (shape$responses == 1) values <- in_order_of(c(values), shape$labels, arg)
  if (rows == 1) values <- in_order_of(c(values), shape$names, arg)
  crossed <- rows > 1 && shape$responses > 1
  if (length(values) != rows * shape$responses || crossed && !identical(nrow(values), rows)) {
    abort_input(c(
      "{.arg {arg}} must be {wanted}, not {describe(values)}.",
      i = "Give several such patterns as a list."
    ), wanted = if (crossed) {
      "a matrix of means with a row for each group and a column for each response"
    } else if (rows > 1) {
      paste("a mean for each of the", rows, "groups")
    } else {
      paste("an effect for each of the", shape$responses, "responses")
    })
  }
  rbind(matrix(check_effects(c(values), arg), rows), if (shape$groups == 2) 0)
}

# The columns of a result for a `set`. Of a pattern, `delta` is the greatest difference.
effect_columns <- function(set) {
  pattern <- set$pattern
  if (length(pattern) <= 1) {
    return(data.frame(delta = set$shifts))
  }
  ends <- apply(rbind(pattern, if (nrow(pattern) == 1) 0), 2, range)
  shown <- if (nrow(pattern) == 2) pattern[1, , drop = FALSE] else pattern
  if (ncol(shown) == 1) shown <- t(shown)
  text <- function(shift) paste(apply(signif(shift * shown, 4), 1, toString), collapse = "; ")
  data.frame(delta = set$shifts * max(diff(ends)), pattern = vapply(set$shifts, text, ""))
}

# NULL, or the lower and the upper end. One number is taken on both sides of 0.
check_margin <- function(margin) {
  if (is.null(check_found(margin, "margin"))) {
    return(NULL)
  }
  ends <- check_numbers(margin, "numbers", function(x) TRUE)
  if (length(ends) == 1) ends <- c(-ends, ends)
  if (length(ends) != 2 || ends[[1]] >= ends[[2]] || !any(is.finite(ends))) {
    abort_input(c(
      "{.arg margin} must be one positive number, or a lower and an upper end with one finite.",
      i = "For non-inferiority when higher is better, write {.code margin = c(-2, Inf)}."
    ))
  }
  ends
}

# The shape of a design that has no data. A list or a matrix of `delta` shows the number of groups.
check_shape <- function(delta, groups, paired, responses) {
  responses <- check_whole(responses, 1, 1000)
  listed <- rlang::is_bare_list(check_found(delta, "delta")) && length(delta) > 0
  shown <- if (responses == 1 && listed) length(delta[[1]]) else 2
  if (check_flag(paired) && !is.null(groups)) abort_input("Give {.arg paired} or {.arg groups}.")
  groups <- check_whole(groups %||% if (paired) 1 else max(shown, 2), 1, 32, "groups")
  list(groups = as.integer(groups), responses = responses)
}

# The upper Cholesky factor of the correlations of the `responses`.
correlation_factor <- function(correlation, responses) {
  values <- check_numbers(c(correlation), "correlations", function(x) abs(x) <= 1, "correlation")
  full <- length(values) == responses^2 && responses > 1
  matrix <- matrix(if (full || length(values) == 1) values else NA, responses, responses)
  if (!full) diag(matrix) <- 1
  valid <- !anyNA(matrix) && isSymmetric(matrix) && all(diag(matrix) == 1)
  factor <- if (valid) tryCatch(chol(matrix), error = function(error) NULL)
  factor %||% abort_input(
    "{.arg correlation} must be one number or a {responses} x {responses} matrix, and be possible."
  )
}
