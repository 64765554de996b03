# The simulation study of Baldzuhn and Eckardt (2026), arXiv:2605.11766, section
# 4: global and local tau of a clr coordinate of Dirichlet marks.
#
#   Rscript inst/studies/compositions.R [--out=folder] [--size=fraction]

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

published <- c(
  "I: global" = 5, "I: all points" = 5.1,
  "II: global" = 74, "II: planted points" = 88.9,
  "III: global" = 69.8, "III: planted points" = 91.9
)

rmax <- 0.25

# The part that each of the two discs raises, with 0 for none.
scenarios <- list(I = c(0, 0), II = c(1, 1), III = c(1, 2))

raised_part <- function(layout, scenario) c(0, scenario)[layout$disc + 1]

# Dirichlet(5, 5, 5), with 20 for a raised part. These parameters are a guess:
# our copy of the paper lacks them.
dirichlet_pattern <- function(X, raised) {
  shape <- ifelse(outer(raised, 1:3, "=="), 20, 5)
  draws <- matrix(stats::rgamma(length(shape), shape), ncol = 3)
  spatstat.geom::setmarks(X, as.data.frame(draws / rowSums(draws)))
}

# Whether each of `points` is significant in one part, under each null.
test_points <- function(X, part, points, nsim) {
  curves <- limacomp::lima_tau(X, "clr", parts = paste0("V", part), rmax = rmax)
  as.data.frame(lapply(shared$nulls, function(null) {
    shared$rejects(shared$p_values(curves, nsim, null = null, points = points))
  }))
}

test_scenario <- function(name, layout, nsim) {
  raised <- raised_part(layout, scenarios[[name]])
  X <- dirichlet_pattern(layout$X, raised)
  curve <- limacomp::mark_tau(X, "clr", parts = "V1", rmax = rmax)
  global <- shared$rejects(shared$p_values(curve, nsim))
  # The paper's power counts the planted points alone, so only they are tested,
  # each in the part that its disc raises.
  part <- if (name == "I") rep(1, X$n) else raised
  found <- do.call(rbind, lapply(setdiff(part, 0), function(j) {
    test_points(X, j, which(part == j), nsim)
  }))
  figure <- if (name == "I") "all points" else "planted points"
  rbind(
    shared$tally(name, "global", "total", global),
    shared$tally(name, figure, "total", found$total),
    shared$tally(name, figure, "conditional", found$conditional)
  )
}

one_pattern <- function(intensity = 500, nsim = 500) {
  layout <- shared$disc_layout(intensity)
  do.call(rbind, lapply(names(scenarios), test_scenario, layout, nsim))
}

run_study <- function(settings) {
  count <- shared$scaled_count(500, settings$size)
  tallies <- shared$over_patterns("Compositions", count, 20000, one_pattern)
  shared$report_simulation(
    tallies, published, settings, "compositions",
    "Compositions: clr tau (the Dirichlet parameters are a guess)"
  )
}

if (sys.nframe() == 0) run_study(shared$read_settings())
