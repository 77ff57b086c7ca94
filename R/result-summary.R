#' @rdname pitman_test
#' @export
summary.pitman_test <- function(object, ...) {
  object <- open_test(object)
  groups <- describe_groups(object)
  parts <- c(list(test = object, groups = groups), describe_blocks(object[["recipe"]]))
  structure(parts, class = "summary.pitman_test")
}

describe_blocks <- function(recipe) {
  problem <- recipe$problem
  if (!isTRUE(problem$in_blocks) || ncol(problem$values) != 1) {
    return(NULL)
  }
  if (recipe$task == "friedman") {
    ranks <- list(name = "rank")
    problem$values <- score_responses(problem$values, ranks, perm_control(), problem$strata)
  }
  figures <- run_core("describe_blocks", problem[c("values", "groups", "strata")])
  corrected <- lapply(figures[c("df1", "df2")], `*`, min(figures$epsilon, 1, na.rm = TRUE))
  list(
    greenhouse_geisser = c(
      list(epsilon = figures$epsilon, F = figures$f), corrected,
      p.value = exp(log_p_of_f(figures$f, corrected))
    ),
    icc = unlist(figures[c("icc_2_1", "icc_3_1")])
  )
}

#' @export
print.summary.pitman_test <- function(x, digits = 4, ...) {
  test <- x$test
  print(test, digits = digits)
  print(x$groups, digits = digits, row.names = FALSE)
  icc <- if (!is.null(x$icc)) rlang::set_names(x$icc, c("ICC(2,1)", "ICC(3,1)"))
  distance <- if (names(test$statistic) == "delta") "distance" else "squared distance"
  line <- function(title, values) {
    if (length(values) > 0) wrap_items(equations(values, digits), title)
  }
  writeLines(c(
    "",
    if (!is.null(x$groups[["xi"]])) paste("xi is the average", distance, "within a group."),
    if (pools_unlike_strata(test) && names(test$statistic) != "delta") {
      wrap_text(paste(
        "These figures pool the strata, which hold the groups in different proportions.",
        "So they can differ in a way that the groups do not within any stratum."
      ))
    },
    line("Greenhouse-Geisser:", x$greenhouse_geisser),
    line("Intraclass correlations:", icc)
  ))
  invisible(x)
}
