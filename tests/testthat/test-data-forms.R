change <- function(columns, f, data = trial) replace(data, columns, lapply(data[columns], f))
numbers <- c("y", "x")
labels <- c("g", "h", "pair", "rank")

test_that("the table of calls has every exported test", {
  others <- c("perm_control", "perm_distribution")
  exported <- setdiff(grep("^perm", getNamespaceExports("pitman"), value = TRUE), others)
  expect_setequal(vapply(every_test, function(call) deparse(call[[1]]), ""), exported)
})

test_that("every test gives the clean result on the forms that real data take", {
  relabel <- function(x) `levels<-`(x, paste(levels(x), "5%s \u00e9\u4e2d {x}"))
  expect_same_p(list(
    shuffled = trial[c(7, 2, 12, 5, 9, 1, 4, 11, 3, 8, 10, 6), ],
    missing = rbind(trial, NA),
    unused = change(labels, function(x) factor(x, c("none", levels(x)))),
    text = change(labels, as.character),
    awkward = cbind(change(labels, relabel), "other column" = NA),
    nan = rbind(trial, change(numbers, function(x) NaN, trial[NA_integer_, ])),
    overflow = change(numbers, function(x) as.integer(x + 2147483600)),
    huge = change(numbers, function(x) x * 1e300),
    tiny = change(numbers, function(x) x * 1e-300)
  ))
})

test_that("every test reads columns with spaces in their names", {
  spaced <- rlang::set_names(paste("the", names(trial), "(%)"), names(trial))
  for (call in every_test) {
    if (rlang::is_call(call, "perm_test")) call$statistic <- eval(call$statistic)
    renamed <- do.call(substitute, list(call, lapply(spaced, as.name)))
    if (!is.null(renamed$terms)) renamed$terms <- spaced[[renamed$terms]]
    found <- run_on(renamed, rlang::set_names(trial, spaced))$p.value
    expect_identical(found, run_on(call, trial)$p.value, label = deparse(call[[1]]))
  }
})

test_that("every test reads tibbles, and columns from SPSS and Stata", {
  skip_if_not_installed("haven")
  code <- function(x) haven::labelled(as.double(x), setNames(seq_len(nlevels(x)) + 0, levels(x)))
  declare <- function(x) haven::labelled_spss(replace(x, is.na(x), -99), na_values = -99)
  expect_same_p(list(
    tibble = tibble::as_tibble(trial),
    labelled = tibble::as_tibble(change(numbers, declare, change(labels, code, rbind(trial, NA))))
  ))
})

test_that("every test refuses, or finds nothing in, data that hold too little", {
  skip_on_cran()
  for (call in every_test) {
    outcome <- function(data) {
      tryCatch(
        suppressWarnings(run_on(call, data), "pitman_warning")$p.value,
        pitman_error_input = function(error) NA
      )
    }
    label <- deparse(call[[1]])
    expect_identical(outcome(trial[0, ]), NA, label = label)
    expect_true(outcome(trial[1, ]) %in% c(NA, 1), label = label)
    constant <- outcome(change(c(numbers, "h"), function(x) x[rep(1, 12)]))
    expect_true(constant %in% c(NA, 1) || label == "perm_mcnemar", label = label)
    if ("y" %in% all.vars(call) && label != "perm_test") {
      expect_identical(outcome(change("y", as.character)), NA, label = label)
    }
  }
  expect_refusal(perm_test(as.character(y) ~ g, trial, function(x, g) sum(x[g == "a"])), "failed")
})

test_that("blank labels are missing, and outer spaces are no part of a label", {
  pad <- function(x) paste0(c("", " ", "\u00a0"), x, c("", "", "\t", " \u00a0"))
  blank <- rbind(change(labels, as.character), list(NA, NA, "", " ", "", "\u00a0"))
  expect_same_p(list(
    padded = change(labels, pad), blank = blank,
    padded_factor = change(labels, function(x) factor(pad(x))),
    blank_factor = change(labels, factor, blank)
  ))
})

