#' @description
#' A permutation test compares the data with the other arrangements that the study's design could
#' have produced, which are its *reference set*. pitman counts them all where that is feasible, and
#' draws from them at random otherwise. Start with `vignette("pitman")`. The rules that all tests
#' share are in [pitman_conventions].
#'
#' @section Functions:
#' | Purpose | Functions |
#' |---|---|
#' | Two samples | [perm_location()], [perm_wilcoxon()], [perm_rank()], [perm_rank_biserial()] |
#' | One sample, or pairs | [perm_paired()], [perm_sign()] |
#' | Equivalence and non-inferiority | [perm_equivalence()] |
#' | Several groups, and blocks | [perm_anova()], [perm_kruskal()], [perm_friedman()] |
#' | Pairs of groups; ordered groups | [perm_pairwise()]; [perm_trend()], [perm_cutpoint()] |
#' | Spread and shape | [perm_scale()], [perm_ks()] |
#' | Censored times | [perm_logrank()] |
#' | Tables of counts | [perm_fisher()], [perm_chisq()], [perm_fourfold()], [perm_gk_tau()] |
#' | Matched categories | [perm_mcnemar()], [perm_cochran()] |
#' | Correlation | [perm_cor()], [perm_ordinal()], [perm_dcor()], [perm_mantel()] |
#' | Agreement | [perm_kappa()], [perm_rand()], [adjusted_rand()], [perm_agreement()] |
#' | Groups and blocks, by distances | [perm_mrpp()], [perm_mrbp()] |
#' | Communities | [permanova()], [perm_dispersion()], [perm_anosim()] |
#' | Several responses together | [perm_hotelling()], [perm_manova()], [perm_combine()] |
#' | Each of many responses | [perm_each()] |
#' | Models | [lad()], [perm_regression()], [perm_residuals()], [perm_varcomp()] |
#' | Ranked set samples | [perm_rss()], [rss_sample()], [power_rss()] |
#' | Power from data | [power_conditional()], [reproducibility()], [generalizability()] |
#' | Power from a model | [power_unconditional()], [power_parametric()], [power_simulate()] |
#' | Sample size | [sample_size()], [adjust_sample_size()], [relative_efficiency()] |
#' | Your own statistic or scores | [perm_test()], [rank_scores()], [power_of_rank()] |
#' | Effect sizes | [effect_sizes()] |
#' | Null distributions | [perm_distribution()], [critical_values()] |
#' | Reference sets | [count_arrangements()], [list_arrangements()], [resampling_error()] |
#' | Threads, limits and the mid-P | [perm_control()] |
#'
#' Unconditional tests, such as Barnard's and Boschloo's, are not permutation tests and are left
#' out.
#'
#' @useDynLib pitman, .registration = TRUE
#' @importFrom rlang %||%
"_PACKAGE"

