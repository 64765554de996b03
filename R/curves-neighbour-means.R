# The weighted mean of the neighbours' coordinates around the `points` of one
# sample, with the weights of its curves: distance by component by point. With
# `at`, which numbers a distance for each component of each point, only those.

neighbour_means <- function(setup, points, threads, at = NULL) {
  setup <- update_setup(setup, stat = "neighbour", normalise = FALSE)
  request <- engine_problem(setup, pair_values(setup, FALSE), points)
  task <- observed_task(setup)
  request$at <- if (task == "local_curves") replace(at, is.na(at), 1L)
  means <- local_values(request, points, thread_count(threads), task)
  if (is.null(at)) {
    return(array(means, replace(local_dim(setup), 3, length(points))))
  }
  each <- if (task == "local_curves") 1 else length(setup$r)
  means[(seq_along(at) - 1) * each + pmin(at, each)]
}
