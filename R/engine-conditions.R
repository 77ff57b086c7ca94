# Classed errors and warnings. Messages use cli's markup, and can refer to the caller's variables
# and to the values named in `...`. Errors blame the user's own call.

abort_input <- function(message, ..., parent = NULL, .envir = parent.frame()) {
  abort_pitman(message, "pitman_error_input", rlang::env(.envir, ...), parent)
}

abort_limit <- function(message, ..., .envir = parent.frame()) {
  abort_pitman(message, "pitman_error_limit", rlang::env(.envir, ...))
}

abort_pitman <- function(message, class, .envir = parent.frame(), parent = NULL) {
  class <- c(class, "pitman_error")
  cli::cli_abort(message, class = class, parent = parent, call = entry_frame(), .envir = .envir)
}

warn_pitman <- function(message, class, .envir = parent.frame()) {
  cli::cli_warn(message, class = c(class, "pitman_warning"), .envir = .envir)
}

# Evaluates `value`, which runs several tests, without repeating any of pitman's warnings.
warning_once <- function(value) {
  seen <- character()
  withCallingHandlers(value, pitman_warning = function(warning) {
    message <- conditionMessage(warning)
    if (message %in% seen) invokeRestart("muffleWarning")
    seen <<- c(seen, message)
  })
}

# The frame of the innermost exported function that is running.
entry_frame <- function() {
  namespace <- topenv()
  exported <- mget(getNamespaceExports(namespace), namespace, inherits = TRUE)
  for (frame in rev(seq_len(sys.nframe()))) {
    if (any(vapply(exported, identical, logical(1), sys.function(frame)))) {
      return(sys.frame(frame))
    }
  }
  NULL
}

# Evaluates the user's own expression, and gives any failure a class and a context.
with_input_errors <- function(value, message, .envir = parent.frame()) {
  withCallingHandlers(value, error = function(error) as_input_error(error, message, .envir))
}

as_input_error <- function(error, message, .envir) {
  if (!inherits(error, "pitman_error")) abort_input(message, parent = error, .envir = .envir)
}

# A value as it should appear in a message.
describe <- function(value) {
  if (is.null(value)) {
    "NULL"
  } else if (is.character(value) && length(value) == 1) {
    encodeString(value, quote = "\"")
  } else if (is.atomic(value) && length(value) == 1) {
    format(value, digits = 15)
  } else if (is.vector(value) && is.atomic(value)) {
    sprintf("a %s vector of length %.0f", mode(value), length(value))
  } else {
    sprintf("an object of class <%s>", class(value)[[1]])
  }
}

# Text that cli is not to read as markup.
as_is <- function(text) {
  gsub("([{}])", "\\1\\1", text)
}

# Quoted labels as a phrase. Their spaces are made unbreakable so that cli does not squeeze them.
listed <- function(labels, conjunction = "and", most = 6) {
  items <- encodeString(valid_text(as.character(utils::head(labels, most))), quote = "\"")
  items <- gsub(" ", "\u00a0", items, fixed = TRUE)
  if (length(labels) > most) items <- c(items, paste(length(labels) - most, "more"))
  last <- length(items)
  if (last == 1) items else paste(toString(items[-last]), conjunction, items[[last]])
}
