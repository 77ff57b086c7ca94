change <- function(columns, f, data = trial) replace(data, columns, lapply(data[columns], f))
numbers <- c("y", "x")
labels <- c("g", "h", "pair", "rank")

test_that("the table of calls has every exported test", {
  others <- c("perm_control", "perm_distribution")
  exported <- setdiff(grep("^perm_", getNamespaceExports("pitman"), value = TRUE), others)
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
    if ("y" %in% all.vars(call)) {
      expect_identical(outcome(change("y", as.character)), NA, label = label)
    }
  }
})
