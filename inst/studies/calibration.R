# Measures the error rates of every kind of test, and exits with status 1 if one
# is out of bounds. docs/calibration.md has the methods.
#
#   Rscript inst/studies/calibration.R [--out=folder] [--size=fraction]

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

parts <- c(
  "labelling", "auto", "neighbours", "stationary", "screen", "given", "groups",
  "designs", "ranges"
)

if (sys.nframe() == 0) {
  settings <- shared$read_settings()
  shared$judge(unlist(lapply(parts, function(part) {
    script <- shared$load_script(sprintf("calibration-%s.R", part))
    script$run_study(settings)$held
  })))
}
