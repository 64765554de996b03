# The quadrant of a local test, as in a Moran scatterplot.

quadrant_names <- c("high-high", "high-low", "low-high", "low-low")

has_quadrants <- function(test) {
  terms <- test$setup$components
  joined_count(test) == 1 && length(terms$a) == length(terms$names) &&
    !has_places(test$setup)
}

# For each row of the test's results.
test_quadrants <- function(test, threads) {
  peaks <- match(test$results$r_peak, test$setup$r)
  if (!has_quadrants(test)) {
    return(rep(NA_character_, length(peaks)))
  }
  samples <- sample_index(test$setup$study)[test$focal][result_points(test)]
  peaks <- split(peaks, samples)
  tests <- sample_tests(test)
  expected <- if (!is.null(focal_type(test$setup))) {
    sample_tests(with_expected_marks(test))
  }
  unlist(lapply(seq_along(tests), function(i) {
    own <- tests[[i]]
    sample_quadrants(
      own$setup, own$focal, peaks[[i]], threads, expected[[i]]$setup
    )
  }))
}

# Each point gets the mean of the marks that random labelling can bring to it.
with_expected_marks <- function(test) {
  groups <- test$permutations$groups
  x <- test$setup$coordinates
  x[] <- (rowsum(x, groups) / tabulate(groups))[groups, ]
  test$setup <- update_setup(test$setup, coordinates = x)
  test
}

# `peaks` numbers a distance for each component of each `focal` point. The
# neighbours are set against those in the setup `expected`, or else their mean.
sample_quadrants <- function(setup, focal, peaks, threads, expected) {
  m <- term_moments(setup)
  around <- function(setup) neighbour_means(setup, focal, threads, peaks)
  is_low <- function(gap, side) cancel(gap, sqrt(side$variance)) <= 0
  own <- as.vector(t(m$a$x[focal, , drop = FALSE])) - m$a$mean
  near <- around(setup) - if (is.null(expected)) m$b$mean else around(expected)
  quadrant_names[1 + 2 * is_low(own, m$a) + is_low(near, m$b)]
}
