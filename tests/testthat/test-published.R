test_that("the calls that the vignette shows give the recomputed figures of every case", {
  skip_on_cran()
  set.seed(1)
  expect_length(all_published(), 293)
  for (case in all_published()) {
    expect_gt(length(case$calls), 0)
    for (call in names(case$calls)) {
      result <- suppressWarnings(eval(str2lang(call), book_data), "pitman_warning_untested")
      fields <- if (is.list(result)) result else list(value = result)
      found <- lapply(case$calls[[call]], function(field) eval(str2lang(field), fields))
      if (identical(fields[["p_method"]], "resample") && !is.null(found$p_value)) {
        draws <- if (case$expected$p_method == "exact") Inf else 1e6
        expect_within_error(result, case$expected$p_value, draws)
        found$p_value <- NULL
      }
      do.call(expect_published, c(list(case), found))
    }
  }
})

test_that("every case that does not agree with the book says why", {
  unexplained <- function(case) case$status != "agrees" && is.null(case$note)
  expect_length(Filter(unexplained, all_published()), 0)
})

test_that("the status of each case is borne out by its printed figures", {
  for (case in all_published()) {
    gaps <- printed_gaps(case)
    rounded <- as.character(unlist(case$rounded))
    wrong <- setdiff(names(gaps), rounded)
    expect_identical(
      length(wrong) > 0, case$status != "agrees", label = paste(case$id, toString(wrong))
    )
    expect_true(all(gaps[rounded] < 0.002), label = case$id)
    exact <- !is.null(case$printed$count) && identical(case$printed$count, case$expected$count)
    expect_false(exact && isTRUE(case$resampled), label = case$id)
  }
})
