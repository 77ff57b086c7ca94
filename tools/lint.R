# Lints all R code. The package must be installed, so that calls across files are understood.

library(pitman)
source("bench/measure.R")
lints <- c(lintr::lint_package(), lintr::lint_dir("bench"), lintr::lint_dir("tools"))
for (lint in lints) print(lint)
cat(length(lints), "lints\n")
quit(status = as.integer(length(lints) > 0))
