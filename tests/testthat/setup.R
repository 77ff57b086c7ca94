withr::local_options(pitman.progress = FALSE, .local_envir = teardown_env())
# Some packages look the time zone up when they load, which fails in a container.
withr::local_timezone("UTC", .local_envir = teardown_env())
