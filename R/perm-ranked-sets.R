#' Permutation test for ranked set samples
#'
#' Compares samples in which each value was the lowest, the second lowest and so on of a small
#' set that was ranked but not measured.
#'
#' @details
#' The **null hypothesis** is that both samples come from one population. The **reference set** is
#' the ways to exchange values of the same rank, and the test **assumes** that both samples were
#' ranked equally well. The **statistic** is the difference in means or, if `"studentized"`, the sum
#' over the ranks of that difference over the rank's pooled standard deviation. The second has more
#' power if the population is skewed. A rank that varies only between the samples adds a large,
#' finite term to it.
#'
#' Several samples are compared by the *F* of [perm_anova()], with the ranks as blocks. In a paired
#' design, the two values of one cycle and rank are a pair: one object measured twice, or two of
#' that rank that were assigned at random. Their difference has its sign changed, as in
#' [perm_paired()].
#'
#' @inheritParams perm_location
#' @param x,y Matrices with a row for each cycle and a column for each rank. They may differ in
#'   their cycles. Or, in `x`, a list of such matrices, or a formula `y ~ group | rank`, and `data`
#'   can come second.
#' @param paired Whether the matrices hold pairs. A formula is then `y ~ group | pair`.
#' @param statistic `"mean"`, or for two independent samples `"studentized"`.
#' @param method How P is found: `"auto"`, `"exact"`, `"resample"` or another of those in
#'   [pitman_conventions]. One that does not apply is an error that lists those that do.
#'
#' @returns A [pitman_test] whose `estimate`, for two samples, is the difference in means.
#' @inherit power_conditional references
#' @seealso [rss_sample()]
#' @examples
#' perm_rss(rss_sample(trees$Volume + 10, 4, 3), rss_sample(trees$Volume, 5, 3))
#' @export
perm_rss <- function(x, y, statistic = c("mean", "studentized"), ..., paired = FALSE,
                     alternative = "two.sided", permutations = NULL, data = NULL, subset = NULL,
                     na.action = NULL,
                     method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_samples()
  statistic <- check_choice(statistic, c("mean", "studentized"))
  if (!input$formula) input <- by_rank(input, check_flag(paired))
  design <- if (check_flag(paired)) read_pairs(input) else read_samples(input)
  if (!paired && is.null(design$strata)) {
    abort_input("The ranks are needed: write {.code y ~ group | rank}.")
  }
  if (nlevels(design$group) != 2) {
    return(
      other_ranked_sets(
        design, statistic, check_request(method, resamples, control, NULL, alternative)
      )
    )
  }
  request <- check_request(method, resamples, control, alternative = alternative)
  request$invertible <- statistic == "mean"
  problem <- c(sample_problem(design), if (statistic == "mean") list(location = "mean", trim = 0))
  difference <- c("difference in means" = difference_in_means(design))
  report <- run_test(if (statistic == "mean") "location" else "ranked_sets", problem, request)
  new_test(
    report, request, design, with_details("Permutation test for ranked set samples", statistic),
    statistic = if (statistic == "mean") "t" else "T", estimate = difference,
    null.value = 0 * difference, contrast = sample_contrast(design)
  )
}

# Pairs, or more than two samples.
other_ranked_sets <- function(design, statistic, request) {
  if (statistic != "mean") abort_input("Only two independent samples can be {.val studentized}.")
  title <- "Permutation test for ranked set samples"
  if (is.null(design$group)) {
    request$invertible <- TRUE
    one_response(design$x)
    return(paired_mean_test(design, 0, request, with_details(title, "paired")))
  }
  check_direction(request, list(groups = nlevels(design$group), responses = 1))
  request[c("alternative", "tail")] <- list(NULL, "less")
  report <- run_test("anova", c(sample_problem(design), in_blocks = FALSE), request)
  new_test(report, request, design, title, "F", parameter = unlist(report$figures))
}

# Whether `x` is a sample from rss_sample(), or a list of them.
is_ranked_set <- function(x) {
  if (rlang::is_bare_list(x) && length(x) > 0) x <- x[[1]]
  length(dim(x)) == 2 && identical(colnames(x), paste0("rank", seq_len(ncol(x))))
}

# Turns matrices, in `x` and `y` or in a list, into vectors with their columns as strata. Pairs need
# no strata.
by_rank <- function(input, paired = FALSE) {
  listed <- rlang::is_bare_list(input$columns$x) && is.null(input$columns$y)
  given <- if (listed) input$columns$x else input$columns[c("x", "y")]
  names <- input$names[c("x", "y")]
  if (listed) names <- make.unique(names(given) %||% as.character(seq_along(given)))
  if (length(given) < 2 || !all(lengths(lapply(given, dim)) == 2)) abort_ranks()
  convert <- if (listed) in_one_unit else samples_in_one_unit
  samples <- Map(as_responses, convert(given, names), names)
  if (length(unique(lapply(samples, ncol))) > 1) abort_ranks()
  if (paired) check_ranked_pairs(samples, listed)
  input$columns <- lapply(samples, c)
  if (listed) {
    input$columns <- list(x = rlang::set_names(input$columns, names))
    input <- stack_list(input)
  }
  if (!paired) {
    input$columns$strata <- unlist(lapply(samples, col), use.names = FALSE)
    input$names[["strata"]] <- "ranks"
  }
  input
}

check_ranked_pairs <- function(samples, listed) {
  if (listed || !identical(dim(samples[[1]]), dim(samples[[2]]))) {
    abort_input("Pairs need two matrices, {.arg x} and {.arg y}, with the same cycles and ranks.")
  }
}

abort_ranks <- function() {
  abort_input("The samples must be two or more matrices with the same ranks as their columns.")
}
