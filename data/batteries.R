batteries <- data.frame(brand = gl(2, 4), hours = c(3.6, 3.9, 4.0, 4.3, 3.8, 4.1, 4.5, 4.8))
