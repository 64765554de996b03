# Small patterns in each kind of space, and the distances and edge weights that
# spatstat gives for them.

window_shapes <- function() {
  holed <- spatstat.geom::owin(poly = list(
    list(x = c(0, 1, 1, 0.6, 0), y = c(0, 0, 0.7, 1, 1)),
    list(x = c(0.3, 0.3, 0.55, 0.55), y = c(0.3, 0.6, 0.6, 0.3))
  ))
  list(
    rectangle = spatstat.geom::owin(c(0, 1.3), c(0, 0.9)), holed = holed,
    mask = spatstat.geom::as.mask(holed, dimyx = 24)
  )
}

scatter_in <- function(n, window = spatstat.geom::square(1)) {
  x <- runif(10 * n + 50, window$xrange[1], window$xrange[2])
  y <- runif(10 * n + 50, window$yrange[1], window$yrange[2])
  inside <- which(spatstat.geom::inside.owin(x, y, window))[seq_len(n)]
  spatstat.geom::ppp(x[inside], y[inside], window = window, check = FALSE)
}

# `ends` has a row for each segment.
network_of <- function(x, y, ends, sparse = FALSE) {
  frame <- spatstat.geom::owin(range(x) + c(-0.1, 0.1), range(y) + c(-0.1, 0.1))
  vertices <- spatstat.geom::ppp(x, y, window = frame, check = FALSE)
  spatstat.linnet::linnet(vertices, edges = ends, sparse = sparse, warn = FALSE)
}

# A crooked street grid on the unit square, with a share `keep` of its streets.
street_grid <- function(side = 5, keep = 1, sparse = FALSE) {
  at <- expand.grid(x = seq_len(side), y = seq_len(side))
  ends <- which(as.matrix(dist(at)) == 1, arr.ind = TRUE)
  ends <- unname(ends[ends[, 1] < ends[, 2], ])
  ends <- ends[sample(nrow(ends), ceiling(keep * nrow(ends))), , drop = FALSE]
  crooked <- function(x) (x - 1 + runif(length(x), -0.3, 0.3)) / (side - 1)
  network_of(crooked(at$x), crooked(at$y), ends, sparse)
}

points_on <- function(network, seg, tp) {
  spatstat.linnet::lpp(data.frame(seg = seg, tp = tp), network)
}

scatter_on <- function(n, network = street_grid()) {
  segments <- spatstat.geom::nsegments(network)
  points_on(network, sample(segments, n, replace = TRUE), runif(n))
}

marked <- function(X, values = runif(spatstat.geom::npoints(X), 1, 3)) {
  spatstat.geom::marks(X) <- values
  X
}

positive_columns <- function(n, names = c("a", "b", "c")) {
  values <- matrix(exp(rnorm(n * length(names), 1, 0.4)), n, length(names))
  stats::setNames(as.data.frame(values), names)
}

marks_of <- function(X) {
  as.matrix(as.data.frame(spatstat.geom::marks(X, drop = FALSE)))
}

spatstat_distances <- function(X) unname(spatstat.geom::pairdist(X))

spatstat_edge <- function(X, correction) {
  if (correction == "none") {
    return(1)
  }
  if (correction == "translate") {
    return(spatstat.explore::edge.Trans(X))
  }
  d <- spatstat_distances(X)
  if (correction == "isotropic") {
    X$window <- spatstat.geom::as.polygonal(X$window)
    return(spatstat.explore::edge.Ripley(X, d))
  }
  joined <- is.finite(d) & d > 0
  ends <- spatstat.linnet::countends(
    spatstat.linnet::as.linnet(X), X[row(d)[joined]], d[joined]
  )
  replace(d * 0 + 1, joined, 1 / pmax(ends, 1))
}

# The engine's `distance` or `weight` of each pair within `reach`, as a matrix.
engine_pairs <- function(X, what, reach, correction = "none") {
  curves <- mark_K(marked(X), r = reach, correction = correction)
  n <- spatstat.geom::npoints(X)
  request <- c(engine_geometry(setup_of(curves)), list(points = seq_len(n)))
  pairs <- run_task("pairs", request, 1L)
  table <- matrix(NA_real_, n, n)
  replace(table, cbind(pairs$focal, pairs$neighbour), pairs[[what]])
}

# What `seed` draws, as a matrix with a permutation in each column.
seeded_permutations <- function(seed, groups, count, skip = 0) {
  request <- list(
    null = list(seed = seed, strata = unname(split(seq_along(groups), groups))),
    skip = as.integer(skip), count = as.integer(count), n = length(groups)
  )
  drawn <- run_task("permutations", request, 1L)$values
  matrix(as.integer(drawn), length(groups))
}

# Distance by labelling: `curve(order)` under the observed labelling and each
# permutation. A point `fixed` keeps its mark.
relabelled_curves <- function(curve, permutations, fixed = NULL) {
  orders <- asplit(cbind(seq_len(nrow(permutations)), permutations), 2)
  if (!is.null(fixed)) orders <- lapply(orders, dense_conditional, fixed)
  do.call(cbind, lapply(orders, function(order) curve(as.vector(order))))
}

expect_curves <- function(curves, expected, ...) {
  expect_close(as.array(curves), expected, ...)
}

printed <- function(x) {
  gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))
}
