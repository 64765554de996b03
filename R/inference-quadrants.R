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
  unlist(use.names = FALSE, Map(function(own, peaks) {
    sample_quadrants(own$setup, own$focal, peaks, threads)
  }, sample_tests(test), split(peaks, samples)))
}

# `peaks` numbers a distance for each component of each `focal` point.
sample_quadrants <- function(setup, focal, peaks, threads) {
  moments <- term_moments(setup)
  means <- neighbour_means(setup, focal, threads)
  around <- means[(seq_along(peaks) - 1) * as.double(nrow(means)) + peaks]
  is_low <- function(x, side) cancel(x - side$mean, sqrt(side$variance)) <= 0
  own <- as.vector(t(moments$a$x[focal, , drop = FALSE]))
  quadrant_names[1 + 2 * is_low(own, moments$a) + is_low(around, moments$b)]
}
