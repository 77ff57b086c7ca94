# The calls whose results tools/record-release.R has recorded from each release, in released/.
# Add calls freely, but never change one: its record cannot be made again.

# Data with no effects, so that P is far from 0 and 1 and a count says much about its draws.
pinned_data <- function(rows) {
  scatter <- function(step, range) (seq_len(rows)^2 * step + 7 * seq_len(rows)) %% 1009 %% range
  data.frame(
    y = scatter(389, 997) / 10, x = scatter(577, 991) / 10, z = scatter(103, 983) / 100,
    g = gl(2, 1, rows), lopsided = factor(seq_len(rows) %% 3 == 0), three = gl(3, 1, rows),
    many = gl(40, 1, rows), rare = factor(seq_len(rows) %% 50 == 7),
    pair = gl(rows / 2, 2), triple = gl(rows / 3, 3), stratum = gl(rows / 12, 12),
    a = factor(scatter(211, 3)), b = factor(scatter(811, 3)), c = factor(scatter(41, 3)),
    rising = scatter(389, 997) / 10 + 1.5 * seq_len(rows),
    yes = scatter(631, 2), no = scatter(307, 2)
  )
}

pinned_inputs <- list(
  d = pinned_data(36), long = pinned_data(120), vast = pinned_data(72000), few = pinned_data(12),
  large = rbind(c(5021, 4950, 3000), c(4975, 5060, 3040), c(2000, 2030, 1180)),
  large_fourfold = rbind(c(50210, 49900), c(49950, 50060))
)

