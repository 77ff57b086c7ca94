# Designs for the tests of many responses, in the form of helper-level.R. A test rejects if it
# rejects any hypothesis that is true when `e` is 0.

# 40 skewed responses along which neighbours are correlated. The groups differ in the first `false`,
# and by `shift` in the last five.
correlated <- function(sizes, shift, false = 0, spreads = c(1, 1), draw = skewed) {
  g <- rep(seq_along(sizes), sizes)
  noise <- matrix(draw(44 * length(g)), ncol = 44)
  y <- spreads[g] * (noise[, 1:40] + noise[, 3:42] + noise[, 5:44] + noise[, 2:41]) / 2
  effects <- c(rep(2, false), rep(0, 35 - false), rep(shift, 5))
  d <- data.frame(g = factor(g), x = rnorm(length(g)) + (g == 1))
  replace(d, "Y", list(y + outer(g == 1, effects)))
}

# The rows of a table that are `true`, so that only those are looked at.
among <- function(true, tabulate, ...) tabulate(...)[true, ]

# Rejects with the chance that a discovery is false, so its size is the false discovery rate.
one_discovery <- function(false, ...) {
  result <- perm_each(..., p.adjust.method = "BH")
  found <- which(result$p.adjusted <= 0.05)
  chosen <- found[sample.int(length(found), min(length(found), 1))]
  result$p.adjusted <- as.double(!seq_len(nrow(result)) %in% setdiff(chosen, false))
  result
}

with_far_group <- function(d) replace(d, "y", list(d$y + 30 * (d$g == 4)))

# Made on first use, when helper-level.R has been read.
delayedAssign("many_cases", local({
  adjusted <- function(call, adjustments) {
    call <- substitute(call)
    lapply(rlang::set_names(adjustments), function(adjustment) {
      # With 199 draws min-P could reject nothing.
      draws <- if (adjustment == "minP") list(method = "resample", resamples = 3999)
      rlang::call_modify(call, p.adjust.method = adjustment, !!!draws)
    })
  }
  pairs <- function(...) {
    call <- quote(among(c(1, 2, 4), perm_pairwise, y ~ g, d, p.adjust.method = "maxT"))
    rlang::call_modify(call, ...)
  }
  list(
    "40 correlated responses, none differs" = level_case(
      correlated(c(10, 20), 1.5 * e),
      adjusted(perm_each(Y ~ g, d), c("maxT", "minP", "cluster", "tfce")),
      NULL, 0.06
    ),
    "40 correlated responses, 20 differ" = level_case(
      correlated(c(10, 20), 1.5 * e, 20),
      adjusted(among(21:40, perm_each, Y ~ g, d), c("maxT", "minP")),
      NULL, 0.06
    ),
    "40 responses, 20 differ, 15% of the values missing" = level_case(
      {
        d <- correlated(c(10, 20), 1.5 * e, 20)
        with_responses(d, replace(d$Y, sample(1200, 180), NA))
      },
      rlang::exprs(
        maxT = among(21:40, perm_each, Y ~ g, d),
        "maxT, a covariate" = among(21:40, perm_each, Y + x ~ x + g, d, "g")
      ),
      NULL, 0.06
    ),
    "40 responses, 22 against 22, spreads 2 and 1" = level_case(
      correlated(c(22, 22), 2 * e, 0, c(2, 1), rnorm),
      rlang::exprs(maxT = perm_each(Y ~ g, d)), NULL, 0.09
    ),
    # The level is not held here, and a warning says so. The limit guards against worse.
    "40 responses, 15 against 30, spreads 2 and 1" = level_case(
      correlated(c(15, 30), 2 * e, 0, c(2, 1), rnorm),
      rlang::exprs(default = perm_each(Y ~ g, d, studentize = FALSE), maxT = perm_each(Y ~ g, d)),
      NULL, 0.15
    ),
    "40 responses, 10 differ: false discovery rate" = level_case(
      correlated(c(15, 15), 3 * e, 10),
      rlang::exprs(
        BH = one_discovery(1:10, Y ~ g, d),
        "BH, sequential" = one_discovery(1:10, Y ~ g, d, method = "sequential", resamples = 20000)
      ),
      NULL, 0.05
    ),
    "A sequential test, stopped at 3 exceedances" = level_case(
      spread_groups(c(12, 20), c(1, 1), e, skewed),
      rlang::exprs(
        means = perm_location(
          y ~ g, d, method = "sequential", control = perm_control(exceedances = 3)
        )
      ),
      NULL, 0.06
    ),
    "Combination of 5 skewed responses" = level_case(
      correlated(c(10, 20), 0.8 * e),
      rlang::exprs(
        Fisher = perm_combine(Y[, 36:40] ~ g, d), Liptak = perm_combine(Y[, 36:40] ~ g, d, "liptak")
      ),
      NULL, 0.06
    ),
    "Max-T of pairs, skewed, one small group far off" = level_case(
      with_far_group(spread_groups(c(8, 8, 12, 4), rep(1, 4), 1.5 * e, skewed)),
      list(means = pairs(), ranks = pairs(test = quote(perm_wilcoxon))), NULL, 0.06
    ),
    "Max-T of pairs, spreads 3, 1, 1, one group far off" = level_case(
      with_far_group(spread_groups(c(8, 16, 16, 8), c(3, 1, 1, 1), 4 * e, rnorm)),
      list(default = pairs(), studentized = pairs(studentize = TRUE)), NULL, 0.08
    )
  )
}))