#' Conventions that every test follows
#'
#' How pitman reads data, finds P-values, treats ties and reports failures.
#'
#' @section Methods:
#' * `"exact"` counts every arrangement in the reference set, and P is `count / arrangements`.
#'   Groups stay labelled, so exchanging two groups of one size gives another arrangement.
#' * `"resample"` draws arrangements at random, and P is `(count + 1) / (resamples + 1)`. It is
#'   never 0, and the test keeps its level with any number of draws.
#' * `"unique"` draws no arrangement twice (Odiase, 2012), and is exact if `resamples` covers the
#'   whole reference set. It can stop early: see `tolerance` in [perm_control()]. Past \eqn{2^{127}}
#'   arrangements its draws are independent, as the chance of any repeat is then below `1e-14`.
#'   Tests of tables, of association and of trend do not offer it.
#' * `"sequential"` stops drawing once 100 draws are as extreme as the data (Besag and Clifford,
#'   1991), so only a small P takes all the `resamples`. It checks after 128 draws and each time
#'   they double. P is found as for `"resample"`, and the test keeps its level. An interval still
#'   uses all the `resamples`.
#' * `"splitting"` estimates a P that is far too small to resample, such as `1e-50`, in a few
#'   seconds. It is for tests of groups and of signs, without a mid-P or an interval. `p_interval`
#'   gives its uncertainty, and a warning says when that cannot be trusted. See `vignette("many")`.
#' * `"auto"` is exact if that takes no more than about two seconds of one core, and resamples
#'   otherwise. It decides by counting the work, never by the clock or the number of threads, and it
#'   never picks an approximate P-value.
#' * `"pearson3"` fits a Pearson type III curve to the exact mean, variance and skewness of delta,
#'   the statistic of [perm_mrpp()].
#'   It draws nothing, but can be wrong by orders of magnitude far out in the tail. Use
#'   `"splitting"` there.
#' * `"asymptotic"` gives the conventional P-value, from a normal, *t*, *F* or chi-squared curve.
#'
#' @section Direction:
#' `alternative` compares the first sample or level with the second, as in [t.test()]. Two-sided
#' means at least as far from the null mean; for medians, trimmed means and studentized statistics
#' it means the absolute value, and for a ratio the larger over the smaller.
#' `perm_control(two_sided = "doubled")` doubles the smaller tail instead, after adding the 1 to a
#' resampled count. A result's `contrast` says which was taken from which. Text is put in order as
#' by [factor()], so make it a factor to choose the first level yourself.
#'
#' @section Strata:
#' Values trade places only within their stratum. If every stratum holds the groups in the same
#' proportions, the statistic is that of the pooled data. If not, pooling could hide or reverse an
#' effect, so the groups are compared within each stratum and the strata are then combined: see
#' [perm_location()]. Only [perm_mrpp()] and the deviance test of [perm_scale()] always pool, and
#' they warn if the strata alone would set the groups apart.
#'
#' @section Units and given permutations:
#' `units` makes whole subjects or clusters change group, and all the methods above then apply to
#' the units. `permutations` replaces the reference set with the observed order and the given ones.
#' Each is used once, so `method` and `resamples` are left out, and `p_method` is `"given"`. The
#' statistic and its two-sided centre stay the same. See `vignette("designs")`.
#'
#' @section Unequal spread:
#' A permutation test rejects if the groups differ in any way, spread included. `studentize = TRUE`
#' makes it a test of the centre, slope or coefficient alone. A default test prints a caution when
#' the data clearly call for that. See `vignette("level")`.
#'
#' @section Confidence intervals:
#' An interval is the smallest that holds every `mu` that the same test, on the same draws, does not
#' reject. Its ends may themselves be rejected. An end that no `mu` reaches is infinite. With
#' `conf.int = TRUE`, `"auto"` is exact only if the interval is cheap too. Odds ratios and risks
#' have exact intervals of their own: see [perm_fourfold()]. Those of correlations and kappa are
#' large-sample approximations, and print as such.
#'
#' @section Ties:
#' Arrangements that tie with the observed one count as extreme. Whole numbers, ranks and decimals
#' of up to 15 digits are read as the numbers that were typed, so `0.1 + 0.2` ties with `0.3`, and a
#' statistic that is rational in them is compared exactly. Otherwise two values tie if they are
#' within a bound on the rounding error of the data and of the arithmetic. An exact P therefore does
#' not change with the unit, the origin or the row order of the data. A warning says when rounding
#' error is so large, beside the spread of the data, that P may be too high. The statistics of
#' [perm_regression()], studentized medians and ranks, and the likelihood ratios of [perm_varcomp()]
#' tie within about `1e-9`.
#'
#' @section Random numbers:
#' A resampled test takes its seed from R's generator, so [set.seed()] fixes the result whatever the
#' number of threads, the processor or the backend. An exact test leaves R's generator alone.
#'
#' @section Data:
#' Where it is clear what the data mean, they are read so. Where it is not, a warning or an error
#' names the cause and the remedy.
#'
#' * **Missing values.** Rows with `NA`, `NaN` or a blank label are dropped, and pairs and blocks
#'   are dropped whole unless `incomplete` keeps them. In columns from SPSS or Stata, declared
#'   missing values are missing, inside an expression such as `log(y)` too. A label such as `"n/a"`
#'   or `"."` is a category, with a warning.
#' * **Labels.** Pairs and blocks are matched by their labels, never by the order of the rows. Outer
#'   spaces and unused levels are ignored. Labels of one variable that differ only by case draw a
#'   warning. Those of different judges are matched whatever their case.
#' * **Names.** Columns that have the same names or row names in different orders are matched by
#'   name, with a warning. Automatic row names are not names, and other sets of names are matched by
#'   position.
#' * **Numbers.** Numbers stored as text or as a factor are an error, or in a model's predictor a
#'   warning. `Inf` can be ranked, and is an error elsewhere. Ordered categories are numbers, or
#'   factors with their levels in order.
#' * **Classes and units.** Tibbles, data tables, and logical, date, time and `integer64` columns
#'   work. Samples with units (`difftime`, lubridate or units) are converted to the unit of the
#'   first, and lubridate's spans to seconds. Any other class is converted by its own `as.double()`
#'   or `as.matrix()` method, or is an error. Censored times are read by [perm_logrank()],
#'   [perm_trend()] and [perm_cutpoint()].
#' * **Counts.** They are whole and not negative, and a table leaves out its totals. A matrix is a
#'   table, and a third dimension holds strata. A table may also be a data frame whose row names
#'   match its column names, or one with a column `Freq` or `n` of counts. One that looks unlike
#'   what the test takes it for draws a warning, as does a column of identifiers or a row of totals
#'   among the data.
#' * **Distances.** A `dist` object, or a symmetric matrix with 0 on its diagonal, holds distances.
#'   One with 1 there holds similarities, and is an error. `I()` marks either as responses.
#' * **Nothing to test.** If no label can move, or the data do not vary, P is 1 with a warning. An
#'   effect size of 0/0 is `NA`.
#' * **Wild values.** Ranks, medians, trimmed means and LAD fits of one response are right however
#'   far out a value lies. Where one is so far out that rounding could change a result, there is a
#'   warning.
#'
#' @section Errors and long jobs:
#' Errors have class `pitman_error`, and `pitman_error_input` for a bad argument or
#' `pitman_error_limit` for a job beyond the limits of [perm_control()]. A stored result from a
#' later release than the one installed gives `pitman_error_format`. Warnings have class
#' `pitman_warning`, and a second class for their kind, such as `pitman_warning_names`. A job that
#' lasts more than two seconds shows its progress. An interrupt or [setTimeLimit()] stops it, and
#' tests can run inside `parallel::mclapply()`.
#'
#' @name pitman_conventions
NULL

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance
