# The fits beside quantreg and lme4.

regression <- function(rows, columns) {
  x <- matrix(rnorm(rows * (columns - 1)), rows)
  data.frame(x, y = rowSums(x[, -1]) + rt(rows, 3))
}

small <- regression(200, 5)
design <- model.matrix(y ~ ., small)
times <- seconds(
  function() perm_regression(y ~ ., small, terms = "X1", resamples = 2e4, control = two_threads),
  function() for (draw in 1:1000) quantreg::rq.fit.br(design, sample(small$y))
)
report_ratio("One LAD refit, 200 rows, 5 columns", times / c(2e4, 1000), "rq.fit.br", 5)

medium <- regression(300, 5)
decomposition <- qr(model.matrix(y ~ ., medium))
ols <- function(...) perm_regression(y ~ ., medium, "ols", terms = "X1", ...)
times <- seconds(
  function() ols(resamples = 1e6, control = two_threads),
  function() for (draw in 1:5000) qr.resid(decomposition, sample(medium$y))
)
report_ratio("One resample of an OLS term, 300 rows, 5 columns", times / c(1e6, 5000), "qr.resid")

clusters <- data.frame(g = gl(50, 100), x = rnorm(5000))
clusters$y <- clusters$x + rnorm(5000)
refit <- function() {
  lme4::lmer(y ~ x + (1 | g), transform(clusters, g = sample(clusters$g)), REML = FALSE)
}
lrt <- function(...) perm_varcomp(y ~ x + (1 | g), clusters, test = "lrt", ...)
times <- seconds(
  function() lrt(resamples = 2e4, control = two_threads),
  function() for (draw in 1:20) suppressMessages(refit())
)
report_ratio("One permuted LRT, 50 clusters of 100", times / c(2e4, 20), "lmer", 500)

# The simplex method, "br", takes many times longer than these at this size.
large <- regression(1e5, 10)
peers <- c("fn", "pfn", "pfnb")
peer <- function(method) {
  function() suppressWarnings(quantreg::rq(y ~ ., data = large, method = method))
}
stopifnot(abs(lad(y ~ ., large)$objective / sum(abs(residuals(peer("fn")()))) - 1) < 1e-9)
times <- do.call(
  seconds, c(function() lad(y ~ ., large, control = two_threads), lapply(peers, peer))
)
best <- paste0("rq, by its fastest method, ", peers[[which.min(times[-1])]])
report_ratio("LAD, 100,000 rows, 10 columns", c(times[[1]], min(times[-1])), best, 1)
