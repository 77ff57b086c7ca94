# Designs on which a test might reject too often. test-level.R runs a few data sets of some, and
# bench/size-level.R runs many of all.

# `data` makes a data frame for an effect `e`, which is 0 or 1. Each of the `tests` is a call on
# that frame `d`. A `classical` test that is valid there gives its P-value. The size may reach the
# `limit`, except for a test that is named "default", which is expected to fail and to say so.
level_case <- function(data, tests, classical = NULL, limit = 0.065) {
  list(data = substitute(data), tests = tests, classical = substitute(classical), limit = limit)
}

# One term of a model by both fits, as a list of calls.
both_fits <- function(formula, term, ...) {
  call <- rlang::call2("perm_regression", formula, quote(d), terms = term, ...)
  list(OLS = rlang::call_modify(call, fit = "ols"), LAD = call)
}

# The default call, and the same one studentized.
both_forms <- function(call) {
  call <- substitute(call)
  list(default = call, studentized = rlang::call_modify(call, studentize = TRUE))
}

# The same for each fit of a model.
studentized_fits <- function(...) {
  calls <- both_fits(...)
  scaled <- lapply(calls, rlang::call_modify, studentize = TRUE)
  c(rlang::set_names(calls, paste(names(calls), "default")), scaled)
}

last_f <- function(formula, d) {
  utils::tail(stats::na.omit(stats::anova(stats::lm(formula, d))[[5]]), 1)
}

own_slopes <- function(d, x = d$t) {
  x <- x - stats::ave(x, d$s)
  stats::na.omit(c(rowsum(x * d$y, d$s) / rowsum(x^2, d$s)))
}

cell_table <- function(d, cells = d$A) tapply(d$y, list(d$s, cells), mean)

# The F test of the columns of a `table` of subjects, or of some contrasts of those.
subject_f <- function(table, contrasts = stats::contr.poly(ncol(table))) {
  own <- stats::na.omit(table) %*% contrasts
  effect <- nrow(own) * sum(colMeans(own)^2)
  df <- ncol(own) * c(1, nrow(own) - 1)
  stats::pf(
    effect / (sum(own^2) - effect) * df[[2]] / df[[1]], df[[1]], df[[2]], lower.tail = FALSE
  )
}

# The F test of the last column of a model, with the HC3 standard error.
sandwich_p <- function(y, predictors) {
  basis <- qr.Q(qr(predictors))
  last <- basis[, ncol(basis)]
  left <- (y - basis %*% crossprod(basis, y)) / (1 - rowSums(basis^2))
  stats::pf(
    sum(last * y)^2 / sum((last * left)^2), 1, nrow(basis) - ncol(basis), lower.tail = FALSE
  )
}

# The t test of Brunner and Munzel, and Yuen's, from their definitions.
brunner_munzel_t <- function(x, y) {
  above <- outer(x, y, ">") + outer(x, y, "==") / 2
  errors <- c(stats::var(rowMeans(above)) / length(x), stats::var(colMeans(above)) / length(y))
  welch_t(mean(above) - 0.5, errors, c(length(x), length(y)))
}

yuen_t <- function(x, y, trim = 0.2) {
  parts <- function(x) {
    cut <- floor(trim * length(x))
    ends <- sort(x)[c(cut + 1, length(x) - cut)]
    kept <- length(x) - 2 * cut
    c((length(x) - 1) * stats::var(pmin(pmax(x, ends[[1]]), ends[[2]])) / kept / (kept - 1), kept)
  }
  parts <- cbind(parts(x), parts(y))
  welch_t(mean(x, trim) - mean(y, trim), parts[1, ], parts[2, ])
}

welch_t <- function(difference, errors, sizes) {
  t <- difference / sqrt(sum(errors))
  df <- sum(errors)^2 / sum(errors^2 / (sizes - 1))
  c(t = t, df = df, p = if (is.finite(t)) 2 * stats::pt(-abs(t), df) else 0)
}

