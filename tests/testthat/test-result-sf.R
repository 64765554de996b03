skip_if_not_installed("sf")

survey <- function() {
  withr::local_seed(1)
  data.frame(
    lon = runif(20, -4, -3.9), lat = runif(20, 40, 40.1), size = runif(20),
    p = letters[1:20]
  )
}

local_test_of <- function(X, ...) {
  size <- composition("identity", columns = "size")
  envelope_test(suppressMessages(lima_gamma(X, size)), 19, ..., seed = 1)
}

test_that("results come back in the original system, at the user's rows", {
  table <- survey()
  table$size[3] <- NA
  sites <- sf::st_as_sf(table, coords = c("lon", "lat"), crs = 4326)
  for (X in list(sites, quiet_pattern(sites), quiet_pattern(table))) {
    expect_warning(test <- local_test_of(X, points = c(9, 4, 1)), "Left out")
    points <- sf::st_as_sf(test)
    expect_true(sf::st_crs(points) == sf::st_crs(4326))
    expect_equal(
      sf::st_coordinates(points), sf::st_coordinates(sites[c(9, 4, 1), ]),
      ignore_attr = TRUE, tolerance = 1e-12
    )
    expect_equal(sf::st_drop_geometry(points), as.data.frame(test))
  }
})

test_that("points that were snapped to a network come back where they were", {
  withr::local_seed(2)
  table <- data.frame(x = runif(20), y = runif(20), size = runif(20))
  X <- quiet_pattern(table, network = street_grid())
  points <- sf::st_as_sf(local_test_of(X))
  expect_close(sf::st_coordinates(points), c(table$x, table$y))
  expect_true(is.na(sf::st_crs(points)))
})

test_that("the user's columns are joined by row, and keep clear of ours", {
  table <- survey()
  table$geometry <- 20:1
  X <- quiet_pattern(table, marks = "size")
  test <- local_test_of(X, points = c(7, 2))
  points <- sf::st_as_sf(test, data = table)
  expect_identical(points$p, as.data.frame(test)$p)
  expect_identical(points$p.1, c("g", "b"))
  expect_identical(points$geometry.1, c(14L, 19L))
  short <- table[-1, ]
  expect_says(sf::st_as_sf(test, data = short), "limacomp_error", "20 rows")
  expect_says(
    sf::st_as_sf(test, data = table[20:1, ]), "limacomp_error", "the order"
  )
})

test_that("the columns fit a GeoPackage, which ignores their case", {
  table <- survey()
  table$p <- NULL
  table[c("P", "Z", "Quadrant", "geom", "FID", "Ca", "CA")] <- 0.5
  test <- local_test_of(quiet_pattern(table, marks = "size"))
  file <- withr::local_tempfile(fileext = ".gpkg")
  sf::st_write(sf::st_as_sf(test, data = table), file, quiet = TRUE)
  read <- sf::st_read(file, quiet = TRUE)
  expect_identical(read$p, as.data.frame(test)$p)
  moved <- c("P.1", "Z.1", "Quadrant.1", "geom.1", "FID.1", "Ca", "CA.1")
  expect_true(all(sf::st_drop_geometry(read)[moved] == 0.5))
})

test_that("a global test has no geometry", {
  test <- envelope_test(mark_gamma(random_pattern(parts = 1)), 19, seed = 1)
  expect_says(sf::st_as_sf(test), "limacomp_error", "no point")
})
