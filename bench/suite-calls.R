# Whole calls on small data, where reading the input and naming the result take most of the time.

# The seconds of each of `count` calls of our test and of its peer.
each_call <- function(ours, theirs, count = 500) {
  repeated <- function(call) function() for (turn in seq_len(count)) call()
  seconds(repeated(ours), repeated(theirs)) / count
}

x <- rnorm(10)
y <- rnorm(10)
times <- each_call(function() perm_wilcoxon(x, y), function() wilcox.test(x, y))
report_ratio("Wilcoxon, 10 + 10, two vectors", times, "wilcox.test", 0.2)

both <- data.frame(y = c(x, y), g = gl(2, 10))
times <- each_call(function() perm_wilcoxon(y ~ g, both), function() wilcox.test(y ~ g, both))
report_ratio("The same by a formula", times, "wilcox.test", 0.2)

counts <- matrix(c(10, 2, 3, 15), 2)
times <- each_call(function() perm_fisher(counts), function() fisher.test(counts))
report_ratio("Fisher, 2 x 2, a bare matrix", times, "fisher.test", 1)

labelled <- as.table(counts)
times <- each_call(function() perm_fisher(labelled), function() fisher.test(labelled))
report_ratio("The same as a labelled table", times, "fisher.test", 1)
