# The papers' way to test one point, as the baseline for timings: a weighted
# kernel density for each permutation, then extreme rank length by rank().

# `mark` is one coordinate, and `pair_value(a, b)` the test function.
papers_way <- function(X, mark, point, pair_value, nsim, rmax, bw) {
  distance <- sqrt((X$x - X$x[point])^2 + (X$y - X$y[point])^2)
  near <- setdiff(which(distance <= rmax + 4 * bw), point)
  smooth <- function(weights) {
    total <- sum(weights)
    total * stats::density(
      distance[near], bw = bw, weights = weights / total,
      from = 0, to = rmax, n = 513
    )$y
  }
  denominator <- smooth(rep(1, length(near)))
  curve <- function(mark) {
    values <- pair_value(mark[point], mark[near])
    # density() refuses negative weights.
    least <- min(values, 0)
    smooth(values - least) / denominator + least
  }
  curves <- cbind(curve(mark), replicate(nsim, curve(sample(mark))))
  curves <- curves[is.finite(rowSums(curves)), , drop = FALSE]

  ranks <- apply(curves, 1, rank)
  sorted <- apply(pmin(ranks, nsim + 2 - ranks), 1, sort)
  extreme_first <- do.call(order, asplit(sorted, 1))
  inside <- curves[, utils::tail(extreme_first, floor(0.95 * (nsim + 1)))]
  list(
    p = which(extreme_first == 1) / (nsim + 1),
    envelope = apply(inside, 1, range)
  )
}

# Seconds for all points of `X`, scaled up from `sample` of them.
papers_way_seconds <- function(X, mark, pair_value, nsim, rmax, bw,
                               sample = 8) {
  test <- function(i) papers_way(X, mark, i, pair_value, nsim, rmax, bw)
  # Not timed, so that the byte compiler's work does not flatter us.
  test(1)
  time <- system.time(for (i in seq_len(sample)) test(i))
  time[["elapsed"]] / sample * X$n
}