# Each gets `method = "resample"` and `resamples = 9999`, unless it has its own.
drawn_calls <- rlang::exprs(
  lanes_line = perm_mrpp(y ~ three, d),
  lanes_pairs = perm_mrpp(cbind(y, x) ~ three, d),
  lanes_squares = perm_mrpp(cbind(y, x) ~ lopsided, d, v = 2),
  lanes_dist = perm_mrpp(dist(cbind(y, z), "manhattan") ~ g | stratum, d),
  lanes_excess = perm_mrpp(y ~ three, d, excess = 2),
  lanes_blocks = perm_mrbp(cbind(y, x) ~ three | triple, d, align = TRUE),
  lanes_wide = perm_location(y ~ g, vast, resamples = 999),
  lanes_mean = perm_location(y ~ lopsided, d, conf.int = TRUE),
  lanes_strata = perm_location(y ~ yes | stratum, d),
  lanes_median = perm_location(y ~ g | stratum, d, "median", conf.int = TRUE),
  lanes_trimmed = perm_location(y ~ lopsided, d, "trimmed", conf.int = TRUE),
  lanes_studentized = perm_location(y ~ lopsided | stratum, d, "studentized"),
  lanes_wilcoxon = perm_wilcoxon(y ~ lopsided, d, conf.int = TRUE),
  lanes_scores = perm_rank(y ~ g, d, "normal", alternative = "less"),
  lanes_biserial = perm_rank_biserial(y ~ g, d),
  lanes_ansari = perm_scale(y ~ g, d),
  lanes_deviance = perm_scale(y ~ lopsided, d, "deviance"),
  lanes_smirnov = perm_ks(y ~ lopsided, d),
  lanes_anova = perm_anova(y ~ three, d),
  lanes_anova_unbalanced = perm_anova(y ~ a | stratum, d),
  lanes_welch = perm_anova(y ~ a, d, statistic = "welch"),
  lanes_kruskal = perm_kruskal(y ~ three | stratum, d),
  lanes_friedman = perm_friedman(y ~ three | triple, d),
  lanes_cochran = perm_cochran(yes ~ three | triple, d),
  lanes_hotelling = perm_hotelling(cbind(y, x) ~ g, d),
  lanes_manova = perm_manova(cbind(y, x) ~ three, d),
  lanes_ranked_sets = perm_rss(y ~ g | stratum, d, "studentized"),
  lanes_text_labels = perm_location(y ~ paste("arm", g) | paste("plot", stratum), long),
  lanes_doubled = perm_location(y ~ g, d, control = perm_control(two_sided = "doubled")),
  lanes_mid_p = perm_wilcoxon(round(z) ~ g, d, control = perm_control(mid_p = TRUE)),
  signs_mean = perm_paired(y ~ g | pair, d, conf.int = TRUE),
  signs_delta = perm_paired(cbind(y, x) ~ g | pair, d, v = 1),
  signs_ranks = perm_wilcoxon(d$y, d$x, paired = TRUE),
  signs_count = perm_sign(d$y, mu = 45),
  signs_hotelling = perm_hotelling(cbind(y, x) ~ g | pair, d, paired = TRUE),
  shuffles_many = perm_mrpp(y ~ many, long),
  shuffles_rare = perm_location(y ~ rare, long),
  shuffles_agreement = perm_agreement(y ~ x, long),
  tables_lanes = perm_chisq(~ a + b, d),
  tables_lanes_fisher = perm_fisher(~ a + b, d),
  tables_lanes_tau = perm_gk_tau(~ a + b, d),
  tables_lanes_fourfold = perm_fourfold(~ yes + lopsided, long),
  tables_lanes_text = perm_chisq(~ paste("kind", a) + paste("type", b), d),
  tables_objects = perm_cor(y ~ x, d),
  tables_objects_spearman = perm_cor(y ~ x, d, "spearman"),
  tables_objects_footrule = perm_cor(y ~ x, d, "footrule"),
  tables_objects_kendall = perm_cor(y ~ x, d, "kendall"),
  tables_objects_rand = perm_rand(~ many + round(z), long),
  tables_cells = perm_chisq(large),
  tables_cells_ordinal = perm_ordinal(large),
  tables_cells_fourfold = perm_fourfold(large_fourfold),
  tables_kappa = perm_kappa(~ a + b, d),
  tables_judges = perm_kappa(~ a + b + c, d),
  tables_unanimous = perm_kappa(~ a + b + c, d, agreement = "unanimous"),
  tables_mcnemar = perm_mcnemar(~ yes + no, long),
  unique_groups = perm_mrpp(y ~ three, d, method = "unique"),
  unique_signs = perm_paired(y ~ g | pair, d, method = "unique"),
  unique_vast_set = perm_location(y ~ g, vast[1:200, ], method = "unique"),
  unique_stopping = perm_location(
    y ~ g, d, method = "unique", control = perm_control(tolerance = 0.004, batch = 500)
  ),
  models_lad = perm_regression(y ~ x + three, d, resamples = 1999),
  models_lad_residuals = perm_regression(y ~ x + g, d, permute = "residuals", resamples = 1999),
  models_lad_several = perm_regression(cbind(y, z) ~ x + g, d, resamples = 499),
  models_ols = perm_regression(y ~ x * g, d, "ols"),
  models_ols_term = perm_regression(y ~ x + z, d, "ols", permute = "term"),
  models_strata = perm_regression(y ~ stratum + x, d, "ols", terms = "x", strata = ~stratum),
  models_units = perm_regression(y ~ three, d, "ols", units = ~triple),
  models_units_lad = perm_regression(y ~ three, d, units = ~triple, resamples = 999),
  models_whole_units = perm_regression(y ~ stratum, d, "ols", units = ~triple),
  models_residuals = perm_residuals(y ~ x, d, three),
  models_variance = perm_varcomp(y ~ x, d, three),
  models_variance_permuted = perm_varcomp(rising ~ x, d, triple, "rlrt", resamples = 1999),
  models_variance_normal = perm_varcomp(rising ~ x, d, triple, "finite_sample", resamples = 1999),
  models_variance_bootstrap = perm_varcomp(rising ~ x, d, triple, "bootstrap", resamples = 1999),
  pairwise = perm_pairwise(y ~ three, d),
  custom = perm_test(y ~ g, d, function(x, group) sd(x[group == 1]), resamples = 999),
  custom_unique = perm_test(
    y ~ g | stratum, d, function(x, group) sum(x[group == 1]), method = "unique", resamples = 999
  )
)

with_draws <- function(call) {
  defaults <- list(method = "resample", resamples = 9999)
  rlang::call_modify(call, !!!defaults[setdiff(names(defaults), names(call))])
}

seeded_calls <- c(lapply(drawn_calls, with_draws), rlang::exprs(
  lad_interval = confint(lad(y ~ x + z, d), 2:3, resamples = 199),
  power_mean = power_conditional(y ~ g, d, c(10, 20), resamples = 199),
  power_ranks = power_conditional(y ~ g, d, c(10, 20), statistic = "wilcoxon", resamples = 99),
  power_median = power_conditional(y ~ g, d, c(20, 30), statistic = "median", resamples = 99),
  power_strata = power_conditional(y ~ g | stratum, d, c(10, 20), resamples = 99),
  power_listed = power_conditional(y ~ g, few, c(20, 40)),
  power_reproducibility = reproducibility(y + 15 * (g == 1) ~ g, d, resamples = 99),
  power_generalizability = generalizability(y + 15 * (g == 1) ~ g, d, 1:2, resamples = 99),
  power_errors = power_unconditional(12, 9, c(0.5, 1), "laplace", resamples = 99),
  power_ranked_sets = power_rss(3, 3, c(0.5, 1), statistic = "studentized", resamples = 99),
  power_simulated = power_simulate(function() rnorm(8, 0.7), t.test, 200, alpha = 1:4 / 20),
  sample_size = sample_size(y ~ g, d, c(20, 30), replications = 500, resamples = 99),
  ranked_set_sample = rss_sample(d$y, 2, 3, d$x)
))

