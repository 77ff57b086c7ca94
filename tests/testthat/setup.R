withr::local_options(pitman.progress = FALSE, .local_envir = teardown_env())
