# The memory that curves need: the engine's own estimate, and R's copies.

# What the engine's estimates for one sample depend on.
engine_sizes <- function(setup) {
  points <- as.double(length(setup$from))
  space <- setup_space(setup)
  reach <- pi * (1.5 * largest_distance(setup))^2 / space_size(space)
  has_weights <- needs_given_weights(space, setup$correction)
  components <- length(setup$components$names)
  list(
    points = points, terms = length(setup$components$a),
    components = components, distances = length(setup$r),
    tables = components * is.function(setup$stat),
    weights = if (has_weights) min(1, reach) * points * sum(setup$from) else 0,
    directions = max(1, length(unique(setup$components$direction))),
    running_mean = identical(setup$stat, "schlather"), local = is_local(setup)
  )
}

request_memory <- function(sizes) {
  8 * c(
    parts = 4 * sizes$points * sizes$terms, rmax = 2 * sizes$weights,
    "stat parts" = (sizes$tables + 4 * (sizes$tables > 0)) * sizes$points^2
  )
}

# The samples of observed curves take turns.
input_memory <- function(setup, work = "input") {
  sizes <- engine_sizes(sample_setup(setup, which.max(setup$study$sizes)))
  sizes$focal <- sum(setup$from)
  c(engine_memory(work, sizes), request_memory(sizes))
}

curve_size <- function(setup) {
  8 * length(setup$r) * length(setup$components$names)
}

curve_memory <- function(setup) {
  curves <- if (is_local(setup)) sum(setup$from) else 8
  curves <- curves + 8 * length(setup$study$sizes)
  bytes <- c("r parts" = curves * curve_size(setup))
  naming_neighbours(c(input_memory(setup, "curves"), bytes), setup)
}

# Local curves with `neighbours` have five distances at most.
naming_neighbours <- function(bytes, setup) {
  if (is_local(setup) && length(setup$r) > 5) {
    names(bytes) <- sub("\\br\\b", "neighbours r", names(bytes))
  }
  bytes
}
