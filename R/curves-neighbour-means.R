# The weighted mean of the neighbours' coordinates around the `points` of one
# sample, with the weights of its curves: distance by component by point.

neighbour_means <- function(setup, points, threads) {
  setup <- update_setup(setup, stat = "neighbour", normalise = FALSE)
  request <- engine_problem(setup, pair_values(setup, FALSE), points)
  array(
    local_values(request, points, thread_count(threads), observed_task(setup)),
    replace(local_dim(setup), 3, length(points))
  )
}
