# Turns the columns that people have into the groups, strata and blocks that they mean.

as_labels <- function(x, name) {
  if (inherits(x, "pitman_crossed")) {
    return(cross_labels(Map(as_labels, unclass(x), names(x))))
  }
  x <- as_one_vector(x, name)
  if (is.factor(x)) {
    return(x)
  }
  if (inherits(x, "integer64")) {
    return(integer64_as_labels(x))
  }
  plain_labels(without_declared_missing(x), if (inherits(x, "haven_labelled")) attr(x, "labels"))
}

as_one_vector <- function(x, name) {
  if (is.data.frame(x) && length(x) == 1) x <- x[[1]]
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (!is.atomic(x) || is.null(x) || NCOL(x) != 1) {
    abort_input("{.arg {name}} must be one vector of labels, not {describe(x)}.")
  }
  x
}

# Unlike factor(), this keeps apart long identifiers that agree in their first 15 digits.
plain_labels <- function(x, named_codes = NULL) {
  dim(x) <- NULL
  if (is.double(x) && !is.object(x)) x <- ifelse(x == round(x), x, signif(x, 15))
  codes <- sort(unique(x))
  levels <- if (is.numeric(codes)) sprintf("%.16g", codes) else as.character(codes)
  named <- match(codes, named_codes)
  levels[!is.na(named)] <- names(named_codes)[named[!is.na(named)]]
  structure(match(x, codes), levels = make.unique(levels), class = "factor")
}

integer64_as_labels <- function(x) {
  halves <- integer64_halves(x)
  labels <- cross_labels(lapply(halves, plain_labels))
  values <- (halves$high * 2^32 + halves$low)[match(seq_len(nlevels(labels)), as.integer(labels))]
  `attr<-`(labels, "levels", make.unique(sprintf("%.0f", values)))
}

# The combinations that occur of two factors.
cross_labels <- function(factors) {
  if (length(factors[[1]]) != length(factors[[2]])) {
    abort_input("{.arg {names(factors)}} must have one length, not lengths {lengths(factors)}.")
  }
  key <- as.double(factors[[1]]) * nlevels(factors[[2]]) + as.double(factors[[2]])
  keys <- sort(unique(key))
  first <- match(keys, key)
  levels <- paste(factors[[1]][first], factors[[2]][first], sep = ":")
  structure(match(key, keys), levels = make.unique(levels), class = "factor")
}

# Drops unused levels, and warns of labels that were probably meant to be the same.
tidy_labels <- function(labels, name) {
  used <- tabulate(labels, nlevels(labels)) > 0
  levels <- levels(labels)[used]
  levels[is.na(levels)] <- "NA"
  readable <- iconv(enc2utf8(levels), "UTF-8", "UTF-8", sub = "byte")
  keys <- tolower(trimws(readable, whitespace = "[\\h\\v]"))
  alike <- readable[keys %in% keys[duplicated(keys)]]
  if (length(alike) > 0) {
    warn_pitman(c(
      "Some labels of {.arg {name}} differ only by case or outer spaces: {listed(alike)}.",
      i = "They are kept apart. Make them the same if they mean the same."
    ), "pitman_warning_labels")
  }
  structure(cumsum(used)[as.integer(labels)], levels = levels, class = "factor")
}

group_sizes <- function(labels) {
  rlang::set_names(tabulate(labels, nlevels(labels)), levels(labels))
}
