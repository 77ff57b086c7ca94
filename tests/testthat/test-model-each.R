responses <- withr::with_seed(5, {
  y <- round(matrix(rnorm(120), 12) + rnorm(12) + outer(rep(0:1, 6), 0:9 / 3), 1)
  cbind(y, rbinom(12, 3, 0.4), y[, 10] * 3 + 1000)
})
halves <- gl(2, 1, 12)
thirds <- gl(3, 1, 12)

test_that("under full enumeration, raw and adjusted P are multtest's", {
  skip_if_not_installed("multtest")
  y <- withr::with_seed(1, responses + rnorm(144, sd = 0.01))
  cases <- list(
    t = list(y ~ halves), t.equalvar = list(y ~ halves, studentize = FALSE),
    wilcoxon = list(y ~ halves, scores = "rank", studentize = FALSE),
    f = list(y ~ thirds, studentize = FALSE), pairt = list(y ~ halves | gl(6, 2)),
    blockf = list(y ~ thirds | gl(4, 3))
  )
  for (test in names(cases)) {
    labels <- as.integer(if (test %in% c("f", "blockf")) thirds else halves) - 1
    for (adjustment in c("maxT", "minP")) {
      peer <- getExportedValue("multtest", paste0("mt.", adjustment))
      capture.output(expected <- peer(t(y), labels, test, B = 0))
      expected <- expected[order(expected$index), ]
      found <- do.call(perm_each, c(cases[[test]], p.adjust.method = adjustment))
      expect_equal(found$p.value, expected$rawp, tolerance = 1e-6, label = test)
      expect_equal(found$p.adjusted, expected$adjp, tolerance = 1e-6, label = test)
    }
  }
})

test_that("ties, directions and missing values follow plain enumeration", {
  y <- responses[1:10, ]
  y[c(3, 14, 15)] <- NA
  labels <- rbind(as.integer(halves[1:10]), list_arrangements(c(5, 5)))
  labels <- labels[!duplicated(labels), ]
  for (welch in c(TRUE, FALSE)) {
    t <- function(g, y) tryCatch(t.test(y ~ g, var.equal = !welch)$statistic, error = \(e) 0)
    null <- apply(y, 2, function(y) apply(labels, 1, t, y))
    sides <- list(two.sided = abs(null), greater = null, less = -null)
    for (side in names(sides)) {
      run <- function(...) perm_each(y ~ halves[1:10], studentize = welch, alternative = side, ...)
      found <- run()
      expect_equal(found$statistic, null[1, ])
      expect_equal(found$p.value, plain_raw(sides[[side]]))
      expect_equal(found$p.adjusted, plain_step_down(sides[[side]]))
      expect_equal(
        run(p.adjust.method = "minP")$p.adjusted, plain_step_down(-plain_p_values(sides[[side]]))
      )
    }
  }
  expect_equal(
    found$estimate, apply(y, 2, function(y) -diff(tapply(y, halves[1:10], mean, na.rm = TRUE)))
  )
})

test_that("each response has the test that it would have alone", {
  d <- plots[1:12, ]
  d$Y <- responses[, c(1, 6, 11)]
  same <- function(found, test, ...) {
    alone <- lapply(1:3, function(at) test(data = replace(d, "y", list(d$Y[, at])), ...))
    expect_equal(found$p.value, vapply(alone, `[[`, 0, "p.value"))
  }
  same(perm_each(Y ~ 1, d), perm_paired, y ~ 1)
  same(perm_each(Y ~ 1, d, scores = "rank"), perm_wilcoxon, y ~ 1)
  same(perm_each(Y ~ h, d), perm_anova, y ~ h, studentize = TRUE)
  same(perm_each(Y ~ g | site, d, studentize = FALSE), perm_location, y ~ g | site)
  same(perm_each(Y ~ g, d, units = ~plot), perm_location, y ~ g, studentize = TRUE, units = plot)
  same(perm_each(Y ~ z + g, d, "g"), perm_regression, y ~ z + g, "ols", "g", studentize = TRUE)
  same(perm_each(Y ~ z + h, d, "h"), perm_regression, y ~ z + h, "ols", "h", studentize = TRUE)
  orders <- random_orders(12)
  for (studentize in c(FALSE, TRUE)) {
    same(
      perm_each(Y ~ z + g, d, "z", studentize = studentize, permutations = orders),
      perm_regression, y ~ z + g, "ols", "z", studentize = studentize, permutations = orders
    )
  }
  for (control in list(doubled(), perm_control(mid_p = TRUE))) {
    same(
      perm_each(Y ~ g, d, studentize = FALSE, control = control), perm_location, y ~ g,
      control = control
    )
  }
  gaps <- CO2[-c(1:3, 9, 17, 50, 51), ]
  for (term in c("Type", "log(conc)")) {
    found <- perm_each(uptake ~ Type * log(conc), gaps, term, studentize = FALSE, units = ~Plant)
    alone <- perm_regression(uptake ~ Type * log(conc), gaps, "ols", term, units = ~Plant)
    expect_equal(
      c(found$statistic^2, found$p.value, found$estimate),
      c(alone$statistic, alone$p.value, alone$estimate)
    )
  }
})

