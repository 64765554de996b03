# What the engine is told about the setup of one sample.

# The request for the observed curves. A test adds its null and its stage.
# `points` are the focal points whose edge weights will be used.
engine_problem <- function(setup, values, points = which(setup$from)) {
  problem <- engine_geometry(setup)
  problem$components <- values$components
  problem$directions <- engine_directions(setup$components)
  problem$running_mean <- values$running_mean
  if (values$running_mean) points <- which(setup$from)
  problem$neighbourhood$given <- given_weights(setup, problem, points)
  if (is_cumulated(setup)) {
    problem$cumulation <- cumulation(setup, values)
  }
  c(problem, list(
    null = list(
      kind = "relabelling", given = integer(), streams = FALSE,
      focal_stays = is_local(setup)
    ),
    skip = 0L, count = 0L
  ))
}

# How the engine turns weighted means into K or L.
cumulation <- function(setup, values) {
  size <- space_size(setup_space(setup))
  n <- length(setup$from)
  intensity <- if (is.null(setup$lambda)) n / size else typical_intensity(setup)
  shares <- if (setup$lambda_given) 1 else mean(setup$from) * mean(setup$to)
  list(
    divisors = c(intensity, intensity * size * shares),
    void = is.na(as.vector(values$theo)), root = setup$family == "L"
  )
}

engine_geometry <- function(setup) {
  space <- setup_space(setup)
  slack <- distance_slack(space)
  lambda <- setup$lambda %||% rep(1, length(setup$from))
  # Some kernels have no bandwidth, and the engine reads no NA.
  bw <- if (anyNA(setup$bw)) 0 else setup$bw
  geometry <- list(
    neighbourhood = list(
      space = engine_space(space, setup$correction),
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
      border = if (setup$correction == "border") border_distance(space)
    )
    # The engine gives a k-th neighbour the distance k, and this picks it out.
    geometry$kernel <- list(shape = "rectangular", bw = 0.25, slack = 0)
  }
  geometry
}

# The weights of the pairs of `points`, in the engine's order.
given_weights <- function(setup, geometry, points) {
  space <- setup_space(setup)
  if (!needs_given_weights(space, setup$correction)) {
    return(NULL)
  }
  weigh <- switch(setup$correction,
    translate = translation_weigher(space),
    isotropic = isotropic_weigher(space)
  )
  points <- sort(points)
  counts <- numeric(length(setup$from))
  # In blocks, which bound the memory and let an interrupt through.
  blocks <- split(points, ceiling(seq_along(points) / 128))
  weights <- vector("list", length(blocks))
  bar <- progress_bar("Edge weights", length(blocks))
  for (i in seq_along(blocks)) {
    pairs <- run_task("pairs", c(geometry, list(points = blocks[[i]])), 1L)
    if (length(pairs$focal) > 0) {
      counts <- counts + tabulate(pairs$focal, length(counts))
      weights[[i]] <- pmin(weigh(pairs), largest_weight, na.rm = TRUE)
    }
    cli::cli_progress_update(id = bar)
  }
  list(starts = cumsum(counts) - counts, weights = as.double(unlist(weights)))
}

typical_intensity <- function(setup) {
  if (is.null(setup$lambda)) 1 else stats::median(setup$lambda)
}

# The engine's weights are relative to a sample's own typical intensity.
weight_scale <- function(setup, typical) (typical / typical_intensity(setup))^2
