# One call of every exported test, on a data frame like `trial`.

trial <- data.frame(
  y = c(3, 11, 6, 14, 2, 9, 8, 17, 5, 7, 1, 12),
  x = c(2, 7, 4, 4, 1, 9, 6, 8, 5, 3, 3, 6),
  g = factor(rep(c("a", "b"), 6)),
  h = factor(c("a", "b", "a", "b", "a", "a", "b", "b", "a", "a", "a", "b")),
  pair = factor(rep(letters[1:6], each = 2)),
  rank = factor(rep(letters[1:2], each = 6))
)

# A margin is in the units of the data, so it must change with them.
margin_for <- function(y) {
  y <- as.numeric(y)[seq_len(nrow(trial))]
  0.7 * diff(range(y))
}

every_test <- rlang::exprs(
  perm_mrpp(y ~ g, d), perm_mrbp(y ~ g | pair, d), perm_location(y ~ g, d), perm_wilcoxon(y ~ g, d),
  perm_rank(y ~ g, d, scores = "savage"), perm_rank_biserial(y ~ g, d), perm_scale(y ~ h, d),
  perm_ks(y ~ g, d), perm_paired(y ~ g | pair, d), perm_sign(y ~ g | pair, d), perm_anova(y ~ g, d),
  perm_kruskal(y ~ g, d), perm_friedman(y ~ g | pair, d), perm_hotelling(cbind(y, x) ~ g, d),
  perm_manova(cbind(y, x) ~ g, d), perm_rss(y ~ g | rank, d, "studentized"),
  perm_fisher(~ g + h, d), perm_chisq(~ g + h, d), perm_gk_tau(~ g + h, d),
  perm_fourfold(~ g + h, d),
  perm_kappa(~ g + h, d), perm_rand(~ g + h, d),
  perm_mcnemar(~ g + h, d, alternative = "less"), perm_cochran(h ~ g | pair, d),
  perm_cor(y ~ x, d), perm_ordinal(y ~ x, d), perm_agreement(y ~ x, d),
  perm_residuals(y ~ x, d, g), perm_regression(y ~ rank + g, d, terms = "g", strata = ~rank),
  perm_wilcoxon(y ~ h, d, studentize = TRUE), perm_cor(y ~ x, d, studentize = TRUE),
  perm_equivalence(y ~ g, d, margin_for(with(d, y))),
  permanova(y ~ rank + g, d, terms = "g", strata = ~rank),
  perm_dispersion(y ~ g, d), perm_anosim(y ~ g, d),
  perm_mantel(y ~ x, d, method = "resample", resamples = 999),
  perm_dcor(y ~ x | rank, d, method = "resample", resamples = 999),
  perm_each(y ~ g, d), perm_combine(cbind(y, x) ~ g, d),
  perm_logrank(cbind(y, !is.na(x)) ~ g, d), perm_trend(y ~ x, d), perm_cutpoint(y ~ h | rank, d),
  perm_fisher(~ g + h | rank, d), perm_ks(y ~ g, d, statistic = "anderson_darling"),
  perm_scale(y ~ h, d, "fligner"),
  perm_varcomp(y ~ x, d, g), perm_pairwise(y ~ g, d),
  perm_test(y ~ g, d, statistic = function(x, g) mean(as.double(x[as.integer(factor(g)) == 1])))
)

run_on <- function(call, data) {
  withr::with_seed(1, eval(call, list(d = data)))
}

every_result <- function() {
  Filter(function(result) inherits(result, "pitman_test"), lapply(every_test, run_on, trial))
}

expect_same_p <- function(forms) {
  for (call in every_test) {
    expected <- run_on(call, trial)$p.value
    # A misread often gives P = 1, which must not pass for the clean result.
    testthat::expect_lt(expected, 1, label = deparse(call[[1]]))
    for (form in names(forms)) {
      testthat::expect_equal(
        run_on(call, forms[[form]])$p.value, expected, label = paste(call[[1]], form)
      )
    }
  }
}

# The messages of all of pitman's conditions in a call. Any other error fails the test.
complaints <- function(call, data) {
  said <- character()
  note <- function(condition) {
    said <<- c(said, gsub("[[:space:]\u00a0]+", " ", conditionMessage(condition)))
  }
  tryCatch(
    withCallingHandlers(run_on(call, data), pitman_warning = function(warning) {
      note(warning)
      invokeRestart("muffleWarning")
    }),
    pitman_error_input = note
  )
  toString(said)
}
