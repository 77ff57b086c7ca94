# The one reader of text: what is no part of a label, and what looks like a slip.

is_text <- function(x) {
  is.character(x) || is.factor(x)
}

# Outer spaces are no part of a label, and a blank is missing. Takes text or a factor.
clean_text <- function(x) {
  old <- if (is.factor(x)) levels(x) else unique(as.vector(x))
  new <- trim_text(old)
  changed <- which(new != old | !nzchar(new))
  if (length(changed) == 0) {
    return(x)
  }
  if (!is.factor(x)) {
    x[] <- replace(new, !nzchar(new), NA)[match(x, old)]
    return(x)
  }
  # A padded level takes the place of its clean twin, if it has one.
  twins <- changed[new[changed] %in% old]
  levels <- setdiff(new[setdiff(seq_along(new), twins)], "")
  structure(match(new, levels)[x], levels = levels, class = class(x), names = names(x))
}

# Works on bytes, since text that was read in the wrong encoding is not valid.
trim_text <- function(text) {
  outer <- function(space) sprintf("^(?:%s)+|(?:%s)+$", space, space)
  in_utf8 <- "[ \\t\\r\\n]|\\xc2\\xa0|\\xe2\\x80[\\x80-\\x8b\\xaf]|\\xe3\\x80\\x80|\\xef\\xbb\\xbf"
  at <- grep("^[^!-~]|[^!-~]$", text, perl = TRUE, useBytes = TRUE)
  if (length(at) > 0) {
    padded <- text[at]
    trim <- function(space) gsub(outer(space), "", padded, perl = TRUE, useBytes = TRUE)
    trimmed <- ifelse(validUTF8(padded), trim(in_utf8), trim("[ \\t\\r\\n\\xa0]"))
    Encoding(trimmed) <- Encoding(padded)
    text[at] <- trimmed
  }
  text
}

# Text that any function can take, with each invalid byte as U+FFFD.
valid_text <- function(text) {
  latin1 <- Encoding(text) == "latin1"
  text[latin1] <- enc2utf8(text[latin1])
  replacement <- rawToChar(as.raw(c(0xef, 0xbf, 0xbd)))
  iconv(text, "UTF-8", "UTF-8", sub = replacement)
}

fold_case <- function(text) {
  tolower(valid_text(text))
}

# Dictionary order, the same in every locale.
order_text <- function(text) {
  folded <- chartr(paste(LETTERS, collapse = ""), paste(letters, collapse = ""), valid_text(text))
  order(folded, valid_text(text), decreasing = c(FALSE, TRUE), method = "radix")
}

# Labels that people write for "missing". A dash beside a plus is a result.
missing_codes <- function(labels) {
  codes <- c(
    "n/?a", "n\\.a\\.?", "nan", "null", "missing", "\\.+", "\\?+", "#[a-z0-9/]+[!?]", "#n/a"
  )
  if (!any(grepl("+", labels, fixed = TRUE, useBytes = TRUE))) codes <- c(codes, "-+")
  pattern <- paste0("^(", paste(codes, collapse = "|"), ")$")
  grep(pattern, labels, ignore.case = TRUE, perl = TRUE, value = TRUE, useBytes = TRUE)
}

