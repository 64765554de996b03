some_places <- data.frame(x = c(0.3, 0.8, 0.5), y = c(0.4, 0.7, 0.5))

# Distance by place, from the distances `d` of place by point.
dense_around <- function(d, marks, r = c(0.1, 0.3), bw = 0.1) {
  t(vapply(r, function(r) {
    w <- dense_kernels$gaussian(d - r, bw)
    drop(w %*% marks) / rowSums(w)
  }, numeric(nrow(d))))
}

from_places <- function(X, places = some_places) {
  spatstat.geom::crossdist.default(places$x, places$y, X$x, X$y)
}

around <- function(X, at = some_places, ...) {
  lima(X, at = at, r = c(0.1, 0.3), bw = 0.1, ...)
}

test_that("the curve at a place is the weighted mean of all marks", {
  withr::local_seed(1)
  X <- marked(scatter_in(30))
  curves <- around(X)
  expect_equal(curves$values[, 1, ], dense_around(from_places(X), X$marks))
  table <- as.data.frame(curves)
  expect_equal(table$point, rep(1:3, each = 2))
  expect_equal(table$theo, rep(mean(X$marks), 6))
  expect_equal(as_fv(curves, 2)$est, curves$values[, 1, 2])
  expect_match(printed(curves), "30 points in the plane\\s+Around 3 places")
  # A point at a place is its neighbour too.
  expect_equal(
    around(X, X[1:2])$values[, 1, ],
    dense_around(from_places(X, X[1:2]), X$marks)
  )
  fields <- c("r", "bw", "points")
  expect_equal(
    summary(lima(X, at = some_places))[fields],
    summary(lima(X, "neighbour"))[fields]
  )
})

test_that("a test at places permutes all marks, within any strata", {
  withr::local_seed(2)
  X <- marked(scatter_in(30))
  moves <- replicate(19, sample(30))
  test <- envelope_test(around(X), permutations = moves)
  expect_identical(summary(test)$null, "total")
  expect_true(all(is.na(test$results$quadrant)))
  expect_equal(
    unname(as_curve_set(test, 2)$funcs[, -1]),
    apply(moves, 2, \(move) dense_around(from_places(X), X$marks[move])[, 2])
  )
  X$marks <- rep(c(1, 5), 15)
  for (nsim in list(39, "auto")) {
    test <- suppressWarnings(quick_test(around(X), nsim, strata = X$marks))
    expect_equal(test$lo, test$obs)
    expect_equal(test$hi, test$obs)
  }
})

test_that("places on a network are at their path distances", {
  withr::local_seed(3)
  network <- street_grid()
  X <- marked(scatter_on(30, network))
  at <- scatter_on(3, network)
  d <- spatstat.geom::crossdist(at, X)
  expect_equal(around(X, at)$values[, 1, ], dense_around(d, marks_of(X)))
  expect_message(around(X), "Snapped the places")
})

test_that("longitude and latitude are projected as the pattern was", {
  withr::local_seed(4)
  sites <- data.frame(lon = 30 + runif(40), lat = 68 + runif(40), v = 1:40)
  X <- quiet_pattern(sites)
  rows <- order(abs(sites$lon - 30.5) + abs(sites$lat - 68.5))[1:2]
  run <- function(at) lima(X, at = at, r = c(10, 20), bw = 5)
  expected <- dense_around(from_places(X, X[rows]), 1:40, c(10, 20), 5)
  expect_equal(run(sites[rows, ])$values[, 1, ], expected)
  expect_equal(run(X[rows])$values[, 1, ], expected)
  skip_if_not_installed("sf")
  at <- sf::st_as_sf(sites[rows, ], coords = 1:2, crs = 4326) |>
    sf::st_transform(32636)
  expect_equal(run(at)$values[, 1, ], expected, tolerance = 1e-6)
  back <- sf::st_as_sf(quick_test(run(at)), data = at)
  expect_equal(unname(sf::st_coordinates(back)), unname(sf::st_coordinates(at)))
  expect_equal(back$v, rows)
})

test_that("each sample has its own places, by list or by column", {
  withr::local_seed(5)
  study <- lapply(c(a = 20, b = 25, c = 30), \(n) marked(scatter_in(n)))
  at <- cbind(some_places, sample = c("c", "a", "c"))
  curves <- around(study, at)
  table <- as.data.frame(curves)
  expect_equal(table$point, rep(c(2, 1, 3), each = 2))
  expect_equal(table$sample, rep(c("a", "c", "c"), each = 2))
  expect_equal(curves$values[, , 2:3], around(study$c, at[-2, ])$values[, 1, ])
  listed <- around(study, list(c = at[-2, 1:2], a = at[2, 1:2]))
  expect_equal(listed$values, curves$values)
  test <- quick_test(curves, strata = ~x)
  expect_equal(as_fv(test, 3)$est, curves$values[, 1, 3])
  expect_page(plot(test), "of 3 places significant")
  expect_refusal(around(study), "Add a column")
})

test_that("maps show the places, over the points", {
  withr::local_seed(6)
  curves <- around(marked(scatter_in(30)))
  test <- quick_test(curves)
  for (map in list(plot(test), plot(test, "effect"), plot(curves, at = 0.1))) {
    layers <- lapply(map$layers, `[[`, "data")
    shown <- Find(function(x) !is.null(x[["point"]]), layers)
    expect_equal(shown$x[order(shown$point)], some_places$x)
    expect_true(30 %in% vapply(layers, NROW, 0))
  }
  expect_page(plot(test, point = 2), "at place 2")
  expect_page(plot(curves), "3 places")
})

test_that("what has no meaning at places is refused", {
  withr::local_seed(7)
  X <- marked(scatter_in(30))
  far <- rbind(some_places, c(2, 0.5))
  expect_refusal(around(X, far), "outside the window.*row 4.*window = ")
  expect_refusal(around(X, rbind(some_places, NA)), "no position in row 4")
  expect_refusal(around(X, 0.1), "positions of places")
  expect_refusal(around(X, data.frame(lon = 1, lat = 1)), "system of `X`")
  expect_refusal(lima_gamma(X, at = some_places), '"neighbour"')
  expect_refusal(quick_test(around(X), null = "stationary"), 'only be "total"')
})
