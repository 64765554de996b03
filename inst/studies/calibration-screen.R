# The size and the false discovery rate of `mark_screen()`, for rare and common
# features, at even and uneven depth.
# Part of calibration.R, and it takes the same arguments.

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

presences <- c(0.01, 0.1, 0.5)

# Raw counts at uneven depth are there for contrast, and have no bound.
designs <- data.frame(
  depth = c("even", "even", "uneven", "uneven"),
  transform = c("identity", "root_share", "root_share", "identity")
)

spots <- function(side = 28) {
  grid <- expand.grid(x = seq_len(side), y = seq_len(side)) / side
  spatstat.geom::ppp(grid$x, grid$y)
}

# A smooth factor of 7 across the tissue, and some noise from spot to spot.
uneven_depth <- function(X) {
  phase <- stats::runif(2, 0, 2 * pi)
  smooth <- (sin(5 * X$x + phase[1]) + sin(5 * X$y + phase[2])) / 2
  exp(smooth + stats::rnorm(X$n, sd = 0.2))
}

# Poisson counts in proportion to `shape`, above 0 at this share of the spots.
counts_like <- function(shape, presence, features = 1) {
  gap <- function(rate) mean(1 - exp(-rate * shape)) - presence
  rate <- stats::uniroot(gap, c(0, 100), tol = 1e-7)$root
  matrix(stats::rpois(length(shape) * features, rate * shape), ncol = features)
}

# A patterned feature is 10 times as frequent within a disc. The last column
# stands for the rest of the genome, which makes up nearly all of the total.
one_tissue <- function(X, depth, presence, patternless = 100, patterned = 20) {
  planted <- replicate(patterned, {
    centre <- stats::runif(2, 0.2, 0.8)
    inside <- (X$x - centre[1])^2 + (X$y - centre[2])^2 < 0.2^2
    drop(counts_like(depth * (1 + 9 * inside), presence))
  })
  list(
    counts = cbind(
      counts_like(depth, presence, patternless), planted,
      stats::rpois(X$n, 5000 * depth)
    ),
    kind = rep(
      c("patternless", "patterned", "rest"), c(patternless, patterned, 1)
    )
  )
}

error_rates <- function(depth, transform, presence) {
  X <- spots()
  tissue <- one_tissue(
    X, if (depth == "even") rep(1, X$n) else uneven_depth(X), presence
  )
  table <- as.data.frame(suppressMessages(
    limacomp::mark_screen(X, tissue$counts, transform = transform)
  ))
  # A feature that is absent has no test.
  is_null <- tissue$kind == "patternless" & !is.na(table$p)
  is_real <- tissue$kind == "patterned"
  found <- table$significant
  scenario <- sprintf("%s depth, present at %g%%", depth, 100 * presence)
  tally <- function(figure, hits) {
    shared$tally(scenario, figure, transform, hits)
  }
  rbind(
    tally("size", shared$rejects(table$p[is_null])),
    tally("FDR", sum(found[is_null]) / max(sum(found[is_null | is_real]), 1)),
    tally("power", found[is_real])
  )
}

# Ties make the test of a rare feature conservative, so size has only an upper
# bound. A handful of counts shows little, so power has a floor only beyond 1%.
within_bounds <- function(table) {
  is_power <- table$figure == "power"
  held <- table$percent <= 5 + 3 * table$se
  held[is_power] <- table$percent[is_power] >= 50
  held[is_power & endsWith(table$scenario, " 1%")] <- NA
  is_uneven <- startsWith(table$scenario, "uneven")
  held[is_uneven & table$transform == "identity"] <- NA
  held
}

run_study <- function(settings) {
  cases <- merge(data.frame(presence = presences), designs)
  count <- shared$scaled_count(40, settings$size)
  table <- shared$pool_tallies(
    shared$over_patterns("Tissues", count, 90000, function() {
      do.call(rbind, do.call(Map, c(error_rates, cases)))
    })
  )
  names(table)[names(table) == "null"] <- "transform"
  table$held <- within_bounds(table)
  shared$save_table(table, settings, "calibration-screen", "The screen")
}

if (sys.nframe() == 0) shared$judge(run_study(shared$read_settings())$held)
