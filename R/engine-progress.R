# The progress bar of a long job.

new_progress <- function(wanted, owner = parent.frame()) {
  wanted <- wanted && !is_forked() && !isTRUE(getOption("knitr.in.progress"))
  due <- proc.time()[["elapsed"]] + getOption("cli.progress_show_after", 2)
  bar <- NULL
  force(owner)
  update <- function(fraction) {
    if (wanted && proc.time()[["elapsed"]] >= due) {
      first <- is.null(bar)
      bar <<- bar %||% cli::cli_progress_bar(
        total = 1000, format = "Permuting {cli::pb_bar} {cli::pb_percent}",
        current = FALSE, auto_terminate = FALSE, .auto_close = FALSE, .envir = owner
      )
      done <- floor(1000 * fraction)
      cli::cli_progress_update(set = done, id = bar, force = first, .envir = owner)
    }
  }
  list(update = update, close = function() if (!is.null(bar)) cli::cli_progress_done(bar))
}
