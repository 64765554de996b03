# Times the composition study for one part under one null on 2 threads. Run it
# on an idle machine.
#
#   Rscript inst/studies/timing.R [--out=folder] [--size=fraction]

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)
study <- shared$load_script("compositions.R")

patterns <- 500

draw_scenarios <- function(intensity) {
  layout <- shared$disc_layout(intensity)
  lapply(study$scenarios, function(scenario) {
    study$dirichlet_pattern(layout$X, study$raised_part(layout, scenario))
  })
}

curves_of <- function(make, X) {
  make(X, "clr", parts = "V1", rmax = study$rmax, threads = 2)
}

# Unlike compositions.R, this tests every point, as the paper did.
one_pattern <- function(intensity, nsim) {
  tests <- vapply(draw_scenarios(intensity), function(X) {
    shared$p_values(curves_of(limacomp::mark_tau, X), nsim, threads = 2)
    curves <- curves_of(limacomp::lima_tau, X)
    length(shared$p_values(curves, nsim, null = "total", threads = 2))
  }, 0L)
  data.frame(tests = sum(tests))
}

time_study <- function(count, intensity = 500, nsim = 500) {
  # First, so that loading the packages is not scaled up with a trial.
  one_pattern(intensity, nsim)
  seconds <- system.time(
    done <- shared$over_patterns(
      "Timing", count, 20000, function() one_pattern(intensity, nsim)
    )
  )[["elapsed"]]
  scale <- patterns / count
  data.frame(
    patterns_timed = count, local_tests = round(sum(done$tests) * scale),
    minutes = seconds * scale / 60
  )
}

run_study <- function(settings) {
  count <- shared$scaled_count(patterns, settings$size)
  shared$save_table(
    time_study(count), settings, "timing",
    "Time of the composition study, scaled to 500 patterns"
  )
}

if (sys.nframe() == 0) run_study(shared$read_settings())
