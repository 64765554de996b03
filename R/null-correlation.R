# The correlation function of a field's scores, and its fit to a variogram.

correlation_shapes <- list(
  exponential = function(x) exp(-x),
  matern = function(x) (1 + x) * exp(-x)
)

# A model's fields. `broad` is the share of a second, exponential scale.
no_correlation <- list(
  nugget = 1, range = NA_real_, shape = NA_character_, broad = 0,
  broad_range = NA_real_
)

# A smaller one would make the regressions on near points unstable.
least_nugget <- 0.001

# Distance by candidate, where the `model` has numbers for each candidate.
correlation_at <- function(h, model) {
  scale <- function(shape, range, share) {
    m <- correlation_shapes[[shape]](outer(h, range, "/"))
    m * down_rows(share, m)
  }
  near <- scale(model$shape, model$range, 1 - model$nugget - model$broad)
  if (all(model$broad == 0)) {
    return(near)
  }
  near + scale("exponential", model$broad_range, model$broad)
}

# A function that gives the variogram of `u`, distance by candidate.
model_variogram <- function(u, window) {
  of_correlation <- variogram_of_marks(u)
  function(h, model) {
    rho <- correlation_at(h, model)
    if (!is.null(window)) {
      means <- colSums(window$share * correlation_at(window$h, model))
      mean <- down_rows(means, rho)
      rho <- (rho - mean) / (1 - mean)
    }
    matrix(of_correlation(rho), length(h))
  }
}

# One scale, unless two fit clearly better. One cannot follow a variogram that
# levels off below the variance, as where regions differ on a continent.
choose_correlation <- function(variogram, classes, u, longest) {
  fit <- function(scales) {
    fit_correlation(variogram, classes, stats::var(u), longest, scales)
  }
  lack <- function(model) {
    gaps <- variogram_gaps(drop(variogram(classes$distance, model)), classes, u)
    sum((gaps$size / gaps$error)^2)
  }
  one <- fit(1)
  # Two scales have four numbers to fit. Chance alone gives a lack of at most
  # about 1 a class.
  if (nrow(classes) < 8 || lack(one) < 10) {
    return(one)
  }
  two <- fit(2)
  if (lack(two) < lack(one) / 1.5) two else one
}

# Weighted least squares on the logarithms.
fit_correlation <- function(variogram, classes, variance, longest, scales = 1) {
  logged <- function(x) log(x + 1e-6 * variance)
  # A range well below the nearest pairs cannot be told from a nugget.
  shortest <- min(classes$distance[classes$distance > 0]) / 2
  limits <- rbind(
    c(sqrt(least_nugget), 1), log(c(shortest, longest)), c(0, 1), c(0, 1)
  )[seq_len(2 * scales), ]
  fits <- lapply(names(correlation_shapes), function(shape) {
    best <- zoom_in(limits, function(grid) {
      values <- variogram(classes$distance, candidates(grid, shape, longest))
      colSums(sqrt(classes$pairs) * (logged(values) - logged(classes$value))^2)
    })
    c(candidates(best$at, shape, longest), loss = best$loss)
  })
  fits[[which.min(vapply(fits, `[[`, 0, "loss"))]][names(no_correlation)]
}

# The models at the rows of a `grid`. Its third column is the broad scale's part
# of the sill, and its fourth goes from the first range to the `longest`.
candidates <- function(grid, shape, longest) {
  model <- no_correlation
  model[c("nugget", "range", "shape")] <- list(
    grid[, 1]^2, exp(grid[, 2]), shape
  )
  if (ncol(grid) > 2) {
    model$broad <- (1 - model$nugget) * grid[, 3]
    model$broad_range <- model$range * (longest / model$range)^grid[, 4]
  }
  model
}

# The least `loss` and where it is `at`, by a coarse grid and then finer ones.
# `limits` has a row for each dimension.
zoom_in <- function(limits, loss) {
  is_plane <- nrow(limits) == 2
  box <- limits
  for (steps in if (is_plane) c(21, rep(9, 5)) else c(9, rep(5, 12))) {
    sides <- lapply(rev(seq_len(nrow(box))), function(i) {
      seq(box[i, 2], box[i, 1], length.out = steps)
    })
    grid <- unname(as.matrix(rev(expand.grid(sides))))
    losses <- loss(grid)
    best <- grid[which.min(losses), ]
    reach <- (if (is_plane) 2 else 1.5) * (box[, 2] - box[, 1]) / (steps - 1)
    box <- cbind(
      pmax(best - reach, limits[, 1]), pmin(best + reach, limits[, 2])
    )
  }
  list(at = matrix(best, 1), loss = min(losses))
}

# For each class, the `size` of the gap in logarithms and its standard `error`.
variogram_gaps <- function(fitted, classes, u) {
  squares <- (u - mean(u))^2
  kurtosis <- mean((squares / mean(squares))^2)
  floor <- 0.02 * mean(squares)
  list(
    size = abs(log((fitted + floor) / (classes$value + floor))),
    error = sqrt(max(2, kurtosis - 1) / pmin(classes$pairs, 4 * length(u)))
  )
}

# By a quarter, in some class, after three standard errors are allowed for.
misses_badly <- function(fitted, classes, u) {
  gaps <- variogram_gaps(fitted, classes, u)
  any(gaps$size > log(1.25) + 3 * gaps$error)
}
