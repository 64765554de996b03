# The weighted mean of the neighbours' coordinates around the `points` of one
# sample, with the weights of its curves: distance by component by point. With
# `at`, which numbers a distance for each component of each point, only those.

neighbour_means <- function(setup, points, threads, at = NULL) {
  setup <- update_setup(setup, stat = "neighbour", normalise = FALSE)
  request <- engine_problem(setup, pair_values(setup, FALSE), points)
  task <- observed_task(setup)
  means <- function(request) {
    local_values(request, points, thread_count(threads), task)
  }
  if (is.null(at)) {
    array(means(request), replace(local_dim(setup), 3, length(points)))
  } else if (has_plain_classes(setup)) {
    means(request)[(seq_along(at) - 1) * as.double(length(setup$r)) + at]
  } else {
    request$at <- replace(at, is.na(at), 1L)
    replace(means(request), is.na(at), NA)
  }
}