# One result of each class and kind, as a user would keep it.
stored_calls <- c(seeded_calls[c(
  "lanes_dist", "lanes_median", "lanes_anova_unbalanced", "lanes_wilcoxon", "lanes_friedman",
  "signs_mean", "shuffles_agreement", "tables_cells", "tables_judges", "tables_mcnemar",
  "unique_stopping", "models_lad", "models_units", "models_residuals", "models_variance",
  "pairwise", "custom", "power_mean", "power_ranked_sets", "power_simulated", "sample_size"
)], rlang::exprs(
  exact = perm_location(y ~ g, few, conf.int = TRUE),
  pooled_strata = perm_location(y ~ yes | stratum, d, "median", resamples = 999),
  pearson3 = perm_mrpp(y ~ three, d, method = "pearson3"),
  asymptotic = perm_anova(y ~ three, d, method = "asymptotic"),
  fourfold = perm_fisher(~ yes + no, d),
  intervals = perm_pairwise(y ~ three, few, perm_location, "BH", conf.int = TRUE),
  foreign = perm_pairwise(y ~ three, d, t.test),
  summary = summary(perm_anova(y ~ three | triple, few)),
  lad = lad(y ~ x + three, d),
  lad_several = lad(cbind(y, z) ~ x, d),
  lad_summary = summary(lad(y ~ x, d)),
  formula_power = power_parametric(10, delta = 1:2),
  control = perm_control(threads = 1, mid_p = TRUE),
  scores = power_of_rank("C", 2)
))

# The call's value, and the next random number after it.
run_pinned <- function(call, seed) {
  withr::local_seed(
    seed,
    .rng_kind = "Mersenne-Twister", .rng_normal_kind = "Inversion", .rng_sample_kind = "Rejection"
  )
  inputs <- pinned_inputs[intersect(all.vars(call), names(pinned_inputs))]
  list(value = eval(call, list2env(inputs, parent = globalenv())), after = stats::runif(1))
}

# The figures of a result that depend on its draws, as text.
drawn_figures <- function(result) {
  figures <- if (inherits(result, "pitman_test")) {
    c(result$count, result$resamples, result$conf.int)
  } else if (inherits(result, "pitman_tests")) {
    tidy(result)$count
  } else if (inherits(result, "pitman_power")) {
    c(result$n2, c(result$power, result[["srs_power"]]) * result$replications)
  } else {
    result
  }
  paste(sprintf("%.8g", figures), collapse = " ")
}

# The arguments of each exported function and method, with their defaults as text.
current_signatures <- function() {
  namespace <- asNamespace("pitman")
  methods <- getNamespaceInfo(namespace, "S3methods")
  names <- sort(unique(c(getNamespaceExports(namespace), methods[, 3])), method = "radix")
  arguments <- function(name) {
    defaults <- vapply(formals(get(name, namespace)), deparse1, "")
    data.frame(name, argument = names(defaults), default = unname(defaults))
  }
  do.call(rbind, lapply(names, arguments))
}

replay <- function(name, seed) {
  run <- run_pinned(seeded_calls[[name]], seed)
  c(figures = drawn_figures(run$value), after = sprintf("%.8f", run$after))
}

# The first two are the package's own, and the others hold an environment.
unpromised <- c("recipe", "format_version", "call", "formula", "terms")

# Every field of `old` is in `new`, with its value. A table or a summary is compared part by part.
expect_fields_kept <- function(new, old, label) {
  testthat::expect_identical(class(new), class(old), label = label)
  for (field in setdiff(names(old), unpromised)) {
    if (is.list(old[[field]]) && is.object(old[[field]])) {
      expect_fields_kept(new[[field]], old[[field]], paste(label, field))
    } else {
      testthat::expect_true(field %in% names(new), label = paste(label, field))
      testthat::expect_equal(
        new[[field]], old[[field]], tolerance = 1e-9, label = paste(label, field)
      )
    }
  }
}
