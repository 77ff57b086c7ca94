# The size of a term's effect, and its direction.

# NULL unless the term is one column and there is one response. The estimate is `scale` times the
# coefficient, since each factor is coded 1 and -1.
term_effect <- function(model, term) {
  if (sum(attr(model$predictors, "assign") == term) != 1 || ncol(model$responses) != 1) {
    return(NULL)
  }
  variables <- as.list(model$frame)[attr(model$terms, "factors")[, term] > 0]
  is_factor <- vapply(variables, is.factor, NA)
  difference <- function(x, name) paste(spelled_out(levels(x), name), collapse = " - ")
  differences <- unlist(Map(difference, variables[is_factor], names(variables)[is_factor]))
  if (length(differences) > 1) differences <- paste0("(", differences, ")", collapse = " by ")
  sloping <- !all(is_factor)
  per <- if (sloping) paste("per unit of", paste(names(variables)[!is_factor], collapse = " x "))
  list(
    scale = 2^sum(is_factor), contrast = toString(c(differences, per)),
    name = paste(c(rep("difference", sum(is_factor)), if (sloping) "slope"), collapse = " in ")
  )
}

# Wald's statistic is no ratio of sums of squares, so a studentized test asks for the usual F.
partial_eta_squared <- function(report) {
  problem <- report$recipe$problem
  if (isTRUE(problem$studentize) && is.null(problem$own_effects)) {
    problem[c("studentize", "scale", "method", "resamples", "tail")] <- NULL
    report <- describe_only("term", problem)
  }
  1 / (1 + report$figures$df_residual / (report$figures[["df"]] * report$statistic))
}
