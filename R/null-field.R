# The field of each coordinate under the stationary null: normal scores with one
# correlation function, which is fitted on the scale of the marks.

# The `model`, a row for each coordinate; the coordinates that it `missed`; and
# the `variograms` to plot.
fit_fields <- function(residuals, setup, threads) {
  observed <- empirical_variograms(residuals, setup, threads)
  space <- setup_space(setup)
  # Arranging residuals by rank rescales a field to its window, which the fit
  # must mirror.
  window <- if (!is_local(setup)) pair_distances(space)
  longest <- 2 * sqrt(sum(frame_sides(space)^2))
  along <- seq(0, max(observed$distance), length.out = 65)
  fits <- lapply(seq_len(ncol(residuals)), function(j) {
    u <- residuals[, j]
    classes <- data.frame(observed[1:2], value = observed$values[, j])
    if (all(u == u[1])) {
      return(c(no_correlation, list(curve = 0 * along, misses = FALSE)))
    }
    variogram <- model_variogram(u, window)
    fit <- choose_correlation(variogram, classes, u, longest)
    misses <- misses_badly(drop(variogram(classes$distance, fit)), classes, u)
    c(fit, list(curve = drop(variogram(along, fit)), misses = misses))
  })
  field <- function(name) unlist(lapply(fits, `[[`, name))
  names <- colnames(residuals)
  missed <- names[field("misses")]
  warn_of_misfit(missed)
  list(
    model = data.frame(
      component = names,
      lapply(stats::setNames(nm = names(no_correlation)), field)
    ),
    missed = missed,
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

# Of one sample's test.
model_variograms <- function(test) {
  variograms <- test$null$fits[[1]]$variograms
  if (is.null(variograms)) {
    stop_input(c(
      "This test has no fitted variogram to show.",
      i = "One is fitted under {.code envelope_test(null = \"stationary\")},
           unless {.code dependence = FALSE}."
    ), class = "null")
  }
  variograms
}

misfit_sentence <- function(names) {
  sprintf(
    "The stationary model misses the observed variogram of %s badly, so the %s",
    some_of(names), "p-values may be off."
  )
}

warn_of_misfit <- function(names) {
  if (length(names) > 0) {
    warn_user(c(
      "{misfit_sentence(names)}",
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
  ranks <- ceiling(n * stats::pnorm(seq(-limit, limit, length.out = 4096)))
  lapply(seq_len(ncol(residuals)), function(j) {
    broad <- model[["broad"]][j] %||% 0
    list(
      scores = stats::qnorm((rank(residuals[, j]) - 0.5) / n),
      steps = sort(residuals[, j])[ranks], limit = limit,
      quantiles = quantiles,
      sill = 1 - model$nugget[j] - broad, smooth = model$shape[j] %in% "matern",
      range = if (is.na(model$range[j])) 1 else model$range[j],
      broad = broad, broad_range = if (broad > 0) model$broad_range[j] else 1
    )
  })
}
