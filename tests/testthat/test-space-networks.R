expect_paths <- function(X, reach) {
  expected <- spatstat_distances(X)
  expected[expected > reach | row(expected) == col(expected)] <- NA
  expect_close(engine_pairs(X, "distance", reach), expected)
}

# A triangle with sides 3, 4 and 5, and a street that does not join it.
triangle_and_island <- function() {
  network_of(
    c(0, 3, 3, 5, 6), c(0, 0, 4, 0, 0), rbind(1:2, 2:3, c(3, 1), 4:5)
  )
}

test_that("distances are spatstat's on chicago and dendrite", {
  skip_if_not_installed("spatstat.data")
  chicago <- spatstat.geom::unmark(spatstat.data::chicago)
  expect_paths(chicago, 1e4)
  expect_paths(chicago, 300)
  dendrite <- spatstat.geom::unmark(spatstat.data::dendrite)
  expect_paths(dendrite[seq(1, 566, by = 5)], 150)
})

test_that("distances are spatstat's on thinned and sparse networks", {
  withr::local_seed(1)
  for (keep in c(1, 0.7, 0.4)) {
    for (sparse in c(FALSE, TRUE)) {
      X <- scatter_on(25, street_grid(6, keep, sparse))
      expect_paths(X, 0.4)
      expect_paths(X, 100)
    }
  }
})

test_that("points on one segment, on vertices and at one place are right", {
  X <- points_on(
    triangle_and_island(),
    seg = c(1, 1, 1, 2, 3, 3, 4), tp = c(0, 0.5, 1, 0, 0.2, 0.2, 0.5)
  )
  expect_close(engine_pairs(X, "distance", 100), rbind(
    c(NA, 1.5, 3, 3, 4, 4, NA),
    c(1.5, NA, 1.5, 1.5, 5.5, 5.5, NA),
    c(3, 1.5, NA, 0, 5, 5, NA),
    c(3, 1.5, 0, NA, 5, 5, NA),
    c(4, 5.5, 5, 5, NA, 0, NA),
    c(4, 5.5, 5, 5, 0, NA, NA),
    NA
  ))
})

test_that("a point that no path reaches has no curve and no test", {
  X <- points_on(triangle_and_island(), c(1, 1, 2, 3, 4), 1:5 / 6)
  expect_warning(
    curves <- lima_gamma(marked(X, c(1, 4, 2, 8, 5)), rmax = 20, bw = 2),
    "beyond the network's length"
  )
  expect_true(all(is.na(as.array(curves)[, 5, ])))
  test <- envelope_test(curves, 19, seed = 1)
  expect_identical(is.na(as.data.frame(test)$p), 1:5 == 5)
  expect_match(printed(test), "1 point has no test")
})

test_that("Ang's weights count the ends of the disc", {
  withr::local_seed(2)
  for (keep in c(1, 0.75)) {
    X <- scatter_on(20, street_grid(4, keep))
    weights <- engine_pairs(X, "weight", 100, "Ang")
    joined <- !is.na(weights)
    expect_close(weights[joined], spatstat_edge(X, "Ang")[joined])
  }
})

test_that("K with constant marks is linearK", {
  skip_if_not_installed("spatstat.data")
  X <- spatstat.geom::unmark(spatstat.data::chicago)
  r <- seq(0, 500, by = 25)
  for (correction in c("Ang", "none")) {
    ours <- mark_K(marked(X, rep(2, 116)), r = r, correction = correction)
    theirs <- spatstat.linnet::linearK(X, r = r, correction = correction)
    # linearK() divides by n (n - 1), and Kmark(), as here, by n squared.
    expect_close(ours$est, theirs$est * 115 / 116)
    expect_equal(ours$theo, r)
  }
})

test_that("K with an intensity is linearKinhom", {
  withr::local_seed(3)
  X <- scatter_on(25)
  lambda <- runif(25, 1, 4)
  r <- 0:8 / 10
  theirs <- spatstat.linnet::linearKinhom(X, lambda, r = r, normalise = FALSE)
  ours <- mark_K(marked(X, rep(1, 25)), r = r, lambda = lambda)
  expect_close(ours$est, theirs$est)
})

test_that("every statistic follows its formula on a broken network", {
  withr::local_seed(4)
  X <- marked(scatter_on(25, street_grid(5, 0.5)))
  d <- spatstat_distances(X)
  expect_true(any(is.infinite(d)))
  r <- c(0, 0.2, 0.5)
  for (stat in names(statistics)) {
    expect_curves(
      mark_cor(X, stat, r = r, bw = 0.1),
      dense_curves(d, marks_of(X), stat = stat, r = r, bw = 0.1), info = stat
    )
  }
})

test_that("the defaults on a network are those of the method", {
  withr::local_seed(5)
  X <- marked(scatter_on(40))
  frame <- spatstat.geom::Frame(X)
  rmax <- spatstat.geom::diameter(frame) / 4
  d <- spatstat_distances(X)
  bw <- bw.nrd0(d[d <= rmax & row(d) != col(d)])
  expect_equal(summary(mark_tau(X))$r, seq(0, rmax, length.out = 129))
  expect_equal(summary(mark_tau(X))$bw, bw, tolerance = 1e-3)
  expect_equal(summary(lima_tau(X))$bw, bw * 40^0.2, tolerance = 1e-3)
  expect_identical(summary(mark_tau(X))$correction, "none")
  expect_identical(summary(mark_K(X))$correction, "Ang")

  crowded <- marked(scatter_on(4000, spatstat.linnet::as.linnet(X)))
  expect_equal(
    max(summary(mark_tau(crowded, bw = 0.01))$r),
    sqrt(1000 * spatstat.geom::area(frame) / (pi * 4000))
  )
})

test_that("a correction for the other kind of space is refused", {
  withr::local_seed(6)
  class <- "limacomp_error_correction"
  for (correction in c("translate", "isotropic")) {
    expect_says(
      lima(marked(scatter_on(9)), correction = correction), class,
      "for the plane, and X is on a network.*\"Ang\""
    )
  }
  expect_says(
    mark_K(marked(scatter_in(9)), correction = "Ang"), class, "for networks"
  )
  expect_says(
    mark_nn(marked(scatter_on(9)), correction = "border"), class, "the plane"
  )
})

test_that("one point with several marks on a network is too few", {
  X <- points_on(triangle_and_island(), 1, 0.5)
  X <- marked(X, data.frame(a = 1, b = 2))
  expect_error(lima(X, transform = "clr"), class = "limacomp_error")
})