test_that("every test converts a class by its own method, or refuses it", {
  skip_on_cran()
  skip_if_not_installed("lubridate")
  skip_if_not_installed("units")
  skip_if_not_installed("survival")
  expect_same_p(list(
    period = change(numbers, function(x) lubridate::seconds_to_period(60 * x)),
    duration = change(numbers, lubridate::dminutes),
    times = replace(trial, numbers, list(
      as.difftime(24 * trial$y, units = "hours"), as.difftime(trial$x, units = "days")
    )),
    lengths = replace(trial, numbers, list(
      units::set_units(100 * trial$y, "cm"), units::set_units(trial$x, "m")
    ))
  ))
  censored <- change("y", function(y) survival::Surv(y, y < 12))
  unknown <- change("y", function(y) structure(y, class = "encoded"))
  for (call in every_test) {
    if (!"y" %in% all.vars(call) || rlang::is_call(call, "perm_test")) next
    if (!rlang::is_call(call, c("perm_trend", "perm_cutpoint"))) {
      expect_refusal(run_on(call, censored), "censored times.*perm_logrank")
    }
    expect_refusal(run_on(call, unknown), "class <encoded>.*plain numbers")
  }
})

test_that("every test matches a column from elsewhere by its names, and says so", {
  named <- `rownames<-`(trial, paste0("s", 1:12))
  for (call in every_test) {
    column <- intersect(c("y", "h"), all.vars(call))[[1]]
    outside <- rlang::set_names(named[[column]], rownames(named))[c(5:12, 4:1)]
    test <- function(data) {
      scope <- rlang::set_names(list(data, outside), c("d", column))
      withr::with_seed(1, eval(call, scope))$p.value
    }
    found <- expect_doubt(test(named[names(named) != column]), "by name", "pitman_warning_names")
    expect_equal(found, run_on(call, trial)$p.value, label = deparse(call[[1]]))
  }
})

test_that("every test warns that it pools a grouped data frame", {
  skip_if_not_installed("dplyr")
  grouped <- dplyr::group_by(cbind(trial, sex = gl(2, 3, 12)), sex)
  for (call in every_test) {
    expect_doubt(run_on(call, grouped), "grouped by sex.*group_modify", "pitman_warning_grouped")
  }
  expect_silent(perm_location(y ~ sex, grouped))
  expect_silent(perm_regression(y ~ sex, grouped))
})

test_that("every test names the cause of a call that cannot be read", {
  skip_on_cran()
  for (call in every_test) {
    expect_refusal(run_on(replace(call, 2, deparse(call[[2]])), trial), "is text.*as.formula")
    expect_refusal(run_on(rlang::call_modify(call, weights = quote(n)), trial), "repeat it")
    renamed <- rlang::set_names(trial, toupper)
    expect_refusal(run_on(call, renamed), "Did you mean.*has the columns \"Y\", \"X\"")
  }
})

test_that("the draws for a seed do not depend on the locale's order of text", {
  mixed <- function(x) c("a", "B", "c", "D", "e", "F")[x]
  in_dictionary_order <- function() identical(sort(c("B", "a")), c("a", "B"))
  data <- transform(pinned_inputs$long, s = mixed(gl(6, 20)), a = mixed(a), b = mixed(b))
  data$pair <- paste0(c("a", "a", "B", "B"), data$pair)
  counts <- function() {
    calls <- rlang::exprs(
      perm_mrpp(y ~ g | s, d), perm_location(y ~ g | s, d), perm_paired(y ~ g | pair, d),
      perm_friedman(y ~ g | pair, d), perm_anova(y ~ s, d), perm_chisq(~ a + b, d),
      perm_fisher(~ a + s, d), perm_kappa(~ a + b, d), perm_rand(~ a + s, d),
      perm_gk_tau(~ a + s, d),
      perm_regression(round(z) ~ a + x, d, "ols", strata = ~s), perm_varcomp(y ~ x, d, s),
      perm_regression(y ~ g, d, "ols", units = ~pair)
    )
    sapply(lapply(calls, with_draws), function(call) drawn_figures(run_on(call, data)))
  }
  expected <- withr::with_collate("C", counts())
  withr::local_collate(Sys.getlocale("LC_COLLATE"))
  for (locale in c("en_US.UTF-8", "English", "C.UTF-8")) {
    if (!in_dictionary_order()) suppressWarnings(Sys.setlocale("LC_COLLATE", locale))
  }
  if (!in_dictionary_order() && capabilities("ICU")) icuSetCollate(locale = "en_US")
  skip_if_not(in_dictionary_order(), "no locale sorts as a dictionary does")
  expect_identical(counts(), expected)
})
