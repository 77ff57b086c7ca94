# Reads a linear model's formula and data.

# `labels` holds quosures for the columns that classify the rows, by role. Gives the `responses`,
# any `offset`, the model matrix as `predictors`, the `labels` and their `names`, the `terms`, the
# `frame` of its variables, the `levels` of its factors, and the counts of rows.
# If the coefficients are `signed` and reported, text is sorted as factor() sorts it. If the model
# may be of `distances` and is given those, its responses have no column. A `response` stands in for
# the left side.
read_model <- function(formula, data, subset, na.action, labels = list(), sum_coded = FALSE,
                       signed = FALSE, distances = FALSE, response = NULL) {
  terms <- model_terms(formula, data)
  data <- check_data(data)
  quosure <- rlang::new_quosure(formula[[2]], environment(formula) %||% globalenv())
  columns <- c(
    list(x = response %||% evaluate_term(quosure, data)), lapply(labels, evaluate_labels, data)
  )
  if (inherits(columns$x, "dist") && !distances) check_responses(NULL)
  predictors <- stats::delete.response(terms)
  attr(data, "grouping") <- setdiff(attr(data, "grouping"), all.vars(predictors))
  input <- new_input(columns, c(list(x = quosure), labels), data, subset, na.action)
  names <- input$names
  frame <- model_frame(predictors, data, columns$x, names[["x"]], signed)
  matched <- match_predictors(input, frame, data)
  frame <- matched$frame
  table <- read_rows(matched$input)
  if (distances) {
    doubt_data_columns(c(input, formula = TRUE), quosure, TRUE)
    table$responses <- table$responses %||% matrix(0, length(table$rows), 0)
  }
  check_finite(check_responses(table$responses))
  gaps <- function(x) !stats::complete.cases(x)[table$rows]
  lacking <- lapply(Filter(anyNA, as.list(frame)), gaps)
  check_missing(lacking, table$rows, na.action)
  incomplete <- Reduce(`|`, lacking, table$incomplete)
  used <- keep_rows(table, !incomplete, names)
  if (length(used$rows) == 0) abort_input("No row has all the variables of the model.")

  dropped <- which(incomplete)
  if (!identical(used$rows, seq_len(nrow(frame)))) frame <- frame[used$rows, , drop = FALSE]
  factors <- names(Filter(is.factor, frame))
  frame[factors] <- Map(used_levels, frame[factors], factors)
  contrasts <- if (sum_coded) sum_contrasts(frame)
  c(used, list(
    predictors = model_matrix(frame, contrasts), offset = model_offset(frame), names = names,
    terms = attr(frame, "terms"), levels = lapply(frame[factors], levels), dropped = dropped,
    units = predictor_units(matched$frame), n = c(observations = nrow(frame)),
    data_name = deparse1(formula), frame = `attr<-`(frame, "named", NULL)
  ))
}

sum_contrasts <- function(frame) {
  factors <- Filter(is.factor, as.list(frame))
  if (length(factors) > 0) lapply(factors, function(x) "contr.sum")
}

# Matches the response, the labels and the predictors by name, in the order of `data` if it has any.
match_predictors <- function(input, frame, data) {
  terms <- attr(frame, "terms")
  roles <- sprintf("predictor %d", seq_along(frame))
  ids <- function(column, variable) {
    column_names(column, rlang::new_quosure(variable, environment(terms) %||% globalenv()), data)
  }
  input$ids[roles] <- Map(ids, attr(frame, "named"), as.list(attr(terms, "variables"))[-1])
  input$columns[roles] <- frame
  input$names[roles] <- names(frame)
  input <- match_rows(input, attr(data, "row_names"))
  frame[] <- input$columns[roles]
  input$columns[roles] <- NULL
  list(input = input, frame = frame)
}

model_terms <- function(formula, data) {
  check_formula(formula)
  if (any(c("|", "||", "Error") %in% setdiff(all.names(formula[[3]]), all.vars(formula)))) {
    abort_input(c(
      "{.arg formula} must hold fixed effects only.",
      i = "Give blocks and subjects to {.fn perm_regression}, as in
           {.code perm_regression(y ~ x, data, strata = ~block, units = ~subject)}."
    ))
  }
  if (is.matrix(data)) data <- as.data.frame(data)
  with_input_errors(stats::terms(formula, data = data), "Cannot read {.arg formula}.")
}

# A single string names a column, and `~ a + b` means the combinations of two.
evaluate_labels <- function(quosure, data) {
  crossed <- function(term) {
    joined <- rlang::is_call(term, c("+", "*", "/", ":"), n = 2)
    if (joined) call(":", crossed(term[[2]]), crossed(term[[3]])) else term
  }
  if (!rlang::is_call(rlang::quo_get_expr(quosure), c("+", "*", "/", ":"))) {
    value <- evaluate(quosure, data)
    if (!rlang::is_formula(value, lhs = FALSE)) {
      return(if (rlang::is_string(value) && value %in% names(data)) data[[value]] else value)
    }
    quosure <- rlang::as_quosure(value)
  }
  evaluate_term(rlang::quo_set_expr(quosure, crossed(rlang::quo_get_expr(quosure))), data)
}

