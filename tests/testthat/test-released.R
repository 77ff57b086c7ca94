# What the releases promised. Never write the files in released/ again: add a folder.

released <- function(name) test_path("released", "1", name)
draws <- read.csv(released("draws.csv"), colClasses = c(figures = "character", after = "character"))

test_that("a seed gives the released draws, and leaves R's generator where it did", {
  expect_setequal(draws$call, names(seeded_calls))
  for (row in split(draws, seq_len(nrow(draws)))) {
    recorded <- unlist(row[c("figures", "after")])
    expect_identical(replay(row$call, row$seed), recorded, label = row$call)
  }
})

test_that("no other seed gives the recorded figures", {
  skip_on_cran()
  for (name in names(seeded_calls)) {
    recorded <- draws$figures[draws$call == name]
    for (seeds in list(3:4, 5:6, 7:8)) {
      found <- vapply(seeds, function(seed) replay(name, seed)[["figures"]], "")
      expect_false(identical(found, recorded), label = name)
    }
  }
})

test_that("every released argument keeps its default, and its place if it comes before the dots", {
  recorded <- read.csv(released("signatures.csv"), colClasses = "character", na.strings = NULL)
  current <- current_signatures()
  by_place <- function(arguments) arguments[cumsum(arguments == "...") == 0]
  for (old in split(recorded, recorded$name)) {
    new <- current[current$name == old$name[[1]], ]
    label <- old$name[[1]]
    expect_identical(new$default[match(old$argument, new$argument)], old$default, label = label)
    placed <- by_place(old$argument)
    expect_identical(new$argument[seq_along(placed)], placed, label = label)
  }
})

stored <- readRDS(released("results.rds"))

test_that("the released calls give the released fields", {
  withr::local_options(pitman.progress = NULL)
  # NEWS.md lists these corrections.
  stored$summary$groups$xi <- NULL
  for (name in setdiff(names(stored), c("pooled_strata", "foreign"))) {
    expect_fields_kept(run_pinned(stored_calls[[name]], 1)$value, stored[[name]], name)
  }
})

test_that("stored results work with every method", {
  withr::local_pdf(NULL)
  results <- c(stored, readRDS(released("every-test.rds")))
  expect_length(results, length(stored_calls) + 35)
  for (result in results) {
    expect_output(print(result))
    if (!inherits(result, c("pitman_test", "pitman_tests", "pitman_lad", "pitman_power"))) next
    expect_output(print(summary(result)))
    ends <- suppressWarnings(confint(result), "pitman_warning_interval")
    expect_identical(nrow(ends), nrow(tidy(result)))
    expect_identical(nrow(glance(result)), 1L)
    if (inherits(result, "pitman_tests")) expect_identical(plot(result)$p.value, result$p.value)
    if (inherits(result, "pitman_test")) {
      expect_identical(tidy(result)$p.value, result$p.value)
      expect_match(format(result), format_log(result$log_p, 3), fixed = TRUE)
      bars <- plot(result)
      if (!is.na(result$count)) expect_shaded(bars, result)
    }
  }
})

test_that("a stored result gains what it can of the present format", {
  expect_identical(stored$exact$format_version, 1L)
  expect_identical(tidy(stored$exact)$contrast, "1 - 2")
  fresh <- run_pinned(stored_calls$exact, 1)$value
  expect_identical(summary(stored$exact)$groups, summary(fresh)$groups)
  expect_output(print(stored$pooled_strata), "Caution: This result is from pitman 0.1.0")
  expect_identical(summary(stored$lanes_median)$test$cautions, character())
  expect_output(print(stored$intervals[2:3, ]), "difference in means.*p.adjusted allows")
})

test_that("a result of a later format is refused, not misread", {
  withr::local_pdf(NULL)
  later <- format_version + 1L
  results <- c(
    lapply(stored[c("exact", "lad")], `[[<-`, "format_version", later),
    lapply(stored[c("pairwise", "power_mean")], `attr<-`, "format_version", later)
  )
  for (result in results) {
    for (method in c(summary, tidy, glance, confint, plot)) {
      expect_refusal(method(result), "format 3.*Update pitman", "pitman_error_format")
    }
  }
  expect_refusal(print(results$exact), "Update", "pitman_error_format")
})
