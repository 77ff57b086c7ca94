# Numbers and lines as text.

format_each <- function(values, digits) {
  vapply(values, format, "", digits = digits, USE.NAMES = FALSE)
}

equations <- function(values, digits) {
  sprintf("%s = %s", names(values), format_each(values, digits))
}

wrap_text <- function(text) {
  strwrap(valid_text(as.character(text)), getOption("width"), exdent = 2)
}

# Breaks lines between items, and within one only if it is too long for a line of its own.
wrap_items <- function(items, title = NULL, separator = ",") {
  pieces <- valid_text(c(title, paste0(items, c(rep(separator, length(items) - 1), ""))))
  lines <- pieces[[1]]
  for (piece in pieces[-1]) {
    last <- length(lines)
    longer <- paste(lines[[last]], piece)
    if (nchar(longer, "width") < getOption("width")) {
      lines[[last]] <- longer
    } else {
      lines[[last + 1]] <- paste(" ", piece)
    }
  }
  fold <- function(line) {
    if (nchar(line, "width") <= getOption("width")) {
      return(line)
    }
    strwrap(line, getOption("width"), indent = 2 * startsWith(line, " "), exdent = 2)
  }
  unlist(lapply(lines, fold))
}

format_count <- function(count, log = base::log(count)) {
  if (count < 1e15) format(unname(count), big.mark = ",", scientific = FALSE) else format_log(log)
}

format_counts <- function(counts) {
  vapply(counts, format_count, "", USE.NAMES = FALSE)
}

# A positive number from its logarithm, even beyond the range of a double.
format_log <- function(log, digits = 4) {
  if (abs(log) < 700) {
    # R would write 0.0001 as 1e-04, which few journals take.
    plain <- log > log(0.99999e-4) && log <= 0
    return(format(exp(log), digits = digits, scientific = if (plain) FALSE else NA))
  }
  exponent <- floor(log / log(10))
  leading <- signif(exp(log - exponent * log(10)), digits)
  carried <- leading >= 10
  sprintf("%se%+.0f", format(leading / 10^carried, digits = digits), exponent + carried)
}
