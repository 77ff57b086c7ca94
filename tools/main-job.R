# Checks that the pitman in the library given runs, counts, resamples and has its manual.

library(pitman, lib.loc = commandArgs(trailingOnly = TRUE))
invisible(capture.output(source("demo.R")))

exact <- perm_location(lead ~ district, soil_lead)
drawn <- perm_mrpp(lead ~ district, soil_lead, v = 2, weights = "n-1", method = "resample")
stopifnot(exact$count == 2056423830, abs(drawn$p.value - exact$p.value) < 0.002)
stopifnot(file.exists(file.path(find.package("pitman"), "doc", "pitman.html")))
cat("The main job runs in", basename(dirname(find.package("pitman"))), "\n")
