# What the engine is told about a setup.

# The request for the observed curves. A test adds its null and its stage.
# `points` are the focal points whose edge weights will be used.
engine_problem <- function(setup, values, points = which(setup$from)) {
  problem <- engine_geometry(setup)
  problem$components <- values$components
  problem$running_mean <- values$running_mean
  if (values$running_mean) points <- which(setup$from)
  problem$neighbourhood$given <- given_weights(setup, problem, points)
  if (setup$family %in% c("K", "L")) {
    problem$cumulation <- cumulation(setup, values)
  }
  c(problem, list(
    null = list(
      kind = "relabelling", given = integer(), streams = FALSE,
      focal_stays = setup$family == "local"
    ),
    skip = 0L, count = 0L
  ))
}

# How the engine turns weighted means into K or L.
cumulation <- function(setup, values) {
  size <- space_size(setup$space)
  n <- length(setup$rows)
  intensity <- if (is.null(setup$lambda)) n / size else typical_intensity(setup)
  shares <- if (setup$lambda_given) 1 else mean(setup$from) * mean(setup$to)
  list(
    divisors = c(intensity, intensity * size * shares),
    void = is.na(as.vector(values$theo)), root = setup$family == "L"
  )
}

engine_geometry <- function(setup) {
  slack <- distance_slack(setup$space)
  lambda <- setup$lambda %||% rep(1, length(setup$rows))
  # Some kernels have no bandwidth, and the engine reads no NA.
  bw <- if (anyNA(setup$bw)) 0 else setup$bw
  geometry <- list(
    neighbourhood = list(
      space = engine_space(setup$space, setup$correction),
      from = which(setup$from), to = setup$to, slack = slack,
      # Relative to the typical intensity, so that no unit under- or overflows.
      mass = typical_intensity(setup) / lambda
    ),
    kernel = list(
      shape = setup$kernel, bw = bw, breaks = setup$breaks, slack = slack
    ),
    r = setup$r
  )
  if (setup$family == "nn") {
    geometry$neighbourhood$nearest <- list(
      orders = setup$r,
      border = if (setup$correction == "border") border_distance(setup$space)
    )
    # The engine gives a k-th neighbour the distance k, and this picks it out.
    geometry$kernel <- list(shape = "rectangular", bw = 0.25, slack = 0)
  }
  geometry
}