is_total <- function(labels) {
  pattern <- "^\\s*(grand |row |column |sub-?)?(totals?|sums?):?\\s*$"
  grepl(pattern, labels, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
}

# Labels that differ only by case, a final full stop, the width of their letters or the encoding of
# an accent.
alike_labels <- function(labels) {
  keys <- sub("(?<=[^.])\\.$", "", fold_case(labels), perl = TRUE)
  if (any(nchar(keys, "bytes") > nchar(keys))) {
    keys <- tolower(chartr("\uff01-\uff5e", "!-~", keys))
    irregular <- grepl("[\u0300-\u036f\ufffd]", keys, perl = TRUE)
    plain <- gsub(".[\u0300-\u036f]+|[^ -~]", "?", keys, perl = TRUE)
    suspect <- plain %in% intersect(plain[irregular], plain[!irregular])
    keys[suspect] <- plain[suspect]
  }
  labels[keys %in% keys[duplicated(keys)]]
}

# `sizes` are how often each of the `labels` is used.
doubt_labels <- function(labels, name, sizes = NULL) {
  if (!any(grepl("[^0-9]", labels, perl = TRUE, useBytes = TRUE))) {
    return(invisible())
  }
  alike <- alike_labels(labels)
  if (length(alike) > 0) {
    warn_pitman(c(
      "Some labels of {.arg {name}} differ only by case, punctuation or encoding: {listed(alike)}.",
      i = "They are kept apart. Make them the same if they mean the same."
    ), "pitman_warning_labels")
  }
  codes <- missing_codes(labels)
  if (length(codes) > 0) {
    warn_pitman(c(
      "{.arg {name}} has the label {listed(codes[[1]])}, which is taken as a category.",
      i = "If it means \"missing\", make it {.code NA}, or read the file with {.arg na.strings}."
    ), "pitman_warning_labels")
  }
  total <- labels[is_total(labels)][1]
  others <- sizes[!labels %in% total]
  if (!is.na(total) && length(others) > 1 && sizes[labels == total] %in% c(sum(others), 1)) {
    warn_total("The label {listed(total)} of {.arg {name}} is taken as a category.")
  }
}

warn_total <- function(problem, .envir = parent.frame()) {
  remedy <- "If it holds totals, leave it out."
  warn_pitman(c(problem, i = remedy), "pitman_warning_totals", .envir)
}

# Whether each value reads as a number, as in "12", "1,5", "<0.1" or "3 kg".
starts_as_number <- function(text) {
  grepl("^\\s*[-+<>$]?\\s*[.,]?[0-9]", text, useBytes = TRUE)
}

is_number <- function(text) {
  pattern <- "^\\s*[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?\\s*$"
  grepl(pattern, text, perl = TRUE, useBytes = TRUE)
}

# Why a column of numbers was read as text, and what to do. The first of `text` that is no number is
# the `example`.
why_text <- function(text, in_factor) {
  convert <- if (in_factor) "{.code as.numeric(as.character())}" else "{.code as.numeric()}"
  unreadable <- which(!is_number(text))
  only_first <- identical(unreadable, 1L) && length(text) > 1
  all_like <- function(pattern) all(grepl(pattern, text[unreadable], useBytes = TRUE))
  remedy <- if (length(unreadable) == 0) {
    paste0("Convert it with ", convert, ".")
  } else if (all_like("^[-+]?[0-9]{1,3}(,[0-9]{3})+(\\.[0-9]+)?$")) {
    "If the comma separates thousands, remove it. If it is a decimal comma, use {.fn read.csv2}."
  } else if (all_like("^[-+]?[0-9][^,A-Za-z]*,[0-9]+$")) {
    "That is a decimal comma. Read the file with {.fn read.csv2}, or with {.code dec = \",\"}."
  } else if (all(text[unreadable] %in% missing_codes(text))) {
    "If that means \"missing\", read the file with it in {.arg na.strings}."
  } else if (only_first && all_like("^[^0-9]*[A-Za-z%][^0-9]*$")) {
    "That is its first row. If it holds units or a second header, skip it when reading the file."
  } else {
    paste0("Correct that value or make it {.code NA}, then convert with ", convert, ".")
  }
  list(example = c(text[unreadable], text)[[1]], remedy = remedy)
}

present_text <- function(x) {
  text <- as.character(clean_text(if (is.factor(x)) x else unclass(x)))
  text[!is.na(text)]
}

abort_text <- function(x, name) {
  text <- present_text(x)
  why <- if (any(starts_as_number(text))) {
    why_text(text, is.factor(x))
  } else {
    list(
      example = text[1],
      remedy = "Give numbers, or make it an ordered factor for a test on ranks or a factor for
                MRPP."
    )
  }
  abort_input(
    c("{.arg {name}} must hold numbers, but it is {kind}, such as {example}.", i = why$remedy),
    example = listed(why$example), kind = if (is.factor(x)) "a factor" else "text"
  )
}

# A variable of numbers becomes one of categories if a single cell holds anything else. A factor
# whose levels are all numbers was made on purpose.
doubt_numbers_as_text <- function(x, name) {
  kinds <- if (is.factor(x)) levels(x) else unique(x[!is.na(x)])
  numbers <- is_number(kinds)
  written <- grepl("^[-+<>]?[0-9.,]*[0-9][0-9.,]*$", kinds, useBytes = TRUE)
  misread <- sum(written) >= max(5, 0.75 * length(kinds)) || all(written) && !is.factor(x)
  if (length(kinds) > 0 && misread && !(is.factor(x) && all(numbers))) {
    why <- why_text(present_text(x), is.factor(x))
    warn_pitman(c(
      "{.arg {name}} holds numbers as text, such as {listed(why$example)}, so it is taken as
       categories.",
      i = why$remedy, i = if (all(numbers)) "If categories are meant, use {.fn factor}."
    ), "pitman_warning_labels")
  }
}
