#' Logrank tests of censored times
#'
#' Compares the survival of two or more groups, or tests for a trend in survival with a dose.
#'
#' @details
#' Each subject gets a score: the number of events that the pooled data would lead one to expect in
#' that subject's time at risk, less the number observed. For two groups the **statistic** `z` is
#' the standardized sum of the first group's scores, so it is positive if that group lives longer.
#' For more groups it is a chi-squared. The **null hypothesis** is that the groups have one survival
#' curve, and the **reference set** is the ways to divide the subjects into groups of the observed
#' sizes, within any strata.
#'
#' | `weights` | Weight of an event | Most sensitive to |
#' |---|---|---|
#' | `"logrank"` | 1 | Proportional hazards |
#' | `"tarone_ware"` | The root of the number at risk | Somewhat earlier differences |
#' | `"prentice"` | The estimated share that survives | Early differences |
#' | `"gehan"` | The number at risk | The same, but it depends on the censoring |
#'
#' The test **assumes** that censoring is unrelated to survival, and is the same in every group. If
#' one group has more drop-outs or shorter follow-up, use `studentize = TRUE`. The statistic is then
#' that of [survival::survdiff()], whose variance is worked out anew for each arrangement (Neuhaus,
#' 1993). With `units`, it is Welch's *t* or *F* of the units' mean scores.
#'
#' @inheritParams perm_location
#' @inheritParams perm_mrpp
#' @param x A formula `Surv(time, status) ~ group` or `Surv(time, status) ~ group | stratum`, or the
#'   times. Without the survival package, write `cbind(time, status)`, with a status of 1 for an
#'   event and 0 for a censored time. Only censoring on the right is allowed.
#' @param weights One of those in the table below.
#' @param ties `"midrank"` treats tied events as simultaneous. `"average"` treats them as happening
#'   one after another, and averages their scores.
#' @param doses A number for each group, to test for a trend. [perm_trend()] does the same with the
#'   groups' own order.
#' @param risk_sets With strata, `"pooled"` scores all subjects together, as coin and the other rank
#'   tests here do. `"strata"` scores each stratum by itself, as [survival::survdiff()] does. Both
#'   are exact, and the second has more power if the strata differ much in survival. A studentized
#'   test always uses the second, which is also the default for `~ group + strata(site)`.
#' @param strata The stratum of each subject, which may also follow `|` in the formula. Subjects
#'   trade places only within their stratum.
#' @param studentize Whether to allow for groups that are censored differently.
#' @param alternative For two groups, `"greater"` means that the first lives longer. For a trend, it
#'   means that the higher doses do.
#'
#' @returns A [pitman_test]. It carries a caution if unequal censoring would make it reject too
#'   often. `summary()` gives each group's events and Kaplan-Meier median.
#' @references Peto, R. and Peto, J. (1972). Asymptotically efficient rank invariant test
#'   procedures. *Journal of the Royal Statistical Society A*, 135, 185-207.
#'
#'   Neuhaus, G. (1993). Conditional rank tests for the two-sample problem under random censorship.
#'   *Annals of Statistics*, 21, 1760-1779.
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' perm_logrank(survival::Surv(time, status) ~ x, data = survival::aml)
#' perm_logrank(cbind(futime, fustat) ~ rx | resid.ds, survival::ovarian, risk_sets = "strata")
#' @concept survival
#' @concept Gehan-Breslow
#' @concept Peto-Prentice
#' @concept Tarone-Ware
#' @export
perm_logrank <- function(x, group, weights = "logrank", ties = "midrank", ..., doses = NULL,
                         risk_sets = c("pooled", "strata"), studentize = FALSE,
                         alternative = "two.sided", strata = NULL, units = NULL,
                         permutations = NULL, data = NULL, subset = NULL, na.action = NULL,
                         method = "auto", resamples = 99999, control = perm_control()) {
  input <- capture_columns(c("x", "group", "strata"), measured = FALSE)
  if (missing(risk_sets) && names_strata(input)) risk_sets <- "strata"
  settings <- list(
    weights = check_choice(weights, names(logrank_titles)),
    ties = check_choice(ties, c("midrank", "average")),
    pooled = check_choice(risk_sets, c("pooled", "strata")) == "pooled" & !check_flag(studentize),
    studentize = studentize
  )
  design <- read_lifetimes(input)
  if (!is.null(check_found(doses, "doses"))) {
    settings$doses <- read_doses(design, input$columns$group, doses)
  } else if (nlevels(design$group) > 2) {
    check_no_direction(alternative)
    alternative <- NULL
    doubt_measured_groups(design)
  }
  request <- check_request(
    method, resamples, control, "asymptotic", alternative, unique = is.null(doses) || studentize
  )
  logrank_test(design, settings, request)
}

doubt_measured_groups <- function(design) {
  labels <- levels(design$group)
  if (length(labels) > 10 && all(is_number(labels))) {
    warn_pitman(c(
      "{.arg {design$labels[['group']]}} has {length(labels)} values, each taken as a group.",
      i = "For a measurement, use {.fn perm_trend} or {.fn perm_cutpoint}."
    ), "pitman_warning_labels")
  }
}

logrank_titles <- c(
  logrank = "Logrank test", gehan = "Gehan-Breslow test", prentice = "Peto-Prentice test",
  tarone_ware = "Tarone-Ware test"
)

plain_logrank <- list(weights = "logrank", ties = "midrank", pooled = TRUE, studentize = FALSE)

logrank_test <- function(design, settings, request) {
  if (settings$studentize) check_studentized_logrank(design, settings)
  times <- list(values = design$responses, events = design$events)
  problem <- c(times, scheme_problem(design), settings)
  report <- run_test("logrank", problem, request)
  figures <- report$figures
  df <- unlist(figures[intersect(c("df", "df1", "df2"), names(figures))])
  signed <- !is.null(request$alternative)
  name <- if (signed) c("z", "t")[[length(df) + 1]] else c("chi-squared", "F")[[length(df)]]
  new_test(
    report, request, design, name_logrank(design, settings), name, parameter = df,
    contrast = if (signed) survival_contrast(design, settings$doses),
    cautions = if (!settings$studentize) censoring_caution(problem),
    asymptotic = switch(name,
      "chi-squared" = log_p_of_chisq(report$statistic, df),
      F = log_p_of_f(report$statistic, figures),
      log_p_of_t(report$statistic, request$tail, df %||% Inf)
    )
  )
}

check_studentized_logrank <- function(design, settings) {
  if (settings$ties != "midrank") {
    abort_input("A studentized logrank test needs {.code ties = \"midrank\"}.")
  }
  if (!is.null(design$units)) {
    check_variances(by_unit(design)$group)
    if (!is.null(settings$doses)) {
      abort_input(c(
        "A trend over whole {.arg units} cannot be studentized.",
        i = "Leave out {.arg doses} or {.arg studentize}."
      ))
    }
  }
}

name_logrank <- function(design, settings) {
  with_details(
    paste0(logrank_titles[[settings$weights]], if (!is.null(settings$doses)) " for trend"),
    if (settings$ties == "average") "average scores", if (settings$studentize) "studentized",
    if (!is.null(design$strata)) {
      if (settings$pooled) "pooled risk sets" else "risk sets within strata"
    }
  )
}

survival_contrast <- function(design, doses) {
  if (!is.null(doses)) {
    return(trend_contrast(design, doses, "survival lengthens"))
  }
  labels <- spelled_out(design$categories[[1]], names(design$categories))
  paste("positive if", labels[[1]], "lives longer than", labels[[2]])
}
