# The main job. Usage: Rscript tools/demo.R MAP.png

library(limacomp)

curves <- lima_gamma(jura_soil, "clr", whole = TRUE)
test <- envelope_test(curves, nsim = "auto", null = "stationary", seed = 1)

print(test)
cat("\nThe first significant ranges:\n")
print(head(significant_ranges(test)))

map <- commandArgs(trailingOnly = TRUE)[1]
ggplot2::ggsave(map, plot(test), width = 6, height = 5, dpi = 150, bg = "white")
cat("\nThe map is in ", map, "\n", sep = "")
