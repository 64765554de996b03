# Makes data/jura_soil.rda from gstat's copy of the Jura survey.
# Run from the top of the repository: Rscript data-raw/jura_soil.R

jura <- new.env()
utils::data("jura", package = "gstat", envir = jura)
sites <- rbind(jura$jura.pred, jura$jura.val)
metals <- sites[c("Cd", "Co", "Cr", "Cu", "Ni", "Pb", "Zn")]
rownames(metals) <- NULL

jura_soil <- spatstat.geom::ppp(
  sites$Xloc, sites$Yloc,
  window = spatstat.geom::ripras(sites$Xloc, sites$Yloc),
  marks = metals
)
spatstat.geom::unitname(jura_soil) <- "km"

save(jura_soil, file = "data/jura_soil.rda", compress = "xz")
