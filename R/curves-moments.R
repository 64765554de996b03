# Moments of the terms' coordinates, for the normalisers. The moments of `a` are
# over the focal points, and those of `b` over the neighbours.

term_moments <- function(setup) {
  terms <- setup$components
  side <- function(columns, points) {
    used <- unique(columns)
    moments <- side_moments(setup$coordinates[, used, drop = FALSE], points)
    for_terms(moments, match(columns, used))
  }
  auto <- terms$a == terms$b
  # A focal type only chooses among the local curves of all points.
  is_chosen <- is_local(setup) && !is.null(focal_type(setup))
  from <- if (is_chosen) setup$to else setup$from
  same_points <- identical(from, setup$to)
  a <- side(terms$a, from)
  b <- if (all(auto) && same_points) a else side(terms$b, setup$to)
  rows <- setup$study$rows
  list(a = a, b = b, rows = rows, auto = auto, same_points = same_points)
}

# Cross curves use each coordinate in many terms.
for_terms <- function(side, at) {
  if (anyDuplicated(at)) {
    side$x <- side$x[, at, drop = FALSE]
    side$centred <- side$centred[, at, drop = FALSE]
    side[c("mean", "variance")] <- list(side$mean[at], side$variance[at])
  }
  side
}

side_moments <- function(x, points) {
  own <- function(x) if (all(points)) x else x[points, , drop = FALSE]
  mean <- column_means(own(x))
  centred <- x - down_rows(mean, x)
  n <- sum(points)
  # A huge mean is rounded coarsely, which leaves `centred` a little off centre.
  variance <- colSums(centre_columns(own(centred))^2) / max(n - 1, 1)
  list(
    x = x, points = points, n = n, centred = centred, variance = variance,
    mean = cancel(mean, sqrt(variance))
  )
}

# A value for each term, repeated for each point.
each_point <- function(x, side) down_rows(x, side$x)

# For each point, the mean of `x` over the neighbours other than itself.
mean_of_others <- function(x, side) {
  own <- x * side$points
  (each_point(colSums(own), side) - own) / pmax(side$n - side$points, 1)
}

# For each point, the mean mark of the other neighbours.
others_mean <- function(side) {
  mean <- each_point(side$mean, side) + mean_of_others(side$centred, side)
  cancel(mean, each_point(sqrt(side$variance), side))
}

sd_product <- function(m) sqrt(m$a$variance * m$b$variance)

# Between different types no point has both marks, so s_a s_b stands in.
covariance <- function(m) {
  scale <- sd_product(m)
  if (!m$same_points) {
    return(scale)
  }
  products <- colSums(m$a$centred * m$b$centred * m$a$points)
  cancel(products / max(m$a$n - 1, 1), scale)
}

# Whether a mean, or a covariance, is within two standard errors of 0.
near_zero <- function(mean, variance, n) abs(mean) < 2 * sqrt(variance / n)

mean_near_zero <- function(side) near_zero(side$mean, side$variance, side$n)

covariance_near_zero <- function(m) {
  m$same_points & !m$auto &
    near_zero(covariance(m), m$a$variance * m$b$variance, m$a$n)
}

# `pair` names the engine's t(a, b), to which `offset` is added. `offset` and
# `normaliser` have a value for each term, or a matrix of them by point. `shaky`
# flags the terms whose normaliser cannot be told from 0.
new_terms <- function(pair, a, b, normaliser = NULL, offset = NULL,
                      shaky = FALSE) {
  # Wrapped, so that it is computed only if it is used.
  list(
    pair = pair, a = a, b = b, normaliser = function() normaliser,
    offset = offset, shaky = shaky
  )
}
