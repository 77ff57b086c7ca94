# What the releases promised. Never write the files in released/ again: add a folder.

released <- function(name) test_path("released", "1", name)
draws <- read.csv(released("draws.csv"), colClasses = c(figures = "character", after = "character"))

replay <- function(name, seed) {
  run <- run_pinned(seeded_calls[[name]], seed)
  c(figures = drawn_figures(run$value), after = sprintf("%.8f", run$after))
}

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

# Every field of `old` is in `new`, with its value. A table or a summary is compared part by part.
expect_fields_kept <- function(new, old, label) {
  expect_identical(class(new), class(old), label = label)
  for (field in setdiff(names(old), c("recipe", "format_version", "call", "formula", "terms"))) {
    if (is.list(old[[field]]) && is.object(old[[field]])) {
      expect_fields_kept(new[[field]], old[[field]], paste(label, field))
    } else {
      expect_true(field %in% names(new), label = paste(label, field))
      expect_equal(new[[field]], old[[field]], tolerance = 1e-9, label = paste(label, field))
    }
  }
}

test_that("the released calls give the released fields", {
  withr::local_options(pitman.progress = NULL)
  # NEWS.md lists this correction.
  for (name in setdiff(names(stored), "pooled_strata")) {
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
    expect_identical(nrow(confint(result)), nrow(tidy(result)))
    if (inherits(result, "pitman_test")) {
      expect_identical(tidy(result)$p.value, result$p.value)
      bars <- plot(result)
      if (!is.na(result$count)) expect_shaded(bars, result)
    }
  }
})