of_samples <- function(test, d) do.call(test, unname(split(d$y, d$g)))[["p"]]

welch_equivalence <- function(d, margin) {
  side <- function(mu, side) stats::t.test(y ~ g, d, mu = mu, alternative = side)$p.value
  max(side(margin, "less"), side(-margin, "greater"))
}

skewed <- function(n) stats::rexp(n) - 1

# `n` subjects with `copies` rows at each level of A, and an effect of their own at each.
replicated <- function(n, levels, copies, shift, draw = rnorm) {
  d <- expand.grid(r = seq_len(copies), A = gl(levels, 1), s = gl(n, 1))
  d$y <- draw(n)[d$s] + 0.7 * draw(n * levels)[d$s:d$A] + draw(nrow(d)) + shift * (d$A == 1)
  d
}

crossed <- function(n, a = 0, ab = 0) {
  d <- expand.grid(B = gl(4, 1), A = gl(2, 1), s = gl(n, 1))
  d$y <- rnorm(n)[d$s] + rnorm(2 * n, sd = 0.7)[d$s:d$A] + rnorm(4 * n, sd = 0.7)[d$s:d$B] +
    rnorm(8 * n) + (d$B == 2) + c(1, -1)[d$A] * (a + ab * c(1, -1, 1, -1)[d$B])
  d
}

# Subjects in two arms, each with its own line. `slopes` are the mean slopes of the arms.
growing <- function(sizes, slopes, level = 0, spreads = c(6, 6)) {
  n <- sum(sizes)
  d <- expand.grid(t = 0:9, s = gl(n, 1))
  arm <- rep(1:2, sizes)
  d$arm <- factor(arm[d$s])
  d$y <- rnorm(n, level * (arm == 1), 25)[d$s] + rnorm(n, slopes[arm], spreads[arm])[d$s] * d$t +
    rnorm(10 * n, sd = 25)
  d
}

walking <- function(rise) {
  d <- expand.grid(A = gl(6, 1), s = gl(16, 1))
  transform(d, y = c(apply(matrix(rnorm(96), 6), 2, cumsum)) + rise * as.integer(d$A))
}

with_gaps <- function(d, share = 0.2) d[stats::runif(nrow(d)) > share, ]

rated <- function(latent) pmin(5, pmax(1, round(latent)))

spread_groups <- function(sizes, spreads, shift, draw = rnorm) {
  g <- rep(seq_along(sizes), sizes)
  data.frame(g = factor(g), y = spreads[g] * draw(length(g)) + shift * (g == 1))
}

# Three strata at different levels.
in_strata <- function(sizes, spreads, shift) {
  d <- do.call(rbind, lapply(1:3, function(s) cbind(spread_groups(sizes[s, ], spreads, shift), s)))
  d$y <- d$y + 5 * d$s
  d
}

# Each value of `d` becomes the level of a unit with two to six rows.
in_units <- function(d) {
  s <- rep(seq_len(nrow(d)), sample(2:6, nrow(d), TRUE))
  data.frame(s, g = d$g[s], y = d$y[s] + rnorm(length(s), sd = 0.5))
}

unit_frame <- function(d) data.frame(y = c(tapply(d$y, d$s, mean)), g = d$g[!duplicated(d$s)])

