# Each main job with its default method, at its usual size (k = 1) and at ten times that.

normal <- function(rows, columns) matrix(stats::rnorm(rows * columns), rows)

model_data <- function(n, per_unit = 10) {
  unit <- gl(n / per_unit, per_unit)
  data.frame(y = stats::rt(n, 3), x = I(matrix(stats::rnorm(3 * n), n)), z = stats::rnorm(n), unit)
}

jobs <- rlang::exprs(
  "MRPP, 5 responses, N = 300" = perm_mrpp(normal(300 * k, 5), gl(3, 100 * k)),
  "MRPP, 1 response, N = 300" = perm_mrpp(rnorm(300 * k), gl(3, 100 * k)),
  "MRBP, 2 responses, 30 blocks x 4" =
    perm_mrbp(normal(120 * k, 2), gl(4, 30 * k), gl(30 * k, 1, 120 * k)),
  "Mean difference, 200 + 200" = perm_location(rnorm(200 * k), rnorm(200 * k)),
  "The same, with its interval" = perm_location(rnorm(200 * k), rnorm(200 * k), conf.int = TRUE),
  "Medians, with their interval" =
    perm_location(rnorm(200 * k), rnorm(200 * k), "median", conf.int = TRUE),
  "Wilcoxon, with its interval" = perm_wilcoxon(rnorm(200 * k), rnorm(200 * k), conf.int = TRUE),
  "Kolmogorov-Smirnov, 200 + 200" = perm_ks(rnorm(200 * k), rnorm(200 * k)),
  "500 pairs, with their interval" = perm_paired(rnorm(500 * k), conf.int = TRUE),
  "500 pairs, v = 1" = perm_paired(rnorm(500 * k), v = 1),
  "ANOVA, 4 x 100" = perm_anova(rnorm(400 * k), gl(4, 100 * k)),
  "ANOVA, 20 groups of 10" = perm_anova(rnorm(200 * k), gl(20 * k, 10)),
  "Friedman, 100 blocks x 5" = perm_friedman(normal(100 * k, 5)),
  "MANOVA, 4 responses, 3 x 100" = perm_manova(normal(300 * k, 4), gl(3, 100 * k)),
  "Fisher, 4 x 4, N = 500" = perm_fisher(sample(4, 500 * k, TRUE), sample(4, 500 * k, TRUE)),
  "Kappa, 5 x 5, N = 500" = perm_kappa(sample(5, 500 * k, TRUE), sample(5, 500 * k, TRUE)),
  "Rand, 20 clusters, N = 1000" = perm_rand(sample(20, 1e3 * k, TRUE), sample(20, 1e3 * k, TRUE)),
  "Pearson, N = 300" = perm_cor(rnorm(300 * k), rnorm(300 * k)),
  "Kendall, N = 300" = perm_cor(rnorm(300 * k), rnorm(300 * k), "kendall"),
  "Predictions, N = 300" = perm_agreement(rnorm(300 * k), rnorm(300 * k)),
  "LAD fit, 100,000 rows" = lad(y ~ x + z, model_data(1e5 * k)),
  "A LAD term, 200 rows" = perm_regression(y ~ x + z, model_data(200 * k), terms = "z"),
  "An OLS term, 200 rows" = perm_regression(y ~ x + z, model_data(200 * k), "ols", terms = "z"),
  "The same by the slopes of 20 units" =
    perm_regression(y ~ x + z, model_data(200 * k), "ols", terms = "z", units = ~unit),
  "The same by LAD" =
    perm_regression(y ~ x + z, model_data(200 * k), terms = "z", units = ~unit),
  "Residual test, 50 clusters" = perm_varcomp(y ~ z + (1 | unit), model_data(500 * k)),
  "Restricted LRT, 50 clusters" =
    perm_varcomp(y ~ z + (1 | unit), model_data(500 * k), test = "rlrt"),
  "PERMANOVA, 3 terms, N = 100, 9,999 resamples" =
    permanova(normal(100 * k, 20) ~ x + z + (y > 0), model_data(100 * k), resamples = 9999),
  "Dispersion, N = 100" = perm_dispersion(abs(normal(100 * k, 20)), gl(4, 25 * k), "bray"),
  "ANOSIM, N = 100" = perm_anosim(normal(100 * k, 20), gl(4, 25 * k)),
  "Mantel, N = 100, 9,999 resamples" =
    perm_mantel(normal(100 * k, 5), normal(100 * k, 2), resamples = 9999),
  "Max-T, 40 x 2,000" = perm_each(normal(40, 2000 * k) ~ gl(2, 20)),
  "Combination, 40 x 10" = perm_combine(normal(40, 10 * k) ~ gl(2, 20)),
  "Logrank, 200 + 200" = perm_logrank(cbind(rexp(400 * k), runif(400 * k) < 0.7), gl(2, 200 * k)),
  "The same, studentized" =
    perm_logrank(cbind(rexp(400 * k), runif(400 * k) < 0.7), gl(2, 200 * k), studentize = TRUE),
  "Jonckheere-Terpstra, 4 x 50" = perm_trend(rnorm(200 * k), gl(4, 50 * k)),
  "Cochran-Armitage, 4 x 200" = perm_trend(runif(800 * k) < 0.3, gl(4, 200 * k)),
  "Mantel-Haenszel, 50 strata" =
    perm_fisher(array(rpois(200 * k, 10), c(2, 2, 50 * k)), conf.int = TRUE),
  "General association, 3 x 4 x 5, N = 600" = perm_chisq(array(rpois(60, 10 * k), c(3, 4, 5))),
  "Goodness of fit, 6 classes, N = 300" = perm_chisq(rpois(6, 50 * k)),
  "Risk difference, 25 an arm, with its interval" =
    perm_fourfold(matrix(c(10, 12, 15, 13) * k, 2), measure = "difference", conf.int = TRUE),
  "Anderson-Darling, 3 x 100" = perm_ks(rnorm(300 * k) ~ gl(3, 100 * k), statistic = "anderson"),
  "Cut-point, N = 200" = perm_cutpoint(rnorm(200 * k), rnorm(200 * k)),
  "Power curve, 50 + 50" = power_conditional(rnorm(50 * k), rnorm(50 * k), 0:10 / 10),
  "Sample size, near 100 + 100" = sample_size(rnorm(30), rnorm(30), 0.4 / sqrt(k)),
  "Plot of a Wilcoxon test, 200 + 200" = {
    grDevices::pdf(NULL)
    plot(perm_wilcoxon(rnorm(200 * k), rnorm(200 * k)))
  }
)

for (work in names(jobs)) {
  usage <- function(k) {
    values <- list(k = k, normal = normal, model_data = model_data)
    run <- function(text, values) eval(str2lang(text), values)
    describe_usage(in_new_process(run, deparse1(jobs[[work]], "\n"), values))
  }
  report(work, usage(1), usage(10))
}
