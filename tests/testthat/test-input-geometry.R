skip_if_not_installed("sf")

# A square with a hole at its centre, two islands, nothing, and a plain square.
districts <- function() {
  sf::st_sf(v = c(4, 1, 9, 6), geometry = sf::st_sfc(
    sf::st_polygon(list(box_ring(0, 30, 0, 30), box_ring(10, 20, 10, 20))),
    sf::st_multipolygon(list(
      list(box_ring(30, 40, 0, 10)), list(box_ring(50, 70, 0, 10))
    )),
    sf::st_polygon(), sf::st_polygon(list(box_ring(0, 30, 30, 40)))
  ))
}

test_that("polygons become a point inside each, in their union", {
  expect_warning(X <- as_pattern(districts(), unit = "m"), "row 3")
  points <- sf::st_as_sf(data.frame(X$x, X$y), coords = 1:2)
  expect_identical(unlist(sf::st_within(points, districts())), c(1L, 2L, 4L))
  expect_equal(spatstat.geom::area(X$window), 800 + 300 + 300)
  rings <- read_pattern(X)$shapes$rings
  expect_identical(rings$point, rep(c(1L, 1L, 2L, 2L, 4L), each = 5))
  expect_identical(rings$ring, rep(1:5, each = 5))
  expect_identical(cbind(rings$x, rings$y)[6:10, ], box_ring(10, 20, 10, 20))
  expect_identical(read_pattern(X)$shapes$geometry, districts()$geometry)
  expect_null(read_pattern(X[1:2])$shapes)

  frame <- spatstat.geom::square(100)
  expect_identical(as_pattern(districts()[-3, ], window = frame)$window, frame)
})

test_that("counties go from their file to a test, and come back", {
  path <- system.file("shape/nc.shp", package = "sf")
  counties <- sf::st_read(path, quiet = TRUE)
  X <- quiet_pattern(path, marks = "SID74")
  expect_identical(X$marks, counties$SID74)
  pattern <- read_pattern(X)
  flat <- sf::st_transform(counties, pattern$plane_crs)
  expect_equal(
    spatstat.geom::area(X$window), as.double(sum(sf::st_area(flat))),
    tolerance = 1e-4
  )
  expect_equal(
    as.matrix(pattern$shapes$rings[3:4]), sf::st_coordinates(flat)[, 1:2],
    ignore_attr = TRUE, tolerance = 1e-4
  )
  test <- envelope_test(lima_gamma(X), 19, points = c(70, 2), seed = 1)
  back <- sf::st_as_sf(test, data = path)
  expect_identical(back$geometry, counties$geometry[c(70, 2)])
  expect_identical(back$NAME, counties$NAME[c(70, 2)])
  expect_refusal(sf::st_as_sf(test, data = counties[100:1, ]), "the order")
})

test_that("crossed outlines and the date line do no harm", {
  bow <- cbind(c(0, 10, 10, 0, 0), c(0, 10, 0, 10, 0))
  spike <- cbind(c(20, 30, 40, 30, 30, 20, 20), c(0, 0, 0, 0, 10, 10, 0))
  shapes <- sf::st_sfc(sf::st_polygon(list(bow)), sf::st_polygon(list(spike)))
  expect_equal(spatstat.geom::area(as_pattern(shapes)$window), 50 + 100)

  pair <- function(a, b, c) {
    rings <- list(box_ring(a, b, 0, 1), box_ring(b, c, 0, 1))
    sf::st_sfc(lapply(rings, \(ring) sf::st_polygon(list(ring))), crs = 4326)
  }
  across <- quiet_pattern(pair(179, -179, -178))
  expect_equal(across$x, quiet_pattern(pair(9, 11, 12))$x)
})

test_that("a MULTIPOINT of one point is a point, and mixtures are refused", {
  points <- sf::st_as_sf(five_trees(), coords = 1:2)
  several <- sf::st_cast(points, "MULTIPOINT")
  expect_identical(as_pattern(several), as_pattern(points))
  sf::st_geometry(several)[[2]] <- sf::st_multipoint(diag(2))
  expect_refusal(as_pattern(several), "row 2 is a MULTIPOINT")
  mixed <- c(sf::st_geometry(points), districts()$geometry)
  expect_refusal(as_pattern(mixed), "row 1 is a POINT, and row 6 a POLYGON")
})