default_cases <- list(
  "Strata left out of the formula" = level_case(
    {
      d <- data.frame(b = gl(8, 6), z = rnorm(48), u = rep(rnorm(8), each = 6))
      d$x <- d$z + d$u + rnorm(48, sd = 0.5)
      transform(d, y = z + 4 * u + rnorm(48) + e * x)
    },
    both_fits(y ~ z + x, "x", strata = ~b), last_f(y ~ b + z + x, d)
  ),
  "12 subjects, 2 levels, 5 replicates" = level_case(
    replicated(12, 2, 5, 1.2 * e), both_fits(y ~ A, "A", units = ~s), subject_f(cell_table(d))
  ),
  "5 replicates, skewed, 30% missing" = level_case(
    with_gaps(replicated(12, 2, 5, 1.2 * e, skewed), 0.3), both_fits(y ~ A, "A", units = ~s),
    subject_f(cell_table(d))
  ),
  "6 subjects, 3 levels, 3 replicates" = level_case(
    replicated(6, 3, 3, 1.8 * e), both_fits(y ~ A, "A", units = ~s), subject_f(cell_table(d))
  ),
  "2 x 4 within subjects: A" = level_case(
    crossed(12, a = 0.6 * e), both_fits(y ~ A * B, "A", units = ~s), subject_f(cell_table(d))
  ),
  "2 x 4 within subjects: A:B" = level_case(
    crossed(12, ab = 0.38 * e), both_fits(y ~ A * B, "A:B", units = ~s),
    subject_f(cell_table(d, d$A:d$B), c(1, -1) %x% contr.poly(4) / sqrt(2))
  ),
  "2 x 4 within subjects, 20% missing: A" = level_case(
    with_gaps(crossed(12, a = 0.6 * e)), both_fits(y ~ A * B, "A", units = ~s),
    subject_f(cell_table(transform(d, y = y - ave(y, B))))
  ),
  "18 subjects' own slopes" = level_case(
    growing(c(9, 9), c(5, 5) * e), both_fits(y ~ t, "t", units = ~s), t.test(own_slopes(d))$p.value
  ),
  "Arms of 5 and 15, 20% missing: slopes" = level_case(
    with_gaps(growing(c(5, 15), c(5 + 11 * e, 5))), both_fits(y ~ arm * t, "arm:t", units = ~s),
    t.test(own_slopes(d) ~ d$arm[!duplicated(d$s)], var.equal = TRUE)$p.value
  ),
  "Arms of 5 and 15, 20% missing: levels" = level_case(
    with_gaps(growing(c(5, 15), c(5, 5), 60 * e)), both_fits(y ~ arm * t, "arm", units = ~s),
    t.test(y ~ g, unit_frame(transform(d, g = arm, y = y - 5 * t)), var.equal = TRUE)$p.value
  ),
  "Ratings, with a covariate" = level_case(
    {
      d <- data.frame(z = sample(5, 200, TRUE))
      d$x <- rbinom(200, 1, plogis(d$z - 3))
      transform(d, y = rated(1 + 0.6 * z + rnorm(200) + 0.55 * e * x), x = factor(x))
    },
    both_fits(y ~ z + x, "x"), last_f(y ~ z + x, d)
  ),
  "Counts near 8, with a covariate" = level_case(
    {
      d <- data.frame(z = sample(5, 100, TRUE))
      d$x <- rbinom(100, 1, plogis(d$z - 3))
      transform(d, y = rpois(100, 5 + z + 2.2 * e * x))
    },
    both_fits(y ~ z + x, "x"), last_f(y ~ z + x, d)
  ),
  "Ratings, 12 subjects, 5 replicates" = level_case(
    transform(replicated(12, 2, 5, 1.2 * e), y = rated(3 + 0.6 * y)),
    both_fits(y ~ A, "A", units = ~s), subject_f(cell_table(d))
  ),
  "Incomplete blocks, skewed" = level_case(
    with_gaps(replicated(15, 4, 1, 1.3 * e, skewed), 0.3),
    rlang::exprs(
      F = perm_anova(y ~ A | s, d, incomplete = "keep"),
      Durbin = perm_friedman(y ~ A | s, d, incomplete = "keep")
    ),
    last_f(y ~ s + A, d)
  )
)

