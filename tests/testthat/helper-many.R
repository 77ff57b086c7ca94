# Plain R for the tests of many responses. `null` has a row of statistics for each arrangement of
# the whole reference set, and its first row is the observed one.

at_least <- function(values, edge) values >= edge - 1e-9 * pmax(abs(edge), 1)

plain_raw <- function(null) colMeans(at_least(null, null[rep(1, nrow(null)), ]))

plain_step_down <- function(null) {
  order <- order(null[1, ])
  adjusted <- colMeans(
    at_least(t(apply(null[, order], 1, cummax)), null[rep(1, nrow(null)), order])
  )
  rev(cummax(rev(adjusted)))[order(order)]
}

plain_p_values <- function(null) {
  apply(null, 2, function(own) vapply(own, function(edge) mean(at_least(own, edge)), 0))
}

all_signs <- function(count) as.matrix(expand.grid(rep(list(c(1, -1)), count)))

one_sample_t <- function(y) colMeans(y) / apply(y, 2, stats::sd) * sqrt(nrow(y))

# The number of each cell's cluster among those that are `inside`, or 0.
plain_clusters <- function(inside, adjacent) {
  labels <- seq_along(inside) * inside
  repeat {
    spread <- inside * apply(t(t(adjacent) * labels), 1, max)
    if (all(spread == labels)) break
    labels <- spread
  }
  labels
}

plain_mass <- function(t, threshold, adjacent) {
  side <- function(t) {
    (t > threshold) * stats::ave(t, plain_clusters(t > threshold, adjacent), FUN = sum)
  }
  side(t) + side(-t)
}

plain_tfce <- function(t, adjacent) {
  side <- function(t) {
    heights <- c(0, sort(unique(t[t > 0])))
    slice <- function(at) {
      labels <- plain_clusters(t >= heights[[at + 1]], adjacent)
      (labels > 0) * sqrt(stats::ave(t, labels, FUN = length)) * diff(heights[at + 0:1]^3) / 3
    }
    Reduce(`+`, lapply(seq_along(heights[-1]), slice), 0 * t)
  }
  side(t) + side(-t)
}

against_maxima <- function(scores) {
  maxima <- apply(scores, 1, max)
  vapply(scores[1, ], function(score) mean(at_least(maxima, score)), 0)
}
