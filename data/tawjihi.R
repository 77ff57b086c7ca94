tawjihi <- data.frame(
  region = factor(rep(c("West Bank", "Gaza Strip"), each = 10), c("West Bank", "Gaza Strip")),
  score = c(
    57.4, 70.1, 92.9, 93.4, 66.0, 58.1, 55.5, 79.8, 51.5, 84.2,
    73.3, 50.1, 71.8, 56.5, 68.4, 55.9, 59.6, 81.3, 58.5, 69.7
  )
)
