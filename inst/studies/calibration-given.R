# The size of tests with `given`, where only the covariate has a pattern.
# Part of calibration.R, and it takes the same arguments.

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

# Five zones around random centres, a smooth height, and five types of cell, of
# which each is the commonest in one zone.
covariates <- function(n = 300) {
  x <- stats::runif(n)
  y <- stats::runif(n)
  centres <- sample(n, 5)
  zone <- max.col(-spatstat.geom::crossdist(x, y, x[centres], y[centres]))
  phase <- stats::runif(2, 0, 2 * pi)
  type <- ifelse(stats::runif(n) < 0.7, zone, sample(5, n, TRUE))
  data.frame(
    x, y, zone = factor(zone), type = factor(type),
    height = sin(8 * x + phase[1]) + sin(8 * y + phase[2])
  )
}

# A marker is ten times as frequent in one type of cell as in the others.
marker_counts <- function(sites, rate, depth = 1) {
  is_own <- sites$type == sample(levels(sites$type), 1)
  stats::rpois(nrow(sites), depth * rate * (1 + 9 * is_own))
}

curve_designs <- list(
  zones = list(given = ~zone, marks = function(sites) {
    stats::rnorm(5)[sites$zone] + stats::rnorm(nrow(sites))
  }),
  "height, skewed noise" = list(given = ~height, marks = function(sites) {
    sites$height + stats::rexp(nrow(sites))
  }),
  "counts by type" = list(
    given = ~type, marks = function(sites) marker_counts(sites, 0.5)
  )
)

curve_tallies <- function() {
  sites <- covariates()
  rows <- Map(function(scenario, design) {
    X <- spatstat.geom::ppp(sites$x, sites$y, marks = design$marks(sites))
    one <- function(figure, verb, stat, way) {
      curves <- verb(
        X, stat, r = 0:16 / 64, bw = 0.023, threads = 1,
        given = if (way != "not given") design$given,
        data = if (way != "not given") sites
      )
      strata <- if (way == "given, one stratum") rep(1, X$n)
      p <- shared$p_values(
        curves, 99, strata = strata, threads = 1,
        points = if (startsWith(figure, "local")) 1:40
      )
      shared$tally(scenario, figure, way, shared$rejects(p))
    }
    ways <- c("given", if (scenario == "counts by type") "given, one stratum")
    do.call(rbind, c(
      list(one("global gamma", limacomp::mark_cor, "variogram", "not given")),
      lapply(ways, function(way) {
        rbind(
          one("global gamma", limacomp::mark_cor, "variogram", way),
          one("local gamma", limacomp::lima, "variogram", way),
          one("local neighbour", limacomp::lima, "neighbour", way)
        )
      })
    ))
  }, names(curve_designs), curve_designs)
  do.call(rbind, unname(rows))
}

# The last column of the counts stands for the rest of the genome.
screen_tallies <- function(features = 40) {
  sites <- covariates(600)
  X <- spatstat.geom::ppp(sites$x, sites$y)
  markers <- function(depth) {
    sapply(rep_len(c(0.02, 0.5), features), marker_counts, sites = sites, depth)
  }
  depth <- exp(sites$height / 2)
  tables <- list(
    zones = replicate(features, curve_designs$zones$marks(sites)),
    "counts by type" = markers(1),
    "root shares" = cbind(markers(depth), stats::rpois(600, 5000 * depth))
  )
  one <- function(scenario, way) {
    given <- if (scenario == "zones") ~zone else ~type
    screen <- suppressWarnings(suppressMessages(limacomp::mark_screen(
      X, tables[[scenario]], nsim = 99, threads = 1,
      transform = if (scenario == "root shares") "root_share" else "identity",
      given = if (way != "not given") given,
      data = if (way != "not given") sites
    )), classes = "limacomp_warning_dominated")
    p <- as.data.frame(screen)$p[seq_len(features)]
    shared$tally(scenario, "screen", way, shared$rejects(p))
  }
  cases <- expand.grid(
    way = c("not given", "given"), scenario = names(tables),
    stringsAsFactors = FALSE
  )
  do.call(rbind, Map(one, cases$scenario, cases$way))
}

run_study <- function(settings) {
  count <- function(full) shared$scaled_count(full, settings$size)
  table <- shared$pool_tallies(rbind(
    shared$over_patterns("Curves", count(300), 7100, curve_tallies),
    shared$over_patterns("Screens", count(50), 7600, screen_tallies)
  ))
  # The other ways are there for contrast.
  is_bound <- table$null == "given"
  table$held <- ifelse(is_bound, table$percent <= 5 + 3 * table$se, NA)
  shared$save_table(
    table, settings, "calibration-given", "Size of tests with `given`"
  )
}

if (sys.nframe() == 0) {
  shared$judge(run_study(shared$read_settings())$held)
}