test_that("clusters and their enhancement are those of plain R, on a line and on a grid", {
  y <- responses[1:7, ] - rep(c(0, 0, 2, 2, 0, -1), each = 7)
  null <- t(apply(all_signs(7), 1, function(signs) one_sample_t(signs * y)))
  for (sizes in list(12, c(3, 4))) {
    adjacent <- as.matrix(dist(expand.grid(lapply(sizes, seq_len)))) <= 1
    neighbours <- if (length(sizes) > 1) sizes
    run <- function(...) perm_each(y ~ 1, neighbours = neighbours, ...)
    masses <- t(apply(null, 1, plain_mass, qt(0.975, 6), adjacent))
    found <- run(p.adjust.method = "cluster")
    expect_equal(replace(found$mass, is.na(found$mass), 0), unname(masses[1, ]))
    expect_equal(found$p.adjusted, unname(against_maxima(masses)))
    expect_equal(found$p.value, plain_raw(abs(null)))
    masses <- t(apply(pmax(null, 0), 1, plain_mass, 1, adjacent))
    found <- run(p.adjust.method = "cluster", threshold = 1, alternative = "greater")
    expect_equal(found$p.adjusted, unname(against_maxima(masses)))
    scores <- t(apply(null, 1, plain_tfce, adjacent))
    found <- run(p.adjust.method = "tfce")
    expect_equal(c(found$tfce, found$p.adjusted), unname(c(scores[1, ], against_maxima(scores))))
  }
  pairs <- which(adjacent, arr.ind = TRUE)
  expect_equal(perm_each(y ~ 1, p.adjust.method = "tfce", neighbours = pairs)$tfce, found$tfce)
})

test_that("a seed gives one answer on any threads, instructions and backend", {
  y <- withr::with_seed(1, matrix(rnorm(9000), 30) + rep(c(0, 0.8), c(8700, 300)))
  y[, 1:20] <- round(y[, 1:20])
  g <- gl(2, 20, 30)
  all <- function(...) {
    run <- function(formula, adjustment) {
      withr::with_seed(1, perm_each(formula, p.adjust.method = adjustment, resamples = 1500, ...))
    }
    lapply(
      c("maxT", "cluster"),
      function(adjustment) list(run(y ~ 1, adjustment), run(y ~ g, adjustment))
    )
  }
  expected <- all(control = perm_control(threads = 1))
  for (instructions in machine$instructions) {
    withr::with_options(list(pitman.instructions = instructions), expect_identical(all(), expected))
  }
  # A missing value keeps every other column on the same draws.
  gaps <- withr::with_seed(1, perm_each(cbind(y, c(NA, 1:29)) ~ g, resamples = 1500))
  expect_identical(gaps$p.value[1:300], expected[[1]][[2]]$p.value)
  skip_if_not_installed("future")
  old <- future::plan(future::sequential)
  withr::defer(future::plan(old))
  expect_identical(all(control = perm_control(backend = "future")), expected)
})

