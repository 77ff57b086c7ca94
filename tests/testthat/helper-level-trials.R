# Designs for the tests of a trial, in the form of helper-level.R.

# Exponential lives, with the `hazard` of the first group changed, and each group's own drop-out.
censored_groups <- function(sizes, dropouts, hazard) {
  g <- rep(seq_along(sizes), sizes)
  life <- stats::rexp(length(g), ifelse(g == 1, hazard, 1))
  end <- stats::rexp(length(g), dropouts[g])
  data.frame(g = factor(g), time = pmin(life, end), event = life < end)
}

# Four centres whose risks and shares of the first arm rise together. `y` has three grades.
centres <- function(shift) {
  s <- rep(1:4, each = 30)
  g <- stats::rbinom(120, 1, s / 5)
  latent <- stats::rlogis(120, s - 2.5 + shift * g)
  data.frame(s, g, event = latent > 0, y = findInterval(latent, c(-1, 1)))
}

# A rating at two visits. If it is `turning`, changes go round the grades in one direction only.
two_visits <- function(shift, turning = FALSE) {
  first <- sample(3, 60, TRUE)
  moved <- if (turning) first %% 3 + 1 else sample(3, 60, TRUE)
  second <- ifelse(stats::runif(60) < 0.5, first, moved)
  data.frame(first, second = ifelse(stats::runif(60) < shift, 3, second))
}

homogeneity_of <- function(...) perm_fisher(...)$homogeneity

# Rejects if the interval of a test misses the `truth`, so its size is the error rate.
missing_of <- function(truth, test, ...) {
  result <- test(..., conf.int = TRUE, alternative = "two.sided")
  covers <- truth >= result$conf.int[[1]] & truth <= result$conf.int[[2]]
  replace(result, "p.value", as.double(isTRUE(covers)))
}