# Each test of two samples, with its classical relative.
sample_tests <- list(
  means = level_case(NULL, both_forms(perm_location(y ~ g, d)), t.test(y ~ g, d)$p.value),
  medians = level_case(NULL, both_forms(perm_location(y ~ g, d, "median")), of_samples(yuen_t, d)),
  "trimmed means" = level_case(
    NULL, both_forms(perm_location(y ~ g, d, "trimmed")), of_samples(yuen_t, d)
  ),
  ranks = level_case(NULL, both_forms(perm_wilcoxon(y ~ g, d)), of_samples(brunner_munzel_t, d))
)

sample_cases <- function(name, data, limit) {
  cases <- lapply(sample_tests, replace, c("data", "limit"), list(data, limit))
  rlang::set_names(cases, paste0(name, ": ", names(cases)))
}

strata_sizes <- rbind(c(4, 12), c(6, 14), c(5, 9))
scale_mixture <- function(n) sqrt(5 / rchisq(n, 5))

studentized_cases <- c(
  sample_cases(
    "10 against 30, spreads 3 and 1", quote(spread_groups(c(10, 30), c(3, 1), 3.3 * e)), 0.1
  ),
  sample_cases(
    "20 against 20, spreads 3 and 1", quote(spread_groups(c(20, 20), c(3, 1), 2.3 * e)), 0.08
  ),
  list(
    "8, 20 and 20, spreads 3, 1, 1: ANOVA" = level_case(
      spread_groups(c(8, 20, 20), c(3, 1, 1), 4.2 * e), both_forms(perm_anova(y ~ g, d)),
      oneway.test(y ~ g, d)$p.value, 0.1
    ),
    "8, 20 and 20, spreads 3, 1, 1: ranks" = level_case(
      spread_groups(c(8, 20, 20), c(3, 1, 1), 4.2 * e), both_forms(perm_kruskal(y ~ g, d)),
      oneway.test(y ~ g, d)$p.value, 0.1
    ),
    "8, 20 and 20, spreads 3, 1, 1: any pair" = level_case(
      spread_groups(c(8, 20, 20), c(3, 1, 1), 4.2 * e),
      both_forms(perm_pairwise(y ~ g, d, perm_location)),
      min(pairwise.t.test(d$y, d$g, pool.sd = FALSE)$p.value, na.rm = TRUE), 0.1
    ),
    "In strata, spreads 3 and 1: means" = level_case(
      in_strata(strata_sizes, c(3, 1), 2.5 * e), both_forms(perm_location(y ~ g | s, d)),
      sandwich_p(d$y, model.matrix(~ factor(s) + g, d)), 0.08
    ),
    "In strata, spreads 3 and 1: medians" = level_case(
      in_strata(strata_sizes, c(3, 1), 2.5 * e), both_forms(perm_location(y ~ g | s, d, "median")),
      of_samples(yuen_t, transform(d, y = y - 5 * s)), 0.08
    ),
    "In strata, spreads 3 and 1: ranks" = level_case(
      in_strata(strata_sizes, c(3, 1), 2.5 * e), both_forms(perm_wilcoxon(y ~ g | s, d)),
      sandwich_p(d$y, model.matrix(~ factor(s) + g, d)), 0.08
    ),
    "In strata, spreads 3 and 1: regression" = level_case(
      in_strata(strata_sizes, c(3, 1), 2.5 * e), studentized_fits(y ~ g, "g", strata = ~s),
      sandwich_p(d$y, model.matrix(~ factor(s) + g, d)), 0.08
    ),
    "10 units against 20, spreads 3 and 1: ranks" = level_case(
      in_units(spread_groups(c(10, 20), c(3, 1), 3.3 * e)),
      both_forms(perm_wilcoxon(y ~ g, d, units = s)), t.test(y ~ g, unit_frame(d))$p.value, 0.1
    ),
    "Errors in proportion to a predictor" = level_case(
      transform(data.frame(x = rnorm(50)), y = rnorm(50) * abs(x) + 0.75 * e * x),
      studentized_fits(y ~ x, "x"), sandwich_p(d$y, cbind(1, d$x)), 0.08
    ),
    "Cells of 4, 16, 12 and 8, spreads 2, 1, 1 and 1" = level_case(
      transform(
        spread_groups(c(4, 16, 12, 8), c(2, 1, 1, 1), 4 * e),
        A = g %in% 1:2, B = g %in% c(1, 3)
      ),
      studentized_fits(y ~ A * B, "A:B"), sandwich_p(d$y, model.matrix(~ A * B, d)), 0.1
    ),
    "A random walk over 6 times" = level_case(
      walking(0.35 * e), studentized_fits(y ~ A, "A", units = ~s),
      anova(lm(cell_table(d) ~ 1), X = ~1, test = "Spherical")[["H-F Pr"]][[1]], 0.08
    ),
    "A random walk over 6 times: ANOVA" = level_case(
      walking(0.35 * e), both_forms(perm_anova(y ~ A | s, d)),
      anova(lm(cell_table(d) ~ 1), X = ~1, test = "Spherical")[["H-F Pr"]][[1]], 0.08
    )
  ),
  rlang::set_names(
    lapply(c("pearson", "spearman", "kendall"), function(measure) {
      tests <- lapply(both_forms(perm_cor(y ~ x, d)), rlang::call_modify, measure = measure)
      level_case(
        transform(
          data.frame(scale_mixture(50) * cbind(x = rnorm(50), y = rnorm(50))), y = y + 0.6 * e * x
        ),
        tests, sandwich_p(d$y, cbind(1, d$x)), 0.08
      )
    }),
    paste("Two variables with a shared scale:", c("Pearson", "Spearman", "Kendall"))
  )
)

