# Nine plots of unequal size, with ties, in two and in three groups and two strata.
plots <- withr::with_seed(4, local({
  sizes <- c(3, 1, 4, 2, 5, 2, 3, 2, 4)
  of_plots <- data.frame(
    plot = letters[1:9], g = rep(c("a", "b"), c(4, 5)), h = rep(c("p", "q", "r"), 3),
    site = c(1, 1, 2, 2, 1, 1, 2, 2, 2), level = rnorm(9)
  )
  data <- of_plots[sample(rep(1:9, sizes)), ]
  data$y <- round(data$level + rnorm(nrow(data)) + (data$g == "a"), 1)
  data$z <- round(data$level + rnorm(nrow(data)), 1)
  `rownames<-`(data, NULL)
}))

plot_means <- function(data = plots) {
  stats::aggregate(cbind(y, z) ~ plot + g + h + site, data, mean)
}

# The P-value of a statistic of the rows' groups, over every choice of four plots for group "a".
over_plots <- function(statistic) {
  null <- utils::combn(letters[1:9], 4, function(chosen) statistic(plots$plot %in% chosen))
  mean(null >= statistic(plots$g == "a") - 1e-9)
}

# The P-value of a statistic of the response's order, over the rows of `orders`.
over_orders <- function(orders, statistic) {
  null <- apply(orders, 1, statistic)
  (1 + sum(null >= statistic(seq_len(ncol(orders))) - 1e-9)) / (1 + nrow(orders))
}

# Every shift of a series of `count` values but the identity.
shifts <- function(count) {
  outer(seq_len(count - 1), seq_len(count) - 1, `+`) %% count + 1
}
