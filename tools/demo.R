# The main job, on data that come with R and with pitman.

library(pitman)
set.seed(1)

cat("\n== Does soil lead differ between two New Orleans school districts?\n")
print(perm_mrpp(lead ~ district, data = soil_lead))

cat("== Do two iris species differ in the length and width of their sepals?\n")
time <- system.time(print(perm_mrpp(
  cbind(Sepal.Length, Sepal.Width) ~ Species,
  data = iris, subset = Species != "setosa", resamples = 1e7
)))
cat("Ten million resamples took", round(time[["elapsed"]], 1), "seconds.\n\n")

cat("== Do two drugs differ in the sleep that they add, patient by patient?\n")
print(perm_mrbp(extra ~ group | ID, data = sleep, align = TRUE))

manual <- vignette("pitman", package = "pitman")
cat("The manual starts with vignette(\"", manual$Topic, "\"): ", manual$Title, ".\n", sep = "")
