# Turns the columns that people have into the groups, strata and blocks that they mean.

# Text is sorted as factor() sorts it, since the order gives an estimate its sign. If the order is
# not `meaningful`, as for strata, it is the same in every locale, and so are the draws for a seed.
as_labels <- function(x, name, meaningful = TRUE) {
  if (inherits(x, "pitman_crossed")) {
    return(cross_labels(Map(as_labels, unclass(x), names(x), meaningful)))
  }
  x <- as_one_vector(x, name, as_known_labels)
  if (is.factor(x)) {
    return(clean_text(x))
  }
  if (inherits(x, "integer64")) {
    return(integer64_as_labels(x))
  }
  codes <- if (inherits(x, "haven_labelled")) attr(x, "labels")
  plain_labels(without_value_labels(x), codes, meaningful)
}

as_one_vector <- function(x, name, convert = as_known) {
  if (is.data.frame(x) && length(x) == 1) x <- x[[1]]
  if (!is.list(x) || inherits(x, "POSIXlt")) x <- convert(x, name)
  if (inherits(x, "dist")) check_responses(NULL)
  if (!is.atomic(x) || is.null(x) || NCOL(x) != 1) {
    abort_input("{.arg {name}} must be one vector of labels, not {describe(x)}.")
  }
  x
}

# Unlike factor(), this keeps apart long identifiers that agree in their first 15 digits.
plain_labels <- function(x, named_codes = NULL, meaningful = TRUE) {
  dim(x) <- NULL
  if (inherits(x, "units")) x <- as.double(x)
  if (is.double(x) && !is.object(x)) x <- ifelse(x == round(x), x, signif(x, 15))
  if (is.character(x)) x <- clean_text(x)
  codes <- unique(x[!is.na(x)])
  codes <- if (is.character(x) && !meaningful) codes[order_text(codes)] else sort(codes)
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

# Drops unused levels, and warns of labels that look like slips.
tidy_labels <- function(labels, name) {
  sizes <- tabulate(labels, nlevels(labels))
  used <- sizes > 0
  levels <- levels(labels)[used]
  # A level that is NA was made a category on purpose, by addNA().
  doubt_labels(levels[!is.na(levels)], name, sizes[used][!is.na(levels)])
  levels[is.na(levels)] <- "NA"
  structure(cumsum(used)[as.integer(labels)], levels = levels, class = "factor")
}

group_sizes <- function(labels) {
  levels <- attr(labels, "levels")
  `names<-`(tabulate(labels, length(levels)), levels)
}
