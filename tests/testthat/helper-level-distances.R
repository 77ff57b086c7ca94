# Designs for the tests of distances, in the form of helper-level.R. The responses are the matrix Y.

# Counts of 25 species, each of which follows its own mix of the columns of `gradients`.
community <- function(gradients) {
  gradients <- cbind(gradients)
  loadings <- matrix(rnorm(25 * ncol(gradients)), ncol(gradients))
  means <- exp(rep(rnorm(25, 1), each = nrow(gradients)) + 0.5 * gradients %*% loadings)
  cbind(matrix(stats::rnbinom(length(means), 1, mu = means), nrow(means)), 1)
}

# Ten correlated responses of mean 0.
scatter <- function(rows, draw = rnorm) matrix(draw(10 * rows), rows) + 0.7 * draw(rows)

with_responses <- function(d, responses) `$<-`(d, "Y", responses)

spread_clouds <- function(sizes, spreads, shift, draw = rnorm) {
  g <- rep(seq_along(sizes), sizes)
  d <- data.frame(g = factor(g), x = rnorm(length(g)), s = factor(seq_along(g) %% 4))
  with_responses(d, spreads[g] * scatter(length(g), draw) + shift * (g == 1))
}

# 16 subjects in two arms, each with a community of its own, at four times.
followed <- function(arm = 0, time = 0, both = 0) {
  d <- expand.grid(t = gl(4, 1), s = gl(16, 1))
  d$arm <- gl(2, 8)[d$s]
  late <- as.integer(d$t) - 2.5
  first <- d$arm == 1
  own <- matrix(rnorm(48), 16)[d$s, ]
  with_responses(d, community(cbind(own, arm * first, time * late, both * late * (first - 0.5))))
}

# Two series around a circle, along which neighbours are alike.
smooth_series <- function(count = 40) {
  c(stats::filter(rnorm(count), rep(1, 7), circular = TRUE))
}

