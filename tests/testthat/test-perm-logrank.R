test_that("the logrank family has the published values", {
  lung <- data.frame(
    time = c(257, 476, 355, 1779, 355, 191, 563, 242, 285, 16, 16, 16, 257, 16),
    event = c(0, 0, 1, 1, 0, rep(1, 9)), group = rep(1:2, c(5, 9))
  )
  test <- function(...) perm_logrank(cbind(time, event) ~ group, ...)
  results <- list(
    test(lung, ties = "average"), test(lung, "prentice", "average"), test(lung, "gehan")
  )
  expect_printed(sapply(results, `[[`, "statistic"), c("2.9492", "2.7813", "2.7224"))
  expect_identical(sapply(results, `[[`, "count"), c(2, 6, 6))
  expect_identical(results[[1]]$arrangements, 2002)
  callaert <- data.frame(
    time = c(1, 1, 5, 6, 6, 6, 6, 2, 2, 2, 3, 4, 4, 5, 5), event = 1, group = rep(0:1, 7:8)
  )
  expect_printed(test(callaert)$p.value, "0.05051")
  expect_printed(test(callaert, ties = "average")$p.value, "0.04678")
  ovary <- perm_logrank(cbind(time, event) ~ stadium, coin_data("ocarcinoma"))
  expect_printed(c(ovary$statistic, ovary$p.value), c("2.337284", "0.01819758"))
  glioma <- coin_data("glioma")
  expect_printed(test(glioma, subset = histology == "Grade3")$p.value, "0.02876535229")
  expect_printed(test(glioma, subset = histology == "GBM")$p.value, "0.0001587679606")
  expect_printed(test(glioma, strata = histology)$statistic, "-3.6704")
})

test_that("every weighting agrees with coin, for groups, strata and trend", {
  skip_if_not_installed("coin")
  withr::local_seed(1)
  types <- c(
    logrank = "logrank", gehan = "Gehan-Breslow", prentice = "Prentice", tarone_ware = "Tarone-Ware"
  )
  for (weights in names(types)) {
    for (ties in c("midrank", "average")) {
      d <- small_trial(3, 3, 12)
      ours <- function(...) {
        perm_logrank(cbind(y, event) ~ g | s, d, weights, ties, ..., method = "asymptotic")
      }
      theirs <- function(...) {
        coin::logrank_test(
          survival::Surv(y, event) ~ g | s, d, type = types[[weights]], ...,
          ties.method = c(midrank = "mid-ranks", average = "average-scores")[[ties]]
        )
      }
      expect_equal(ours()$p.value, c(coin::pvalue(theirs())))
      trend <- coin::statistic(theirs(scores = list(g = c(0, 1, 4))))
      expect_equal(ours(doses = c(0, 1, 4))$statistic[[1]], trend)
    }
  }
})

test_that("exact counts are those of enumeration, and the studentized statistic is survdiff's", {
  skip_if_not_installed("survival")
  withr::local_seed(2)
  strata <- survival::strata
  for (groups in c(2, 2, 2, 3, 3)) {
    d <- small_trial(groups, 2, 4)
    d$y <- d$y + c(0, 0.5)
    fit <- function(g) survival::survdiff(survival::Surv(y, event) ~ g + strata(s), d[-1])
    chi_squared <- function(g) {
      own <- tryCatch(fit(g), error = function(error) NULL)
      own$chisq %||% NA
    }
    null <- enumerate(function(g) chi_squared(factor(g)), d$g, d$s)
    result <- perm_logrank(survival::Surv(y, event) ~ g | s, d, studentize = TRUE)
    if (!anyNA(unlist(null))) {
      expect_equal(result$statistic[[1]]^(if (groups == 2) 2 else 1), null$observed)
      expect_equal(result$p.value, mean(null$null >= null$observed - 1e-9))
    }
    scores <- -residuals(survival::coxph(survival::Surv(y, event) ~ strata(s), d, ties = "breslow"))
    sums <- enumerate(function(g) sum(scores * g), d$g, d$s)
    within <- perm_logrank(
      cbind(y, event) ~ g | s, d,
      doses = seq_len(groups), risk_sets = "strata", alternative = "less"
    )
    expect_equal(within$p.value, mean(sums$null <= sums$observed + 1e-9))
  }
  veteran <- survival::veteran
  lives <- with(veteran, survival::Surv(time, status))
  found <- perm_logrank(lives ~ celltype | trt, veteran, studentize = TRUE, method = "asymptotic")
  peer <- survival::survdiff(lives ~ celltype + strata(trt), veteran)
  expect_equal(found$statistic[[1]], peer$chisq)
  medians <- summary(survival::survfit(lives ~ celltype, veteran))$table
  expect_equal(summary(found)$groups$median_time, unname(medians[, "median"]))
  expect_equal(summary(found)$groups$events, unname(medians[, "events"]))
})

test_that("studentized draws estimate the exact count, on any instructions", {
  withr::local_seed(3)
  d <- small_trial(2, 2, 9)
  test <- function(...) perm_logrank(cbind(y, event) ~ g | s, d, "gehan", studentize = TRUE, ...)
  drawn <- withr::with_seed(1, test(method = "resample"))
  expect_within_error(drawn, test()$p.value)
  withr::local_options(pitman.instructions = "portable")
  expect_identical(withr::with_seed(1, test(method = "resample"))$count, drawn$count)
})

