# Finds what a worker needs to run the user's functions.
#
# A function takes its own environments with it, but not the global one. So only the variables that
# it finds there, or further along the search path, are sent. Sending the others too would overwrite
# globals that have the same names.

# Gives the `globals` as a named list, and the names of the `packages` to attach.
worker_needs <- function(functions) {
  needs <- rlang::env(globals = list(), packages = character(), seen = list())
  add_needs(functions, needs)
  # Methods are called without being named.
  for (name in if (length(needs$seen) > 0) grep(".", ls(globalenv()), fixed = TRUE, value = TRUE)) {
    is_method <- is.function(globalenv()[[name]]) && utils::isS3method(name, envir = globalenv())
    if (is_method) add_global(name, needs)
  }
  list(globals = needs$globals, packages = needs$packages)
}

add_needs <- function(value, needs) {
  if (is.list(value) && !is.data.frame(value)) {
    lapply(unclass(value), add_needs, needs)
  } else if (is_users_code(value) && !any(vapply(needs$seen, identical, NA, value))) {
    needs$seen <- c(needs$seen, value)
    env <- environment(value)
    find <- if (is.function(value)) globals::findGlobals else function(x, ...) all.names(x)
    names <- find(value, env, dotdotdot = "return")
    for (name in unique(names)) add_variable(name, env, needs)
  }
}

# A function or a formula, unless it is a package's own.
is_users_code <- function(value) {
  env <- if (is.function(value) || inherits(value, "formula")) environment(value)
  is.environment(env) && !isNamespace(env)
}

# A call skips any local variable that is no function, so the search goes on past one.
add_variable <- function(name, env, needs) {
  while (!identical(env, globalenv())) {
    if (identical(env, emptyenv()) || isNamespace(env)) {
      return()
    }
    value <- if (exists(name, env, inherits = FALSE)) bound_value(name, env)
    add_needs(value, needs)
    if (is.function(value)) {
      return()
    }
    env <- parent.env(env)
  }
  add_global(name, needs)
}

add_global <- function(name, needs) {
  place <- Find(function(place) exists(name, place, inherits = FALSE), search())
  if (isTRUE(startsWith(place %||% "", "package:"))) {
    needs$packages <- union(needs$packages, sub("^package:", "", place))
  } else if (!is.null(place)) {
    needs$globals[name] <- list(get(name, place))
    add_needs(needs$globals[[name]], needs)
  }
}

# This also forces an argument that was never used, whose expression the worker could not evaluate.
bound_value <- function(name, env) {
  tryCatch(
    if (name == "...") eval(quote(list(...)), env) else env[[name]],
    error = function(error) NULL
  )
}