# The predictors, as factors and numbers, with a row for each of the `responses`. Its attribute
# `named` holds them as they were evaluated, with their names and units.
model_frame <- function(terms, data, responses, name, signed = TRUE) {
  count <- count_rows(responses)
  variables <- attr(terms, "variables")
  if (length(variables) == 1) {
    return(structure(data.frame(row.names = seq_len(count)), terms = terms))
  }
  env <- environment(terms) %||% globalenv()
  cleaned <- cleaned_variables(variables, data, env)
  data[names(cleaned)] <- cleaned
  used <- names(data) %in% all.vars(variables)
  data[used] <- Map(plain_predictor, data[used], names(data)[used])
  frame <- with_unfound_errors(
    stats::model.frame(terms, data, na.action = stats::na.pass),
    "Cannot evaluate the predictors.", rlang::new_quosure(variables, env), data
  )
  if (!is.null(responses)) check_lengths(c(count, nrow(frame)), c(name, names(frame)[[1]]))
  attr(frame, "named") <- Map(known_predictor, frame, names(frame))
  read <- function(x, name) {
    x <- plain_predictor(x, name)
    if (is_text(x) && !is.null(responses)) doubt_numbers_as_text(clean_text(x), name)
    if (is.character(x)) {
      as_labels(x, name, signed)
    } else if (is.factor(x)) {
      clean_text(x)
    } else if (is.logical(x)) {
      factor(x)
    } else if (inherits(x, "units")) {
      as.double(x)
    } else {
      x
    }
  }
  frame[] <- Map(read, attr(frame, "named"), names(frame))
  frame
}

# A matrix of numbers is a basis, such as that of a spline, whatever its class.
known_predictor <- function(x, name) {
  if (is.matrix(x) && is.numeric(x) && !inherits(x, "Surv")) x else as_known(x, name)
}

# A labelled column is a factor if each of its values has a label.
plain_predictor <- function(x, name) {
  if (!inherits(x, c("haven_labelled", "integer64"))) {
    return(x)
  }
  values <- without_value_labels(x)
  named <- inherits(x, "haven_labelled") && all(values %in% c(NA, attr(x, "labels")))
  if (named || is.character(values)) as_labels(x, name) else as_numbers(x, name)
}

# For each predictor that has a unit, an empty column in that unit.
predictor_units <- function(frame) {
  measured <- Filter(function(x) unit_kind(x) != "plain", attr(frame, "named"))
  lapply(measured, function(x) in_unit_of(x, x)[0])
}

used_levels <- function(x, name) {
  used <- nlevels(tidy_labels(x, name))
  if (used < 2) {
    abort_input(c("{.arg {name}} has only one level here.", i = "Leave it out of the formula."))
  }
  if (used < nlevels(x)) droplevels(x) else x
}

model_matrix <- function(frame, contrasts) {
  predictors <- with_input_errors(
    stats::model.matrix(attr(frame, "terms"), frame, contrasts),
    "Cannot make a model matrix of the predictors."
  )
  if (!is.double(predictors)) storage.mode(predictors) <- "double"
  check_finite(predictors)
}

model_offset <- function(frame) {
  drop(check_finite(cbind(offset = stats::model.offset(frame) %||% 0)))
}

# A column far from 0, such as a time, would pass for a copy of the intercept. A test has no use for
# the coefficients, so it can move such columns.
model_problem <- function(model, predictors = model$predictors, move = TRUE) {
  if (move && "(Intercept)" %in% colnames(predictors)) {
    ends <- apply(predictors, 2, range)
    far <- ends[2, ] > ends[1, ] & abs(ends[1, ]) > 1e4 * (ends[2, ] - ends[1, ])
    predictors[, far] <- predictors[, far] - rep(ends[1, far], each = nrow(predictors))
  }
  list(values = model$responses - model$offset, predictors = predictors)
}

# The `coefficients` and `residuals` as matrices, the `objective`, and whether the fit is `unique`.
fit_model <- function(problem, fit, control, tau = NULL) {
  solution <- run_core("fit", c(problem[c("values", "predictors")], fit = fit, tau = tau), control)
  shape <- function(values, rows) {
    matrix(values, ncol = ncol(problem$values), dimnames = list(rows, colnames(problem$values)))
  }
  solution$coefficients <- shape(solution$coefficients, colnames(problem$predictors))
  solution$residuals <- shape(solution$residuals, NULL)
  solution
}

# The quosures of those of the calling function's arguments that are given and not NULL.
capture_labels <- function(..., frame = parent.frame()) {
  given <- function(quosure) !rlang::quo_is_missing(quosure) && !rlang::quo_is_null(quosure)
  Filter(given, lapply(rlang::set_names(c(...)), quoted_argument, frame))
}

check_terms <- function(terms, model, arg = deparse(substitute(terms))) {
  known <- attr(model$terms, "term.labels")
  force(arg)
  if (rlang::is_formula(terms)) terms <- attr(stats::terms(terms), "term.labels")
  parts <- function(labels) lapply(strsplit(gsub("[` ]", "", labels), ":", fixed = TRUE), sort)
  found <- if (is.character(terms)) match(parts(terms), parts(known))
  if (length(found) == 0 || anyNA(found)) {
    abort_input(if (length(known) == 0) {
      "The model has no terms. Give {.arg formula} some predictors."
    } else {
      "{.arg {arg}} must name terms of the model: {listed(known, 'or', 20)}."
    })
  }
  unique(found)
}

# NULL for the median, which needs no mention.
check_tau <- function(tau, fit = "lad") {
  tau <- check_level(tau)
  if (tau == 0.5) {
    return(NULL)
  }
  if (fit == "ols") {
    abort_input(
      c("Least squares fits the mean, so it has no {.arg tau}.", i = "Use {.code fit = \"lad\"}.")
    )
  }
  if (min(tau, 1 - tau) < 1e-4) abort_input("{.arg tau} must be from 0.0001 to 0.9999, not {tau}.")
  tau
}
