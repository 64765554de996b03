# Estimates of the memory that curves need.

# What any call to the engine needs for one sample's input.
problem_memory <- function(setup) {
  n <- length(setup$from)
  space <- setup_space(setup)
  terms <- length(setup$components$a)
  share <- if (needs_given_weights(space, setup$correction)) {
    min(1, pi * (1.5 * largest_distance(setup))^2 / space_size(space))
  } else {
    0
  }
  tables <- length(setup$components$names) * is.function(setup$stat)
  means <- identical(setup$stat, "schlather")
  8 * c(
    parts = 8 * n * terms,
    rmax = 3 * share * n * sum(setup$from),
    "stat parts" = (2 * tables + 4 * (tables > 0)) * n^2,
    r = 4 * means * n * length(setup$r)
  )
}

# The same for observed curves, whose samples take turns.
input_memory <- function(setup) {
  problem_memory(sample_setup(setup, which.max(setup$study$sizes)))
}

curve_size <- function(setup) {
  8 * length(setup$r) * length(setup$components$names)
}

curve_memory <- function(setup) {
  curves <- if (is_local(setup)) 2 * sum(setup$from) else 40
  curves <- curves + 8 * length(setup$study$sizes)
  c(input_memory(setup), "r parts" = curves * curve_size(setup))
}