delayedAssign("trial_cases", local({
  lives <- function(...) {
    call <- rlang::call2("perm_logrank", quote(cbind(time, event) ~ g), quote(d), ...)
    list(default = call, studentized = rlang::call_modify(call, studentize = TRUE))
  }
  spreads <- function(...) {
    lapply(rlang::set_names(c(...)), function(name) call("perm_scale", y ~ g, quote(d), name))
  }
  list(
    "Survival, 10 against 30, equal censoring" = level_case(
      censored_groups(c(10, 30), c(0.3, 0.3), 1 + 2 * e),
      c(plain = lives()$default, Gehan = lives(weights = "gehan")$default, lives()[2])
    ),
    "Survival, 15 against 45, 9% and 60% censored" = level_case(
      censored_groups(c(15, 45), c(0.1, 1.5), 1 + 2 * e), lives(), NULL, 0.075
    ),
    "Survival, 15, 30 and 30, 9%, 60% and 60% censored" = level_case(
      censored_groups(c(15, 30, 30), c(0.1, 1.5, 1.5), 1 + 2 * e), lives(), NULL, 0.075
    ),
    "Survival, a trend over the same" = level_case(
      censored_groups(c(15, 30, 30), c(0.1, 1.5, 1.5), 1 + 2 * e), lives(doses = 1:3), NULL, 0.075
    ),
    "Survival, 8 clusters against 8" = level_case(
      {
        d <- cbind(censored_groups(c(40, 40), c(0.3, 0.3), 1 + 5 * e), u = rep(1:16, each = 5))
        transform(d, time = time * exp(rnorm(16, sd = 0.7))[u])
      },
      list(default = lives()$default, units = lives(units = quote(u))$default)
    ),
    "Four centres that differ in risk and in allocation" = level_case(
      centres(1.3 * e),
      rlang::exprs(
        "Mantel-Haenszel" = perm_fisher(~ g + event | s, d, homogeneity = FALSE),
        "general association" = perm_chisq(~ g + y | s, d), ordinal = perm_ordinal(y ~ g | s, d),
        "Cochran-Armitage" = perm_trend(g ~ y | s, d), "cut-point" = perm_cutpoint(g ~ y | s, d)
      )
    ),
    "Four centres with a common odds ratio of 3" = level_case(
      transform(centres(log(3)), event = xor(event, e == 1 & s == 2)),
      rlang::exprs(Zelen = homogeneity_of(~ g + event | s, d))
    ),
    "Trend, 4 groups of 8, skewed" = level_case(
      transform(spread_groups(rep(8, 4), rep(1, 4), 0, skewed), y = y + 0.4 * e * as.integer(g)),
      rlang::exprs(Jonckheere = perm_trend(y ~ g, d), means = perm_trend(y ~ g, d, "mean"))
    ),
    "Trend, 4 groups of 15, spreads 3, 1, 1, 3" = level_case(
      transform(spread_groups(rep(15, 4), c(3, 1, 1, 3), 0), y = y + e * as.integer(g)),
      rlang::exprs(
        default = perm_trend(y ~ g, d),
        "studentized correlation" = perm_cor(y ~ as.integer(g), d, studentize = TRUE)
      )
    ),
    "Blocks: 8 of 4, skewed" = level_case(
      replicated(8, 4, 1, 1.5 * e, skewed),
      rlang::exprs(
        Page = perm_trend(y ~ A | s, d), Quade = perm_friedman(y ~ A | s, d, statistic = "quade")
      )
    ),
    "Blocks: a random walk over 6 times" = level_case(
      walking(0.35 * e),
      rlang::exprs(
        default = perm_trend(y ~ A | s, d),
        "regression with units" = perm_regression(y ~ as.integer(A), d, "ols", units = ~s)
      )
    ),
    "Blocks: the same, any difference" = level_case(
      walking(0.35 * e),
      rlang::exprs(
        default = perm_friedman(y ~ A | s, d, statistic = "quade"),
        "studentized ANOVA" = perm_anova(y ~ A | s, d, studentize = TRUE)
      )
    ),
    "Three grades at two visits, symmetric" = level_case(
      two_visits(0.35 * e),
      rlang::exprs(
        Bowker = perm_mcnemar(~ first + second, d),
        "Stuart-Maxwell" = perm_mcnemar(~ first + second, d, statistic = "stuart_maxwell")
      )
    ),
    "The same with equal margins, but not symmetric" = level_case(
      two_visits(0.35 * e, turning = TRUE),
      rlang::exprs("Stuart-Maxwell" = perm_mcnemar(~ first + second, d, statistic = "stuart"))
    ),
    "30 counts in 4 rare and common classes" = level_case(
      data.frame(n = c(rmultinom(1, 30, c(1 + 4 * e, 2, 7, 10))), kind = gl(4, 1)),
      rlang::exprs(fit = perm_chisq(n ~ kind, d, p = c(1, 2, 7, 10)))
    ),
    "6, 10 and 14 tied values" = level_case(
      transform(spread_groups(c(6, 10, 14), rep(1, 3), 1.3 * e, skewed), y = round(y, 1)),
      rlang::exprs(
        "Anderson-Darling" = perm_ks(y ~ g, d, statistic = "anderson_darling"),
        "Cramer-von Mises" = perm_ks(y ~ g, d, statistic = "cramer_von_mises"),
        "normal scores" = perm_kruskal(y ~ g, d, scores = "normal"),
        "cut-point" = perm_cutpoint(y ~ g, d)
      )
    ),
    "Spread of 3 normal groups of 15, with different centres" = level_case(
      spread_groups(rep(15, 3), c(1 + 1.5 * e, 1, 1), 3),
      spreads("conover", "fligner", "deviance", "variance"), NULL, 0.07
    ),
    # Only the last holds its level here. The other limits guard against worse.
    "The same, skewed" = level_case(
      spread_groups(rep(15, 3), c(1 + 1.5 * e, 1, 1), 3, skewed),
      spreads("conover", "fligner", "variance", "deviance"), NULL, c(0.4, 0.09, 0.15, 0.065)
    ),
    "Spread of 3 skewed groups with one centre" = level_case(
      spread_groups(rep(15, 3), c(1 + 1.5 * e, 1, 1), 0, skewed), spreads("klotz")
    ),
    "95% intervals of association, n = 50" = level_case(
      transform(data.frame(x = rnorm(50)), y = (0.5 + e) * x + sqrt(0.75) * rnorm(50)),
      rlang::exprs(
        Pearson = missing_of(0.5, perm_cor, y ~ x, d),
        "Pearson, studentized" = missing_of(0.5, perm_cor, y ~ x, d, studentize = TRUE),
        Spearman = missing_of(6 / pi * asin(0.25), perm_cor, y ~ x, d, "spearman"),
        Kendall = missing_of(1 / 3, perm_cor, y ~ x, d, "kendall"),
        kappa = missing_of(1 / 3, perm_kappa, ~ I(x > 0) + I(y > 0), d)
      ),
      NULL, 0.08
    ),
    "Kappa of 3 judges, 20% of the ratings missing" = level_case(
      {
        ratings <- ifelse(runif(120) < 0.4 * e, sample(3, 40, TRUE), sample(3, 120, TRUE))
        as.data.frame(matrix(replace(ratings, runif(120) < 0.2, NA), 40))
      },
      rlang::exprs(kappa = perm_kappa(~ V1 + V2 + V3, d, incomplete = "keep"))
    )
  )
}))
