# Each sample is simulated as a test of its own, with its own seed. Local tests
# then share only their adjustment, and a global test pools the samples' curves.
# A local test's `focal` numbers its `points` among those of all samples.

# One sample's test, before it is run. What a seed draws may never change.
sample_test <- function(test, number) {
  points <- sample_points(test$setup$study, number)
  before <- points[1] - 1L
  drawn <- test$permutations
  drawn$groups <- match(drawn$groups[points], unique(drawn$groups[points]))
  if (is.null(drawn$given)) {
    drawn$seed <- drawn$seed + (number - 1) * 2^32
  } else {
    drawn$given <- drawn$given[points, , drop = FALSE] - before
  }
  null <- test$null
  if (!is.null(null$fits)) null$fits <- null$fits[number]
  own <- list(
    setup = sample_setup(test$setup, number), options = test$options,
    permutations = drawn, points = test$points, null = null
  )
  if (is_local(test$setup)) {
    inside <- test$focal > before & test$focal <= max(points)
    own$points <- test$points[inside]
    own$focal <- test$focal[inside] - before
  }
  own
}

# The numbers of the samples that take part in a result, by name.
result_samples <- function(x) {
  study <- x$setup$study
  sample_numbers(study)[unique(sample_index(study)[result_focal(x)])]
}

# The numbers of a result's focal points among those of all samples.
result_focal <- function(x) x[["focal"]] %||% which(x$setup$from)

sample_tests <- function(test) {
  lapply(result_samples(test), sample_test, test = test)
}
