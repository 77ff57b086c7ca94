spreads <- data.frame(
  treatment = gl(2, 5),
  value = c(15.36, 15.94, 16.01, 16.43, 16.55, 15.88, 15.91, 15.98, 16.05, 16.10)
)
