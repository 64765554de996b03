# How often confint() and mark_range() cover the truth, and how often noise gets
# a range. Part of calibration.R, and it takes the same arguments.

shared <- new.env()
sys.source(system.file("studies", "shared.R", package = "limacomp"), shared)

# About 600 points in the unit square.
layouts <- list(
  uniform = function() spatstat.random::runifpoint(600),
  clustered = function() spatstat.random::rThomas(60, 0.025, 10)
)

shapes <- list(
  function(x) 20^-x, function(x) (1 + 4.744 * x) * exp(-4.744 * x)
)

# The field's share of the variance. The rest is noise.
signal <- 0.8

# Each kind of mark is made from standard normal scores. `expected` is its curve
# where those have the correlation `rho`.
kinds <- list(
  numbers = list(
    marks = identity, curves = limacomp::mark_gamma,
    expected = function(rho) 1 - rho
  ),
  categories = list(
    marks = function(z) factor(z > 0, c(FALSE, TRUE), c("A", "B")),
    curves = function(X, ...) limacomp::mark_kappa(X, parts = "A:B", ...),
    expected = function(rho) 1 - 2 * asin(rho) / pi
  )
)

distances <- seq(0, 0.25, by = 0.025)

curves_of <- function(kind, X, scores) {
  kind$curves(spatstat.geom::setmarks(X, kind$marks(scores)), r = distances)
}

range_of <- function(curves) suppressMessages(limacomp::mark_range(curves))

# Where a curve has made 95% of the way to its sill.
true_range <- function(curve) {
  left <- function(r) (curve(r) - curve(1e3)) / (curve(0) - curve(1e3))
  stats::uniroot(function(r) left(r) - 0.05, c(0, 10), tol = 1e-8)$root
}

# The true curve, smoothed over the pairs `d` as the estimate is.
smoothed <- function(curve, d, bw) {
  d <- d[d < max(distances) + 4 * bw]
  values <- curve(d)
  vapply(distances, function(r) {
    near <- abs(d - r) <= 4 * bw
    stats::weighted.mean(values[near], stats::dnorm(d[near], r, bw))
  }, 0)
}

with_range <- function(layout, X, range) {
  shape <- shapes[[sample(2, 1)]]
  rho <- function(r) signal * shape(r / range)
  d <- spatstat.geom::pairdist(X)
  root <- chol(rho(d) + diag(1 - signal, nrow(d)))
  do.call(rbind, Map(function(name, kind) {
    curves <- curves_of(kind, X, drop(stats::rnorm(nrow(d)) %*% root))
    curve <- function(r) kind$expected(rho(r))
    truth <- smoothed(curve, d[lower.tri(d)], summary(curves)$bw)
    band <- stats::confint(curves)
    found <- range_of(curves)
    wanted <- true_range(curve)
    data.frame(
      points = layout, marks = name, range,
      band = mean(band$lo <= truth & truth <= band$hi),
      found = !is.na(found$range), ratio = found$range / wanted,
      covers = isTRUE(found$lower <= wanted && wanted <= found$upper),
      width = sqrt(found$upper / found$lower)
    )
  }, names(kinds), kinds))
}

with_noise <- function(layout, X) {
  found <- vapply(kinds, function(kind) {
    !is.na(range_of(curves_of(kind, X, stats::rnorm(X$n)))$range)
  }, TRUE)
  data.frame(
    points = layout, marks = names(kinds), range = 0, band = NA, found,
    ratio = NA, covers = NA, width = NA
  )
}

one_pattern <- function(layout, ranges) {
  X <- layouts[[layout]]()
  do.call(rbind, lapply(ranges, function(range) {
    if (range == 0) with_noise(layout, X) else with_range(layout, X, range)
  }))
}

# A curve that gets no range counts as not covered.
summarise <- function(rows) {
  groups <- split(rows, rows[c("range", "marks", "points")], drop = TRUE)
  do.call(rbind, c(make.row.names = FALSE, lapply(groups, function(group) {
    cbind(
      group[1, c("points", "marks", "range")], patterns = nrow(group),
      t(100 * colMeans(group[c("found", "covers", "band")])),
      t(vapply(group[c("ratio", "width")], stats::median, 0, na.rm = TRUE))
    )
  })))
}

# Within two standard errors of the promise. A long range is promised nothing.
within_bounds <- function(table) {
  error <- 2 * 100 * sqrt(0.1 * 0.9 / table$patterns)
  held <- pmin(table$covers, table$band) >= 90 - error
  noise <- table$range == 0
  held[noise] <- (table$found <= 10 + error)[noise]
  replace(held, table$range > 0.25, NA)
}

run_study <- function(settings) {
  simulate <- function(label, count, seed, ranges) {
    count <- shared$scaled_count(count, settings$size)
    shared$over_patterns(label, count, seed, function() {
      do.call(rbind, lapply(names(layouts), one_pattern, ranges))
    })
  }
  rows <- rbind(
    simulate("Ranges", 160, 110000, c(0, 0.1, 0.2)),
    simulate("Long ranges", 50, 115000, 0.4)
  )
  shared$save_table(rows, settings, "calibration-ranges-patterns")
  table <- summarise(rows)
  table$held <- within_bounds(table)
  shared$save_table(table, settings, "calibration-ranges", "Bands and ranges")
}

if (sys.nframe() == 0) shared$judge(run_study(shared$read_settings())$held)
