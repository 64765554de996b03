# The simulation study of Eckardt and Moradi (2024), arXiv:2411.01065,
# section 4: global and local kappa of normal marks.
#
#   Rscript inst/studies/real-marks.R [--out=folder] [--size=fraction]

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

published <- c(
  "I: global" = 6, "I: all points" = 4.8,
  "II: global" = 40, "II: any planted point" = 100,
  "III: global" = 47, "III: any planted point" = 100,
  "IV: global" = 42.6, "IV: any planted point" = 100
)

rmax <- 0.25

# The paper gives no width, so the band has the area of the two discs.
band_half_width <- 1 / sqrt(2) - sqrt(1 / 2 - pi * shared$disc_radius^2)

# Each point's mean mark, and its distance from the region of planted marks.
scenarios <- function(layout) {
  to_band <- abs(layout$X$x - layout$X$y) / sqrt(2) - band_half_width
  list(
    I = list(mean = rep(5, layout$X$n)),
    II = list(mean = c(5, 7, 3)[layout$disc + 1], away = layout$to_discs),
    III = list(mean = c(5, 7, 7)[layout$disc + 1], away = layout$to_discs),
    IV = list(mean = ifelse(to_band <= 0, 7, 5), away = to_band)
  )
}

local_tallies <- function(name, null, found, away) {
  if (is.null(away)) {
    return(shared$tally(name, "all points", null, found))
  }
  near <- away > 0 & away <= rmax
  rbind(
    shared$tally(name, "any planted point", null, any(found[away <= 0])),
    shared$tally(name, "planted points", null, found[away <= 0]),
    shared$tally(name, "points within 0.25", null, found[near]),
    shared$tally(name, "points beyond 0.25", null, found[away > rmax])
  )
}

test_scenario <- function(name, scenario, X, nsim) {
  # The paper's N(5, 0.5) is read as R reads it: 0.5 is the standard deviation.
  X <- spatstat.geom::setmarks(X, stats::rnorm(X$n, scenario$mean, 0.5))
  global <- shared$p_values(limacomp::mark_kappa(X, rmax = rmax), nsim)
  curves <- limacomp::lima_kappa(X, rmax = rmax)
  local <- lapply(shared$nulls, function(null) {
    found <- shared$rejects(shared$p_values(curves, nsim, null = null))
    local_tallies(name, null, found, scenario$away)
  })
  rbind(
    shared$tally(name, "global", "total", shared$rejects(global)),
    local$total, local$conditional
  )
}

one_pattern <- function(intensity = 500, nsim = 500) {
  layout <- shared$disc_layout(intensity)
  cases <- scenarios(layout)
  do.call(rbind, Map(test_scenario, names(cases), cases, list(layout$X), nsim))
}

run_study <- function(settings) {
  count <- shared$scaled_count(500, settings$size)
  tallies <- shared$over_patterns("Real marks", count, 10000, one_pattern)
  shared$report_simulation(
    tallies, published, settings, "real-marks", "Real marks: kappa"
  )
}

if (sys.nframe() == 0) run_study(shared$read_settings())
