test_that("the projection is PROJ's, anywhere on the globe", {
  skip_if_not_installed("sf")
  for (centre in list(c(-3, 39), c(179.5, -17), c(0, 0), c(20, 85))) {
    lonlat <- cbind(centre[1] + c(0, -9, 0.4, -60), centre[2] + c(0, 4, -7, 5))
    laea <- sprintf(
      "+proj=laea +lon_0=%g +lat_0=%g +datum=WGS84 +units=km",
      centre[1], centre[2]
    )
    expected <- sf::sf_project("+proj=longlat +datum=WGS84", laea, lonlat)
    expect_equal(project_degrees(lonlat, centre), expected, tolerance = 1e-8)
  }
})

test_that("degrees become kilometres, across the date line and the pole", {
  # A degree of the equator is 111.319 km; of a meridian, 110.574 to 111.694.
  data <- data.frame(lon = c(179.5, -179.5, 179.5), lat = c(0, 0, 1))
  expect_message(X <- as_pattern(data), "kilometres")
  expect_equal(
    spatstat.geom::pairdist(X)[1, 2:3], c(111.319, 110.574), tolerance = 1e-4
  )
  expect_identical(unit_of(X), "kilometres")
  expect_identical(source_of(X)$crs, "EPSG:4326")
  expect_identical(source_of(X)$original, cbind(data$lon, data$lat))
  expect_equal(quiet_pattern(transform(data, lon = lon %% 360))$x, X$x)

  polar <- quiet_pattern(data.frame(lon = c(0, 180), lat = 89.5))
  expect_equal(spatstat.geom::pairdist(polar)[1, 2], 111.694, tolerance = 1e-4)
})

test_that("the stated distortion is that of a short distance", {
  xy <- project_degrees(cbind(30, c(0, 0.001)), c(0, 0))
  error <- as.vector(stats::dist(xy)) / 0.110574 - 1
  expect_equal(distortion(xy)[1], error, tolerance = 0.01)
})

test_that("distortion warns, and names only the stray rows", {
  expect_warning(quiet_pattern(four_towns()), NA)
  data <- rbind(NA, four_towns(), c(151.2, -33.9, 1))
  expect_says(
    suppressMessages(table_to_pattern(data)), "limacomp_warning_distortion",
    "1 of 5 points.*row 6[.]"
  )
  wide <- function(lon) data.frame(lon = c(-lon, 0, lon), lat = c(0, 1, 0))
  expect_warning(quiet_pattern(wide(15)), NA)
  expect_warning(quiet_pattern(wide(17)), class = "limacomp_warning_distortion")
})

test_that("degrees out of range or swapped are refused", {
  data <- data.frame(lat = c(151.2, 150.9, 151), lon = c(-33.9, -34, -33.1))
  expect_says(as_pattern(data), "limacomp_error_degrees", "swapped")
  data <- transform(four_towns(), lon = lon * 1e5, lat = lat * 1e5)
  expect_says(as_pattern(data), "limacomp_error_degrees", "projected")
  expect_identical(as_pattern(data, unit = "m")$x, data$lon)
  data <- rbind(four_towns(), c(-9999, -9999, 1))
  expect_says(as_pattern(data), "limacomp_error_degrees", "row 5")
  expect_error(as_pattern(four_towns(), unit = "m"), class = "limacomp_error")
  expect_identical(
    quiet_pattern(four_towns(), c("lat", "lon")), quiet_pattern(four_towns())
  )
})

test_that("degrees named x and y warn, and small plots do not", {
  withr::local_seed(1)
  scatter <- function(x0, x1, y0, y1, n = 30) {
    data.frame(x = stats::runif(n, x0, x1), y = stats::runif(n, y0, y1))
  }
  maps <- list(
    scatter(-5, -1, 38, 41), scatter(6, 15, 47, 55), scatter(-124, -70, 26, 48),
    scatter(-35, -33, 150, 152), round(scatter(-123.2, -123, 49.2, 49.3), 2)
  )
  for (data in maps) {
    expect_warning(as_pattern(data), class = "limacomp_warning_degrees")
    expect_silent(as_pattern(data, unit = "m"))
  }
  plots <- list(
    scatter(0, 1, 0, 1), scatter(0, 100, 0, 100, 4), scatter(0, 100, 0, 50),
    scatter(-50, 50, -50, 50), round(scatter(100, 120, 40, 60), 1),
    scatter(0.3, 5, 0.5, 6), scatter(625, 640, 4300, 4340)
  )
  for (data in plots) expect_silent(as_pattern(data))
  data <- stats::setNames(four_towns(), c("x", "y", "jobs"))
  expect_identical(quiet_pattern(data, crs = 4326), quiet_pattern(four_towns()))
})