test_that("whole units are tested on their mean scores", {
  skip_if_not_installed("coin")
  withr::local_seed(4)
  d <- data.frame(u = rep(1:8, c(2, 3, 1, 4, 2, 2, 3, 3)), y = rexp(20), event = rbinom(20, 1, 0.8))
  d <- transform(d, g = u > 4, score = coin::logrank_trafo(survival::Surv(y, event)))
  for (studentize in c(FALSE, TRUE)) {
    expect_count(
      perm_logrank(cbind(y, event) ~ g, d, units = u, studentize = studentize),
      perm_location(score ~ g, d, units = u, studentize = studentize)$count, 70
    )
  }
  expect_refusal(
    perm_logrank(cbind(y, event) ~ g, d, doses = 1:2, units = u, studentize = TRUE), "cannot be"
  )
})

test_that("greater means that the first group lives longer, and pairs can be compared", {
  skip_if_not_installed("survival")
  d <- data.frame(time = c(7:9, 1:3, 4:6), g = gl(3, 3), dose = rep(c(3, 1, 2), each = 3))
  longer <- perm_logrank(survival::Surv(time) ~ g, d, subset = g != 3, alternative = "greater")
  expect_count(longer, 1, 20)
  expect_output(print(longer), "positive if g 1 lives longer than g 2")
  expect_count(perm_trend(survival::Surv(time) ~ dose, d, alternative = "greater"), 1, 1680)
  pairs <- perm_pairwise(survival::Surv(time) ~ g, d, perm_logrank, alternative = "greater")
  expect_equal(pairs$p.value, c(0.05, 0.05, 1))
  expect_refusal(perm_logrank(survival::Surv(time) ~ g, d, alternative = "less"), "no direction")
})

test_that("other censoring, and a status that is absent or miscoded, are errors", {
  skip_if_not_installed("survival")
  d <- data.frame(t = 1:6, e = c(1, 0, 1, 1, 0, 1), g = gl(2, 3))
  refuses <- function(response, words) expect_refusal(perm_logrank(response, d$g), words)
  refuses(survival::Surv(d$t, d$e, type = "left"), "left-censored.*on the right")
  refuses(survival::Surv(d$t, d$t + 1, type = "interval2"), "interval-censored")
  refuses(survival::Surv(d$t - 1, d$t, d$e), "start and stop")
  refuses(survival::Surv(d$t, gl(3, 2)), "several kinds of event.*Name the event")
  refuses(d$t, "times and whether")
  refuses(cbind(d$t, d$e + 1), "not 2.*status == 2")
  refuses(cbind(d$e, d$t), "time first")
  refuses(cbind(replace(d$t, 2, -99), d$e), "negative time -99")
  expect_refusal(perm_logrank(cbind(t, e) ~ g + t, d), "after `\\|`")
  expect_refusal(perm_trend(cbind(t, e) ~ g, d), "two columns.*Surv.*xtabs")
  ages <- data.frame(t = 1:12, e = 1, age = 41:52)
  expect_doubt(
    perm_logrank(cbind(t, e) ~ age, ages, resamples = 9), "as a group", "pitman_warning_labels"
  )
  untested(perm_logrank(cbind(t, 0 * e) ~ g, d), "Every time is censored")
  coded <- perm_logrank(survival::Surv(t, e + 1) ~ g, rbind(d, NA))
  expect_same_test(coded, perm_logrank(cbind(t, e == 1) ~ g, d))
})

test_that("a caution follows censoring that makes the plain test too bold", {
  withr::local_seed(5)
  g <- rep(1:2, c(30, 120))
  life <- rexp(150)
  test <- function(end, ...) {
    perm_logrank(cbind(pmin(life, end), life < end), g, method = "asymptotic", ...)$cautions
  }
  early <- rexp(150, c(0.05, 3)[g])
  expect_match(test(early), "censored differently.*studentize")
  expect_length(test(early, studentize = TRUE), 0)
  expect_length(test(rexp(150)), 0)
})

test_that("strata() in a formula gives the risk sets of survdiff()", {
  veteran <- survival::veteran
  lives <- with(veteran, survival::Surv(time, status))
  strata <- survival::strata
  z <- function(test, formula, ...) test(formula, veteran, ..., method = "asymptotic")$statistic
  within <- z(perm_logrank, lives ~ trt | celltype, risk_sets = "strata")
  expect_equal(z(perm_logrank, lives ~ trt + strata(celltype)), within)
  expect_equal(z(perm_logrank, lives ~ strata(celltype) + trt), within)
  expect_equal(z(perm_trend, lives ~ trt + strata(celltype)), -within)
  expect_equal(
    z(perm_logrank, lives ~ trt + strata(celltype), risk_sets = "pooled"),
    z(perm_logrank, lives ~ trt | celltype)
  )
  formula <- lives ~ trt + strata(celltype, prior)
  expect_equal(
    z(perm_logrank, formula, studentize = TRUE)[[1]]^2, survival::survdiff(formula, veteran)$chisq
  )
  pairs <- perm_pairwise(lives ~ trt + strata(celltype), veteran, perm_logrank, resamples = 99)
  expect_equal(pairs$statistic, within[[1]])
  expect_refusal(perm_logrank(lives ~ trt + cluster(celltype), veteran), "clusters as `units`")
})