# Made on first use, when helper-level.R has been read.
delayedAssign("distance_cases", local({
  bray <- function(formula, term, ...) {
    list(Bray = rlang::call2("permanova", formula, quote(d), "bray", terms = term, ...))
  }
  list(
    "PERMANOVA: a strong covariate, correlated with the groups" = level_case(
      {
        d <- spread_clouds(c(10, 20), c(1, 1), 1.2 * e, skewed)
        d$x <- d$x + 1.5 * (d$g == 1)
        with_responses(d, d$Y + outer(d$x, rnorm(10, sd = 3)))
      },
      list(Euclidean = quote(permanova(Y ~ x + g, d, terms = "g")))
    ),
    "PERMANOVA: a strong covariate, counts" = level_case(
      {
        d <- data.frame(g = gl(3, 10), x = rnorm(30))
        with_responses(d, community(cbind(2 * d$x, 1.5 * e * (d$g == 1))))
      },
      bray(Y ~ x + g, "g")
    ),
    "PERMANOVA: repeated measures, the arms" = level_case(
      followed(arm = 2.5 * e, time = 0.5), bray(Y ~ arm * t, "arm", units = ~s)
    ),
    "PERMANOVA: repeated measures, the times" = level_case(
      followed(arm = 1, time = 0.4 * e), bray(Y ~ arm * t, "t", units = ~s)
    ),
    "PERMANOVA: repeated measures, arms by times" = level_case(
      followed(time = 0.5, both = 0.8 * e), bray(Y ~ arm * t, "arm:t", units = ~s)
    ),
    "PERMANOVA: repeated measures, 20% missing, slopes" = level_case(
      with_gaps(followed(time = 0.5, both = 0.8 * e)),
      bray(Y ~ arm * as.integer(t), "arm:as.integer(t)", units = ~s)
    ),
    "PERMANOVA: 6 clusters against 10, of 2 to 10 objects" = level_case(
      {
        s <- rep(1:16, sample(2:10, 16, TRUE))
        d <- data.frame(s, g = factor(s > 6))
        with_responses(d, community(cbind(matrix(rnorm(48), 16)[s, ], 2.5 * e * (s > 6))))
      },
      bray(Y ~ g, "g", units = ~s)
    ),
    "PERMANOVA: 8, 16 and 32, spreads 3, 1, 1" = level_case(
      spread_clouds(c(8, 16, 32), c(3, 1, 1), 2.5 * e), both_forms(permanova(Y ~ g, d)), NULL, 0.08
    ),
    "PERMANOVA: 8, 16 and 32, spreads 3, 1, 1, with a covariate" = level_case(
      {
        d <- spread_clouds(c(8, 16, 32), c(3, 1, 1), 2.5 * e)
        with_responses(d, d$Y + 2 * d$x)
      },
      both_forms(permanova(Y ~ x + g, d, terms = "g")), NULL, 0.08
    ),
    "PERMANOVA: 8, 16 and 32, spreads 3, 1, 1, in strata" = level_case(
      spread_clouds(c(8, 16, 32), c(3, 1, 1), 2.5 * e), both_forms(permanova(Y ~ g | s, d)), NULL,
      0.08
    ),
    "PERMANOVA: 8, 16 and 32, counts of equal spread, with a covariate" = level_case(
      {
        d <- spread_clouds(c(8, 16, 32), c(1, 1, 1), 0)
        with_responses(d, community(cbind(d$x, 1.2 * e * (d$g == 1))))
      },
      both_forms(permanova(Y ~ x + g, d, "bray", terms = "g")), NULL, 0.08
    ),
    "Dispersion: 3 groups of 12, with different centres, skewed" = level_case(
      spread_clouds(c(12, 12, 12), c(1 + 0.7 * e, 1, 1), 3, skewed),
      rlang::exprs(medians = perm_dispersion(Y ~ g, d))
    ),
    "Dispersion: 5, 10 and 30, counts" = level_case(
      {
        d <- data.frame(g = factor(rep(1:3, c(5, 10, 30))))
        with_responses(d, community(matrix(rnorm(135), 45) * (1 + 1.5 * e * (d$g == 2))))
      },
      rlang::exprs(
        default = perm_dispersion(Y ~ g, d, "bray"),
        "bias adjusted" = perm_dispersion(Y ~ g, d, "bray", bias_adjust = TRUE)
      ),
      NULL, 0.08
    ),
    "ANOSIM: 6 clusters against 10" = level_case(
      {
        s <- rep(1:16, sample(2:10, 16, TRUE))
        d <- data.frame(s, g = factor(s > 6))
        with_responses(d, scatter(16)[s, ] + scatter(length(s)) + 1.5 * e * (s > 6))
      },
      rlang::exprs(default = perm_anosim(Y ~ g, d), units = perm_anosim(Y ~ g, d, units = s))
    ),
    "Two independent skewed variables" = level_case(
      transform(data.frame(x = skewed(30)), y = skewed(30) + 0.7 * e * x),
      rlang::exprs(Mantel = perm_mantel(y ~ x, d), dCor = perm_dcor(y ~ x, d))
    ),
    "Two autocorrelated series" = level_case(
      transform(data.frame(x = smooth_series()), y = smooth_series() + 2 * e * x),
      rlang::exprs(
        default = perm_mantel(y ~ x, d),
        "Mantel, shifts" = perm_mantel(y ~ x, d, permutations = shifts(40))
      )
    ),
    "Partial Mantel: y follows the control" = level_case(
      transform(
        transform(data.frame(z = rnorm(30)), y = z + rnorm(30)), x = rnorm(30) + e * (y - z)
      ),
      rlang::exprs(partial = perm_mantel(x ~ y | z, d))
    ),
    "Partial Mantel: both follow the control" = level_case(
      transform(
        transform(data.frame(z = rnorm(30)), y = z + rnorm(30)), x = z + rnorm(30) + e * (y - z)
      ),
      rlang::exprs(partial = perm_mantel(x ~ y | z, d)), NULL, 0.2
    )
  )
}))
