area_of <- function(X) spatstat.geom::area(X$window)

all_inside <- function(X) all(spatstat.geom::inside.owin(X$x, X$y, X$window))

test_that("the default window is ripras, at any offset and scale", {
  withr::local_seed(2)
  data <- data.frame(x = stats::runif(40), y = stats::runif(40))
  expected <- spatstat.geom::area(spatstat.geom::ripras(data$x, data$y))
  expect_equal(area_of(as_pattern(data)), expected)
  expect_equal(area_of(as_pattern(data * 1e-6)) * 1e12, expected)
  expect_equal(area_of(as_pattern(data + 4e6)), expected, tolerance = 1e-6)

  # A triangle of 55 points, whose long side is straight only up to rounding.
  grid <- subset(expand.grid(x = 0:9, y = 0:9), x + y < 10) * 0.37
  for (offset in c(0, 4e6)) {
    X <- as_pattern(grid + offset)
    expect_equal(area_of(X), 3.33^2 / 2 / (1 - 3 / 55), tolerance = 1e-6)
    expect_true(all_inside(X))
  }
})

test_that("points that enclose no area get a rectangle", {
  flat <- list(
    cbind(3, 4), cbind(c(3, 3, 3), 4), cbind(1:2, 3:4), cbind(1:5, 2),
    cbind(2, 1:5), cbind(1:9 / 7, 1:9 / 3) + 4e6
  )
  for (xy in flat) {
    data <- data.frame(x = xy[, 1], y = xy[, 2])
    expect_message(X <- as_pattern(data), "no area")
    expect_gt(area_of(X), 0)
    expect_true(all_inside(X))
  }
  expect_identical(as_pattern(five_trees()[0, ])$n, 0L)
  expect_identical(quiet_pattern(four_towns()[0, ])$n, 0L)
})

test_that("points outside the window are an error that names their rows", {
  data <- rbind(NA, five_trees())
  square <- spatstat.geom::square(8.5)
  for (window in list(square, spatstat.geom::as.mask(square))) {
    expect_says(
      as_pattern(data, window = window), "limacomp_error_window",
      "2 of the 5 points: rows 3, 4.*Remove"
    )
  }
  window <- spatstat.geom::square(9)
  expect_identical(as_pattern(five_trees(), window = window)$window, window)
})

test_that("sf polygons keep their holes and are merged", {
  skip_if_not_installed("sf")
  holed <- list(box_ring(0, 10, 0, 10)[5:1, ], box_ring(3, 4, 3, 5))
  window <- sf::st_sfc(
    sf::st_multipolygon(list(holed, list(box_ring(20, 22, 0, 2)))),
    sf::st_polygon(list(box_ring(9, 11, 0, 1)))
  )
  expect_equal(area_of(as_pattern(five_trees(), window = window)), 103)
  in_hole <- rbind(five_trees(), c(3.5, 4, 1))
  expect_says(as_pattern(in_hole, window = window), "limacomp_error", "row 6")
  lines <- sf::st_boundary(window)
  expect_error(as_pattern(in_hole, window = lines), class = "limacomp_error")
})

test_that("a window in degrees is projected with the points", {
  # The area between two meridians and two parallels, on a sphere.
  expected <- 6371^2 * 4 * pi / 180 * diff(sinpi(c(38, 41) / 180))
  window <- spatstat.geom::owin(c(-5, -1), c(38, 41))
  X <- quiet_pattern(four_towns(), window = window)
  expect_equal(area_of(X), expected, tolerance = 2e-3)
  expect_error(
    quiet_pattern(four_towns(), window = X$window), class = "limacomp_error_crs"
  )

  skip_if_not_installed("sf")
  shape <- sf::st_sfc(sf::st_polygon(list(box_ring(-5, -1, 38, 41))))
  shape <- sf::st_set_crs(shape, 4326)
  expect_equal(area_of(quiet_pattern(four_towns(), window = shape)), area_of(X))
  points <- sf::st_as_sf(four_towns(), coords = 1:2, crs = 4326)
  utm <- as_pattern(sf::st_transform(points, 25830), window = shape)
  expect_equal(area_of(utm) / 1e6, expected, tolerance = 2e-3)
  expect_error(as_pattern(five_trees(), window = shape), "system")
  expect_true(all_inside(quiet_pattern(points, window = sf::st_bbox(points))))
})

test_that("a window may cross the date line", {
  skip_if_not_installed("sf")
  data <- data.frame(lon = c(179.5, -179.5), lat = c(0.2, 0.7))
  shape <- sf::st_sfc(sf::st_polygon(list(box_ring(179, -179, 0, 1))))
  X <- quiet_pattern(data, window = sf::st_set_crs(shape, 4326))
  expect_equal(area_of(X), 2 * 111.319 * 110.574, tolerance = 1e-3)
})
