# Fits sill + A m(r / range) to a curve's classes. For a given range that is a
# straight line in m, so the range alone is searched for.

# Both have made 95% of the way to the sill at 1.
range_shapes <- list(
  exponential = function(x) 20^-x,
  smooth = function(x) (1 + 4.744 * x) * exp(-4.744 * x)
)

# No range is sought beyond so many times the largest distance.
furthest_range <- 3

# One component's fit. `curves` has a column for each block left out, after that
# of the curve itself. `verdict` is "found", "long", "short", "flat" or "few".
fit_range <- function(r, curves, pairs, blocks, rmax, level) {
  known <- is.finite(rowSums(curves)) & pairs > 0
  fit <- list(
    range = NA_real_, lower = NA_real_, upper = NA_real_, nugget = NA_real_,
    sill = NA_real_, shape = NA_character_, verdict = "few"
  )
  if (sum(known) < 4) {
    return(fit)
  }
  r <- r[known]
  curves <- curves[known, , drop = FALSE]
  pairs <- pairs[known] / sum(pairs[known])
  margin <- function(x, level) jackknife_margin(rbind(x[-1]), blocks, level)
  if (is_level(r / rmax, curves, pairs, margin)) {
    mean <- sum(pairs * curves[, 1])
    fit[c("nugget", "sill", "verdict")] <- list(mean, mean, "flat")
    return(fit)
  }
  weights <- proportions(pairs / (r / rmax)^2)
  fits <- lapply(range_shapes, best_ranges, r, curves, weights, rmax)
  # Each block left out chooses its own shape, or the interval is too short.
  smooth <- fits$smooth$explained > fits$exponential$explained
  ranges <- ifelse(smooth, fits$smooth$range, fits$exponential$range)
  shape <- if (smooth[1]) "smooth" else "exponential"
  m <- range_shapes[[shape]](r / ranges[1])
  line <- stats::lm.wfit(cbind(1, m), curves[, 1], weights)$coefficients
  ends <- ranges[1] * exp(c(-1, 1) * margin(log(ranges), level))
  verdict <- "found"
  if (ranges[1] > rmax) {
    verdict <- "long"
    # Out here the classes tell much about 1 / range, and little about its log.
    lower <- 1 / (1 / ranges[1] + margin(1 / ranges, level))
    ends <- c(min(lower, rmax), Inf)
  } else if (ranges[1] < r[2]) {
    verdict <- "short"
    ends <- c(0, max(ends[2], r[2]))
    # One class cannot say where the curve starts.
    line[2] <- NA
  }
  list(
    range = ranges[1], lower = ends[1], upper = ends[2],
    nugget = sum(line), sill = line[[1]], shape = shape, verdict = verdict
  )
}

# Whether the curve follows neither a short range nor a long one. Those are
# fixed, since the best of all ranges would find one in noise. `x` is r / rmax.
is_level <- function(x, curves, pairs, margin) {
  all(vapply(c(0.2, 1), function(range) {
    m <- range_shapes$exponential(x / range)
    slopes <- colSums(pairs * (m - sum(pairs * m)) * curves)
    abs(slopes[1]) <= max(margin(slopes, 0.95), 1e-12 * abs(curves[, 1]))
  }, TRUE))
}

# For each of the `curves`, the best `range` and the sum of squares `explained`.
best_ranges <- function(shape, r, curves, weights, rmax) {
  grid <- seq(log(r[1]), log(furthest_range * rmax), length.out = 200)
  centre <- function(x) x - down_rows(colSums(weights * x), x)
  m <- centre(shape(outer(r, exp(-grid))))
  explained <- crossprod(weights * m, centre(curves))^2 / colSums(weights * m^2)
  best <- max.col(t(explained), "first")
  inner <- pmin(pmax(best, 2), length(grid) - 1)
  at <- function(rows) explained[cbind(rows, seq_along(best))]
  # The top of a parabola, since the blocks move the range by less than a step.
  bend <- 2 * at(inner) - at(inner - 1) - at(inner + 1)
  steps <- (at(inner + 1) - at(inner - 1)) / (2 * bend)
  steps[best != inner | bend <= 0] <- 0
  list(range = exp(grid[best] + steps * diff(grid)[1]), explained = at(best))
}
