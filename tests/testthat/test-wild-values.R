# A value far beyond the others, such as a code for "missing".

test_that("a wild value leaves the interval of a LAD slope where it was", {
  interval <- function(weight) {
    mtcars$wt[[16]] <- weight
    withr::with_seed(1, c(confint(lad(wt ~ am, mtcars), "am")))
  }
  expect_equal(interval(10), c(-1.71, -0.74), tolerance = 0.02)
  for (weight in c(5000, 99999, 1e12)) {
    expect_equal(interval(weight), interval(10), tolerance = 2e-3)
  }
})

test_that("a wild value that is always trimmed changes nothing", {
  test <- function(value) {
    x <- c(5.1, 6.2, 4.8, value, 5.9, 6.6, 5.5)
    perm_location(x, c(4.1, 3.9, 5.2, 4.4, 3.1, 4.9, 4), "trimmed", conf.int = TRUE)
  }
  expect_equal(c(test(100)$conf.int), c(0.7, 2.75))
  fields <- c("statistic", "count", "estimate", "conf.int")
  for (value in c(1e12, 1e300)) expect_equal(test(value)[fields], test(100)[fields])
})

test_that("a sum that one value dominates still tells the others apart", {
  others <- c(1.1, 2.2, -0.3, 0.4, 1.5, 2.6, 0.7)
  expect_count(perm_paired(c(1e20, others)), 4, 256)
  expect_identical(perm_paired(c(1e20, others))$estimate, c(mean = 1.25e19))
  expected <- perm_location(c(1e4, others[1:2]), others[3:7])
  expect_count(perm_location(c(1e20, others[1:2]), others[3:7]), expected$count, 56)
  expect_warning(perm_paired(c(1e20, 3e19, others)), class = "pitman_warning_precision")
})

test_that("small whole numbers keep their ranks beside a vast one", {
  expect_identical(rank_scores(c(4, 1e20, 1, 2)), c(3, 4, 1, 2))
})

test_that("the LAD statistic of a term is still that of the data as given", {
  data <- transform(trial, y = replace(y, 3, 1e12))
  losses <- c(lad(y ~ x, data)$objective, lad(y ~ x + g, data)$objective)
  expect_relative(
    perm_regression(y ~ x + g, data, terms = "g", resamples = 9)$statistic,
    -diff(losses) / (losses[[2]] / 9), 1e-4
  )
})

# Each must give its result for a value of 1e5, and say nothing.
unmoved <- rlang::exprs(
  perm_location(y ~ g, d), perm_location(y ~ g, d, "median", conf.int = TRUE),
  perm_location(y ~ g, d, "trimmed", conf.int = TRUE, method = "asymptotic"),
  perm_location(y ~ g | s, d, "trimmed", conf.int = TRUE), perm_paired(d$y, d$x),
  perm_wilcoxon(y ~ g, d, conf.int = TRUE), perm_wilcoxon(d$y, d$x, TRUE, conf.int = TRUE),
  perm_sign(d$y, d$x, conf.int = TRUE), perm_ks(y ~ g, d), perm_scale(y ~ g, d),
  perm_kruskal(y ~ g, d), perm_friedman(y ~ g | pair, d), perm_cor(y ~ x, d, "kendall"),
  coef(lad(y ~ g + x, d)), confint(lad(y ~ g + x, d), 2:3, resamples = 199),
  perm_regression(y ~ g + x, d, resamples = 499),
  perm_regression(y ~ g + x, d, permute = "residuals", resamples = 499),
  perm_regression(y ~ g + s, d, units = ~pair, resamples = 499)
)

# Each must warn, since it rounds.
rounded <- rlang::exprs(
  perm_mrpp(cbind(y, x) ~ g, d), perm_mrpp(dist(y) ~ g, d), perm_mrbp(y ~ g | pair, d),
  perm_paired(d$y, d$x, v = 1), perm_agreement(y ~ x, d), perm_kappa(d$y, d$x, "linear"),
  perm_scale(y ~ g, d, "deviance"), perm_residuals(y ~ x, d, g), lad(cbind(y, x) ~ g, d),
  perm_regression(cbind(y, x) ~ g, d, resamples = 9),
  power_conditional(y ~ g, d, 1, 0, "median", replications = 5)
)

test_that("one value 1e12 times the others changes no robust result in silence", {
  figures <- function(result) {
    if (!is.list(result)) {
      return(result)
    }
    c(result$p.value, result[["conf.int"]], if (!is.null(result[["conf.int"]])) result$estimate)
  }
  withr::local_seed(3)
  for (digits in c(2, 20)) {
    data <- data.frame(g = gl(2, 1, 16), s = gl(2, 8), pair = gl(8, 2), x = rnorm(16))
    data$y <- round(rnorm(16) + (data$g == 1) + data$x / 3, digits)
    with_value <- function(call, value) run_on(call, transform(data, y = replace(y, 5, value)))
    for (call in unmoved) {
      found <- figures(expect_silent(with_value(call, 1e12)))
      expect_equal(found, figures(with_value(call, 1e5)), tolerance = 2e-3, label = deparse1(call))
    }
    for (call in rounded) {
      call$resamples <- if (!rlang::is_call(call, "lad")) 99
      call$method <- if (!rlang::is_call(call, c("lad", "power_conditional"))) "resample"
      expect_warning(with_value(call, 1e12), class = "pitman_warning_precision")
    }
  }
})