# Data that meet the assumptions of the default tests, which should then seldom carry a caution.
lognormal_groups <- quote(spread_groups(c(12, 36), c(1, 1), e, rlnorm))
exchangeable_cases <- c(
  lapply(
    sample_cases("12 against 36, lognormal", lognormal_groups, 0.065), `[[<-`, "classical", NULL
  ),
  list(
    "12 against 36, lognormal: regression" = level_case(
      spread_groups(c(12, 36), c(1, 1), e, rlnorm), studentized_fits(y ~ g, "g"), NULL, 0.08
    ),
    "12 against 36, lognormal, in strata: means" = level_case(
      transform(spread_groups(c(12, 36), c(1, 1), e, rlnorm), s = gl(4, 1, 48)),
      both_forms(perm_location(y ~ g | s, d))
    ),
    "Two lognormal variables: Pearson" = level_case(
      transform(data.frame(x = rlnorm(50)), y = rlnorm(50) + 0.5 * e * x),
      both_forms(perm_cor(y ~ x, d))
    ),
    "16 blocks of 6, skewed: ANOVA" = level_case(
      replicated(16, 6, 1, e, skewed), both_forms(perm_anova(y ~ A | s, d)), NULL, 0.08
    )
  )
)

# Two random groupings, with a covariate. The variance of `a` is the effect.
two_groupings <- function(a, b, effect, draw = rnorm) {
  d <- data.frame(a = factor(a), b = factor(b), x = rnorm(length(a)))
  d$y <- d$x + effect * draw(nlevels(d$a))[d$a] + 1.5 * draw(nlevels(d$b))[d$b] + draw(nrow(d))
  d
}

crossed_call <- list(F = quote(perm_varcomp(y ~ x + (1 | a) + (1 | b), d, a)))
three_responses <- function(sizes, shift, draw) {
  d <- spread_groups(sizes, c(1, 1, 1), shift, draw)
  cbind(d, z = d$y + draw(nrow(d)), w = draw(nrow(d)))
}

