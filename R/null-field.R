# The field of each coordinate under the stationary null: normal scores with one
# correlation function, which is fitted on the scale of the marks.

correlation_shapes <- list(
  exponential = function(x) exp(-x),
  matern = function(x) (1 + x) * exp(-x)
)

# A smaller one would make the regressions on near points unstable.
least_nugget <- 0.001

# The `model`, a row for each coordinate, and the `variograms` to plot.
fit_fields <- function(residuals, setup, threads) {
  observed <- empirical_variograms(residuals, setup, threads)
  # Dealing by ranks rescales a field to its window, which the fit must mirror.
  window <- if (setup$family != "local") pair_distances(setup$space)
  longest <- 2 * sqrt(sum(frame_sides(setup$space)^2))
  along <- seq(0, max(observed$distance), length.out = 65)
  fits <- lapply(seq_len(ncol(residuals)), function(j) {
    u <- residuals[, j]
    classes <- data.frame(observed[1:2], value = observed$values[, j])
    if (all(u == u[1])) {
      return(list(
        nugget = 1, range = NA_real_, shape = NA_character_, curve = 0 * along,
        misses = FALSE
      ))
    }
    variogram <- model_variogram(u, window)
    fit <- fit_correlation(variogram, classes, stats::var(u), longest)
    at <- function(h) drop(variogram(h, fit$nugget, fit$range, fit$shape))
    misses <- misses_badly(at(classes$distance), classes, u)
    c(fit, list(curve = at(along), misses = misses))
  })
  field <- function(name) unlist(lapply(fits, `[[`, name))
  names <- colnames(residuals)
  warn_of_misfit(names[field("misses")])
  list(
    model = data.frame(
      component = names, nugget = field("nugget"), range = field("range"),
      shape = field("shape")
    ),
    variograms = list(
      observed = data.frame(
        component = rep(names, each = length(observed$distance)),
        distance = observed$distance, value = as.vector(observed$values),
        pairs = observed$pairs
      ),
      fitted = data.frame(
        component = rep(names, each = length(along)), distance = along,
        value = field("curve")
      )
    )
  )
}

model_variograms <- function(test) {
  if (is.null(test$null$variograms)) {
    stop_input(c(
      "This test has no fitted variogram to show.",
      i = "One is fitted under {.code envelope_test(null = \"stationary\")},
           unless {.code dependence = FALSE}."
    ), class = "null")
  }
  test$null$variograms
}

# A function that gives the variogram of `u`, distance by candidate, for some
# nuggets and as many ranges.
model_variogram <- function(u, window) {
  of_correlation <- variogram_of_marks(u)
  function(h, nugget, range, shape) {
    correlation <- function(h) {
      m <- correlation_shapes[[shape]](outer(h, range, "/"))
      m * down_rows(1 - nugget, m)
    }
    rho <- correlation(h)
    if (!is.null(window)) {
      mean <- down_rows(colSums(window$share * correlation(window$h)), rho)
      rho <- (rho - mean) / (1 - mean)
    }
    matrix(of_correlation(rho), length(h))
  }
}

# Weighted least squares on the logarithms: a coarse grid, then finer ones.
fit_correlation <- function(variogram, classes, variance, longest) {
  logged <- function(x) log(x + 1e-6 * variance)
  # A range well below the nearest pairs cannot be told from a nugget.
  shortest <- min(classes$distance[classes$distance > 0]) / 2
  limits <- rbind(c(sqrt(least_nugget), 1), log(c(shortest, longest)))
  fits <- lapply(names(correlation_shapes), function(shape) {
    box <- limits
    for (steps in c(21, rep(9, 5))) {
      side <- function(i) seq(box[i, 2], box[i, 1], length.out = steps)
      grid <- cbind(rep(side(1), each = steps), side(2))
      values <- variogram(classes$distance, grid[, 1]^2, exp(grid[, 2]), shape)
      gaps <- logged(values) - logged(classes$value)
      loss <- colSums(sqrt(classes$pairs) * gaps^2)
      best <- grid[which.min(loss), ]
      reach <- 2 * (box[, 2] - box[, 1]) / (steps - 1)
      box <- cbind(
        pmax(best - reach, limits[, 1]), pmin(best + reach, limits[, 2])
      )
    }
    list(
      nugget = best[1]^2, range = exp(best[2]), shape = shape, loss = min(loss)
    )
  })
  fits[[which.min(vapply(fits, `[[`, 0, "loss"))]]
}

# By a quarter, in some class, after three standard errors are allowed for.
misses_badly <- function(fitted, classes, u) {
  squares <- (u - mean(u))^2
  kurtosis <- mean((squares / mean(squares))^2)
  floor <- 0.02 * mean(squares)
  gaps <- abs(log((fitted + floor) / (classes$value + floor)))
  pairs <- pmin(classes$pairs, 4 * length(u))
  any(gaps > log(1.25) + 3 * sqrt(max(2, kurtosis - 1) / pairs))
}

warn_of_misfit <- function(names) {
  if (length(names) > 0) {
    warn_user(c(
      "The stationary model misses the observed variogram of {some_of(names)}
       badly, so the p-values may be off.",
      i = "See {.code plot(test, \"model\")}. A {.arg trend}, or a smaller
           {.arg rmax}, may help."
    ), class = "misfit")
  }
}

# `steps` is the way back from a score to a residual, at even scores from
# `-limit` to `limit`. Tied marks give spiky innovations, whose fields have
# their high ranks too scattered, so a global test makes them normal.
engine_fields <- function(residuals, model, is_global) {
  n <- nrow(residuals)
  quantiles <- if (is_global) stats::qnorm((seq_len(n) - 0.5) / n)
  limit <- stats::qnorm(1 - 0.5 / n)
  places <- ceiling(n * stats::pnorm(seq(-limit, limit, length.out = 4096)))
  lapply(seq_len(ncol(residuals)), function(j) {
    list(
      scores = stats::qnorm((rank(residuals[, j]) - 0.5) / n),
      steps = sort(residuals[, j])[places], limit = limit,
      quantiles = quantiles,
      sill = 1 - model$nugget[j], smooth = model$shape[j] %in% "matern",
      range = if (is.na(model$range[j])) 1 else model$range[j]
    )
  })
}
