corner <- function() {
  vertices <- spatstat.geom::ppp(c(0, 10, 10), c(0, 0, 10), c(0, 10), c(0, 10))
  spatstat.linnet::linnet(vertices, edges = cbind(1:2, 2:3), sparse = TRUE)
}

by_corner <- function() data.frame(x = c(2, 7, 13), y = c(1, -2, 5))

test_that("points are snapped, also from outside the network's frame", {
  expect_says(
    X <- as_pattern(by_corner(), network = corner()), "limacomp_message",
    "median of 2 units and at most 3 units .row 3"
  )
  expect_equal(as.list(spatstat.geom::coords(X)), list(
    x = c(2, 7, 10), y = c(0, 0, 5), seg = c(1, 1, 2), tp = c(0.2, 0.7, 0.5)
  ))
  expect_equal(source_of(X)$x, c(2, 7, 10))
  expect_identical(source_of(X)$original, cbind(c(2, 7, 13), c(1, -2, 5)))
})

test_that("marks on a network keep their names and values", {
  data <- stats::setNames(by_corner(), c("gx", "gy"))
  names <- c("Cd %", "a:b", "\u00e9", "marks", "row.names", "x", "seg", "tp")
  data[names] <- c(list(factor(3:1), letters[1:3]), lapply(1:6, `*`, 1:3))
  for (rows in list(1:3, 2, integer())) {
    X <- quiet_pattern(data[rows, ], network = corner())
    marks <- as.data.frame(spatstat.geom::marks(X, drop = FALSE))
    expect_named(marks, c(names[1:5], "x.1", "seg.1", "tp.1"))
    expect_equal(marks, data[rows, names], ignore_attr = TRUE)
    expect_identical(source_of(X)$columns, names)
    expect_equal(spatstat.geom::coords(X)$x, c(2, 7, 10)[rows])
  }
  X <- quiet_pattern(data, marks = "x", network = corner())
  expect_identical(spatstat.geom::marks(X[2:3]), c(8L, 12L))
})

test_that("points that do not belong to the network are noticed", {
  expect_says(
    as_pattern(four_towns(), network = corner()), "limacomp_error_crs",
    "st_transform"
  )
  expect_error(
    as_pattern(by_corner() + 1000, network = corner()),
    class = "limacomp_error_network"
  )
  expect_says(
    quiet_pattern(rbind(by_corner(), 500), network = corner()),
    "limacomp_warning_snapping", "row 4"
  )
})

test_that("sf lines join at shared vertices only", {
  skip_if_not_installed("sf")
  street <- cbind(c(0, 5, 5, 10), 0)
  lines <- sf::st_sfc(
    sf::st_linestring(street), sf::st_linestring(street[4:1, ]),
    sf::st_multilinestring(list(cbind(5, c(0, 4)), cbind(8, c(-3, 3)))),
    sf::st_linestring()
  )
  data <- data.frame(x = c(1, 5, 8), y = c(0, 3, 2))
  X <- quiet_pattern(data, network = lines)
  expect_true(X$domain$sparse)
  expect_equal(spatstat.geom::volume(X$domain), 20)
  expect_equal(spatstat.geom::pairdist(X)[1, ], c(0, 7, Inf))
  expect_error(
    as_pattern(data, network = sf::st_buffer(lines, 1)),
    class = "limacomp_error_geometry"
  )
})

test_that("sf lines are brought into the points' plane", {
  skip_if_not_installed("sf")
  equator <- sf::st_sfc(sf::st_linestring(cbind(2:4, 0)), crs = 4326)
  data <- data.frame(lon = c(2.5, 3.5), lat = c(0.01, -0.01))
  for (lines in list(equator, sf::st_transform(equator, 32631))) {
    X <- quiet_pattern(data, network = lines)
    expect_equal(spatstat.geom::pairdist(X)[1, 2], 111.319, tolerance = 1e-4)
    expect_identical(unit_of(X), "kilometres")
  }
})