test_that("sf systems are respected", {
  skip_if_not_installed("sf")
  bare <- sf::st_as_sf(rbind(four_towns(), four_towns()), coords = 1:2)
  expect_warning(as_pattern(bare), class = "limacomp_warning_degrees")
  points <- sf::st_set_crs(bare, 4258)
  X <- quiet_pattern(points)
  expect_equal(X$x[1:4], quiet_pattern(four_towns())$x)
  # This one counts grads from Paris.
  expect_equal(
    quiet_pattern(sf::st_transform(points, 4807))$x, X$x, tolerance = 1e-3
  )
  expect_warning(as_pattern(sf::st_transform(points, 3857)), "Mercator")
  expect_error(as_pattern(four_towns(), crs = 25830), "hold degrees")
})

test_that("any system that is off scale warns, and a geocentric one stops", {
  skip_if_not_installed("sf")
  lonlat <- data.frame(lon = c(8, 9, 8.5, 8.2), lat = c(50, 50.2, 51, 50.6))
  sites <- sf::st_as_sf(lonlat, coords = 1:2, crs = 4326)
  in_system <- function(crs) as_pattern(sf::st_transform(sites, crs))
  # Parallels are all as long as the equator there: 1 / cos(51) is 1.59.
  expect_one_warning(in_system(4087), "limacomp_warning_distortion", "59%")
  for (crs in list(6933, 32640, "+proj=sinu +lon_0=-60 +units=ft")) {
    expect_warning(in_system(crs), class = "limacomp_warning_distortion")
  }
  for (crs in list(32632, 3035, 31467, "+proj=utm +zone=32 +units=us-ft")) {
    expect_silent(in_system(crs))
  }
  expect_refusal(in_system(4978), "geocentric")
  expect_refusal(as_pattern(five_trees(), crs = 4978), "geocentric")
})

test_that("sf's order of the axes does not change the pattern", {
  skip_if_not_installed("sf")
  sites <- sf::st_as_sf(four_towns(), coords = 1:2, crs = 4326)
  utm <- sf::st_transform(sites, 32630)
  region <- sf::st_buffer(sf::st_convex_hull(sf::st_union(utm)), 5000)
  path <- withr::local_tempfile(fileext = ".gpkg")
  sf::st_write(sites, path, quiet = TRUE)
  in_degrees <- function() {
    window <- sf::st_transform(region, 4326)
    quiet_pattern(sf::st_transform(utm, 4326), window = window)
  }
  expected <- in_degrees()

  withr::defer(sf::st_axis_order(FALSE))
  sf::st_axis_order(TRUE)
  X <- in_degrees()
  expect_equal(X, expected)
  expect_equal(quiet_pattern(path)$x, expected$x)
  test <- envelope_test(lima_gamma(X, r = 150, bw = 50), 19, seed = 1)
  back <- sf::st_transform(sf::st_as_sf(test), 32630)
  expect_equal(sf::st_coordinates(back), sf::st_coordinates(utm))
})

test_that("the plane's system gives the pattern's positions", {
  skip_if_not_installed("sf")
  sites <- sf::st_as_sf(four_towns(), coords = 1:2, crs = 4326)
  for (data in list(sites, sf::st_transform(sites, 25830))) {
    pattern <- suppressMessages(read_pattern(data))
    moved <- sf::st_transform(sites, sf::st_crs(pattern$plane_crs))
    expect_equal(
      unname(sf::st_coordinates(moved)), cbind(pattern$X$x, pattern$X$y)
    )
  }
  expect_null(read_pattern(as_pattern(five_trees()))$plane_crs)
})