other_cases <- list(
  "A variance crossed with another, skewed, 30% missing" = level_case(
    with_gaps(two_groupings(gl(8, 1, 80), gl(10, 8), 0.7 * e, skewed), 0.3), crossed_call,
    last_f(y ~ x + b + a, d)
  ),
  "A variance nested in another" = level_case(
    two_groupings(gl(15, 3), gl(5, 9), e), crossed_call, last_f(y ~ x + b + a, d)
  ),
  "A variance with another nested in it, skewed, 30% missing" = level_case(
    with_gaps(two_groupings(gl(6, 12), gl(24, 3), 2 * e, skewed), 0.3), crossed_call,
    last_f(y ~ x + a, aggregate(cbind(x, y) ~ a + b, d, mean))
  ),
  "Equivalence at its margin, skewed" = level_case(
    spread_groups(c(15, 25), c(1, 1), 1 - e, skewed),
    list(means = quote(perm_equivalence(y ~ g, d, 1))),
    welch_equivalence(d, 1)
  ),
  "Equivalence at its margin, spreads 3 and 1" = level_case(
    spread_groups(c(15, 35), c(3, 1), 2.4 * (1 - e)),
    list(studentized = quote(perm_equivalence(y ~ g, d, 2.4, studentize = TRUE))),
    welch_equivalence(d, 2.4), 0.08
  ),
  "Equal variances, unequal means" = level_case(
    spread_groups(c(15, 25), c(1 + e, 1), 5), list(ratio = quote(perm_scale(y ~ g, d, "variance"))),
    var.test(y ~ g, d)$p.value
  ),
  "Equal variances, skewed" = level_case(
    spread_groups(c(15, 25), c(1 + 2 * e, 1), 5, skewed),
    list(ratio = quote(perm_scale(y ~ g, d, "variance"))), NULL, 0.15
  ),
  "Three skewed responses" = level_case(
    three_responses(c(6, 10, 14), 1.7 * e, skewed),
    rlang::exprs(
      Wilks = perm_manova(cbind(y, z, w) ~ g, d, statistic = "wilks"),
      Roy = perm_manova(cbind(y, z, w) ~ g, d, statistic = "roy")
    ),
    summary(manova(cbind(y, z, w) ~ g, d), test = "Wilks")$stats[1, 6]
  )
)

# Whether a call rejects at 5% with 199 draws, and whether it has a caution or a warning.
level_outcome <- function(call, d) {
  if (is.null(call$permutations) && is.null(call$method)) {
    call <- rlang::call_modify(call, method = "resample", resamples = 199)
  }
  warned <- FALSE
  result <- withCallingHandlers(eval(call, list(d = d)), pitman_warning = function(warning) {
    warned <<- TRUE
    invokeRestart("muffleWarning")
  })
  tests <- list(result)
  if (is.data.frame(result)) tests <- lapply(attr(result, "records"), `[[`, "test")
  cautioned <- warned || any(lengths(lapply(tests, `[[`, "cautions")) > 0)
  c(
    rejected = min(result[["p.adjusted"]] %||% result$p.value) <= 0.05 + 1e-9, cautioned = cautioned
  )
}

# A matrix with the shares of `count` data sets that are `rejected` and `cautioned`, for each test.
level_rates <- function(case, count, effect = 0, tests = case$tests) {
  once <- function() {
    d <- eval(case$data, list(e = effect))
    classical <- if (effect != 0) eval(case$classical, list(d = d))
    outcomes <- vapply(tests, level_outcome, logical(2), d)
    cbind(outcomes, classical = c((classical %||% NA) <= 0.05, NA))
  }
  rowMeans(replicate(count, once()), dims = 2)
}

expect_level <- function(case, test) {
  rates <- withr::with_seed(1, {
    c(
      level_rates(case, 300, 0, case$tests[test])[[1]],
      level_rates(case, 40, 1, case$tests[test])[[1]]
    )
  })
  testthat::expect_lte(rates[[1]], 0.12)
  testthat::expect_gte(rates[[2]], 0.55)
}

cautioned <- function(data, call, count = 100) {
  case <- list(data = substitute(data), tests = list(substitute(call)))
  withr::with_seed(1, level_rates(case, count)[["cautioned", 1]])
}
