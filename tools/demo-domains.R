# The README's picture of domains. Usage: Rscript tools/demo-domains.R MAP.png

library(limacomp)

domains <- mark_domains(jura_soil, "clr", seed = 1)
print(domains)

map <- commandArgs(trailingOnly = TRUE)[1]
ggplot2::ggsave(
  map, plot(domains), width = 6, height = 4.6, dpi = 130, bg = "white"
)
