# Reruns the papers' simulations and applications, then times one of them.
# docs/studies.md sets the figures beside the published ones.
#
#   Rscript inst/studies/run.R [data folder] [--out=folder] [--size=fraction]

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

settings <- shared$read_settings()
scripts <- c(
  "real-marks.R", "compositions.R", "inhomogeneous.R", "longleaf.R",
  "stand-ins.R", "timing.R"
)
for (script in scripts) shared$load_script(script)$run_study(settings)
cat("\nThe tables and figures are in ", settings$out, "\n", sep = "")
