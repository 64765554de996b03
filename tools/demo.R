# The main job. Usage: Rscript tools/demo.R MAP.png

library(limacomp)

curves <- lima_gamma(jura_soil, "clr")
test <- envelope_test(curves, seed = 1)

print(test)
cat("\nThe first significant ranges:\n")
print(head(significant_ranges(test)))

map <- commandArgs(trailingOnly = TRUE)[1]
ggplot2::ggsave(map, plot(test), width = 9, height = 6, dpi = 150, bg = "white")
cat("\nThe map is in ", map, "\n", sep = "")
