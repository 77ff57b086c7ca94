# Draws the README's figure.

library(pitman)
png("man/figures/maize.png", width = 1200, height = 560, res = 160)
par(mar = c(4, 4, 2.5, 0.5))
plot(perm_paired(height ~ fertilized | pair, data = maize))
invisible(dev.off())