test_that("constant columns get P = 1 and disturb no other", {
  for (adjustment in c("maxT", "minP", "BH")) {
    run <- function(y) perm_each(y ~ halves, p.adjust.method = adjustment, alternative = "greater")
    found <- run(cbind(responses, 0.1, NA))
    expect_identical(found$p.adjusted, c(run(responses)$p.adjusted, 1, 1))
    expect_identical(found$statistic[13:14], c(NA_real_, NA_real_))
  }
})

test_that("sequential draws go only to the responses that are in doubt", {
  y <- withr::with_seed(1, matrix(rnorm(4000), 40) + rep(c(2, 0), c(80, 3920)))
  found <- withr::with_seed(1, perm_each(y ~ 1, p.adjust.method = "BH", method = "sequential"))
  expect_identical(found$resamples[1:2], c(99999, 99999))
  expect_lt(median(found$resamples), 1000)
  expect_lt(max(abs(log(found$p.value / (2 * pt(-abs(found$statistic), 39))))[-(1:2)]), 0.4)
  for (adjustment in c("maxT", "minP", "cluster")) {
    run <- function(...) {
      perm_each(y[, 1:9] ~ 1, p.adjust.method = adjustment, resamples = 3000, ...)
    }
    both <- withr::with_seed(1, cbind(run()$p.adjusted, run(method = "sequential")$p.adjusted))
    expect_lt(max(abs(both[, 1] - both[, 2])), 0.12)
  }
})

test_that("a call that cannot be meant says what to write", {
  genes <- t(cbind(responses, 1:12))
  expect_refusal(perm_each(genes ~ halves), "write `t\\(genes\\)`")
  expect_refusal(perm_each(responses ~ halves + thirds), "must name the one term")
  expect_refusal(perm_each(responses ~ thirds, alternative = "less"), "no direction")
  expect_refusal(perm_each(responses ~ 1, threshold = 2), "no part in")
  expect_refusal(
    perm_each(responses ~ 1, p.adjust.method = "tfce", neighbours = c(3, 5)), "15 cells"
  )
  expect_refusal(
    perm_each(responses ~ 1, p.adjust.method = "tfce", neighbours = diag(12)), "adjacency"
  )
  expect_refusal(perm_each(replace(responses, 5, Inf) ~ 1), "finite")
  expect_refusal(perm_each(replace(responses, 5, NA) ~ 1, na.action = na.fail), "in row 5")
  expect_refusal(
    perm_each(responses ~ 1, control = perm_control(max_work = 1000)), "max_work",
    "pitman_error_limit"
  )
})

test_that("the table prints, plots and keeps its description", {
  withr::local_pdf(NULL)
  y <- `colnames<-`(responses, 1:12 / 10)
  result <- perm_each(y ~ halves, studentize = FALSE, p.adjust.method = "cluster", threshold = 1.5)
  clusters <- summary(result)
  expect_equal(clusters$mass, as.vector(tapply(abs(result$statistic), result$cluster, sum)))
  expect_equal(plot(result, alpha = 0.3)$first, clusters$first[clusters$p.adjusted <= 0.3])
  expect_equal(plot(result, which = "effects")$effect, result$estimate)
  expect_output(print(result[3:12, ]), "cluster mass, for 12 tests.*exact, from 924")
  expect_identical(class(rbind(result, result)), "data.frame")
  expect_identical(names(tidy(result)), names(tidy(perm_anova(y ~ g, trial))))
  expect_identical(glance(result)$p_method, "exact")
})

test_that("a small group that is wider in most responses draws a warning", {
  withr::local_seed(1)
  g <- factor(rep(c("many", "few"), c(30, 15)))
  y <- matrix(rnorm(45 * 40), 45)
  each <- function(values) perm_each(values ~ g, resamples = 99)
  wide <- y * (1 + (g == "few"))
  expect_warning(result <- each(wide), "few", class = "pitman_warning_spread")
  expect_output(print(result), "Caution: The smallest group, few,")
  coded <- as.integer(g)
  expect_warning(perm_each(wide ~ coded, resamples = 99), class = "pitman_warning_spread")
  expect_no_warning(each(y * (1 + (g == "many"))))
  expect_no_warning(each(exp(y)))
})

test_that("max-T holds the familywise error when some responses differ", {
  skip_on_cran()
  expect_level(many_cases[["40 correlated responses, 20 differ"]], "maxT")
})
