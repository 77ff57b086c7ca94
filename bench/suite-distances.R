# The tests of distances beside vegan and scikit-bio. The data are counts of 100 species with no
# effect, which leaves the most draws in doubt.

abundances <- function(sites, species = 100) {
  matrix(rnbinom(sites * species, 0.5, mu = rep(5 * rexp(species), each = sites)), sites)
}

environment_of <- function(sites) {
  data.frame(a = gl(4, 1, sites), b = sample(gl(3, 1, sites)), x = rnorm(sites))
}

for (n in c(200, 2000)) {
  d <- environment_of(n)
  bray <- vegan::vegdist(abundances(n))
  other <- dist(matrix(rnorm(3 * n), n))
  small <- n == 200
  row <- function(work, ours, theirs, counts, peer, target, rounds = if (small) 3 else 1) {
    times <- per_resample(ours, theirs, if (small) 50 * counts else counts, rounds)
    report_ratio(sprintf("%s, N = %d", work, n), times, peer, target)
    times[[1]]
  }
  adonis <- function(formula, by) function(count) vegan::adonis2(formula, d, count, by = by)
  one <- row(
    "PERMANOVA, one factor", resampling(permanova, bray ~ a, d), adonis(bray ~ a, "terms"),
    c(30000, if (small) 15 else 60), "adonis2()", 1000
  )
  beside_python(
    paste("PERMANOVA, one factor, N =", n), one, "scikit-bio",
    list("permanova", n, 5, if (small) 20000 else 500), 3
  )
  # At N = 2000 adonis2() takes over a minute to set up, so its permutations must take as long.
  row(
    "Three terms by margin", resampling(permanova, bray ~ a + b + x, d),
    adonis(bray ~ a + b + x, "margin"), c(4000, if (small) 10 else 300), "adonis2()", 150
  )
  one <- row(
    "Mantel", resampling(perm_mantel, bray, other),
    function(count) vegan::mantel(bray, other, permutations = count), c(6000, 40), "mantel()",
    100, rounds = 3
  )
  beside_python(
    paste("Mantel, N =", n), one, "scikit-bio", list("mantel", n, 5, if (small) 20000 else 500), 3
  )
  row(
    "ANOSIM", resampling(perm_anosim, bray, d$a), function(count) vegan::anosim(bray, d$a, count),
    c(30000, 20), "anosim()", 1000
  )
}

report_ratio("The whole dispersion test, N = 2000, 999 resamples", seconds(
  function() resampling(perm_dispersion, bray, d$a)(999),
  function() vegan::permutest(vegan::betadisper(bray, d$a)), rounds = 1
), "betadisper() with permutest()", 10)

wide <- abundances(2000, 1000) + 0
report_ratio("Bray-Curtis distances, 2000 x 1000", seconds(
  function() pitman:::run_core("distances", list(values = wide, distance = "bray"), two_threads),
  function() vegan::vegdist(wide), rounds = 2
), "vegdist()", 20)

report_usage("Three terms, N = 10,000, 999 resamples", in_new_process(function(y, d) {
  permanova(y ~ a + b + x, d, "bray", resamples = 999)
}, abundances(10000), environment_of(10000)), 180, 2)
