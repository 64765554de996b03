skip_if_not_installed("sf")

test_that("areas fill the window, and hold their own points", {
  withr::local_seed(1)
  for (window in window_shapes()) {
    X <- striped(X = scatter_in(200, window)[c(1:200, 1)])
    domains <- mark_domains(X, "identity", k = 3)
    areas <- sf::st_as_sf(domains, by = "domain")
    expect_true(all(sf::st_is(areas, "MULTIPOLYGON") & sf::st_is_valid(areas)))
    expect_equal(
      sum(sf::st_area(areas)), spatstat.geom::area(window), tolerance = 1e-6
    )
    points <- sf::st_as_sf(domains)[1:200, ]
    inside <- unlist(sf::st_intersects(points, areas))
    expect_equal(areas$domain[inside], points$domain)
  }
})

test_that("areas are in the user's system, for each sample", {
  withr::local_seed(2)
  study <- two_images(200)
  cells <- transform(study$cells, lon = 30 + x, lat = 68 + y)[-(1:2)]
  X <- suppressMessages(as_pattern(cells, sample = "image", crs = 4326))
  domains <- mark_domains(X, categories("layer"), k = 2)
  areas <- sf::st_as_sf(domains, by = "domain")
  expect_equal(areas$sample, c("b", "b", "a", "a"))
  expect_equal(sf::st_crs(areas), sf::st_crs(4326))
  expect_equal(
    as.vector(sf::st_bbox(areas)), c(30, 68, 31, 69), tolerance = 2e-3
  )
  points <- sf::st_as_sf(domains, sample = "a", data = cells)
  expect_equal(sf::st_coordinates(points)[, 1], points$lon, ignore_attr = TRUE)
  expect_error(sf::st_as_sf(domains, by = "domain", data = cells), "areas")
})

test_that("polygons are joined into their domains", {
  frame <- sf::st_as_sfc(spatstat.geom::square(10))
  squares <- sf::st_make_grid(frame, n = 10)
  map <- sf::st_sf(value = rep(0:1, c(70, 30)), geometry = squares)
  factors <- suppressMessages(mark_factors(as_pattern(map), seed = 1))
  areas <- sf::st_as_sf(mark_domains(factors, k = 2), by = "domain")
  expect_equal(sf::st_area(areas), c(70, 30))
  expect_equal(sf::st_geometry(sf::st_as_sf(factors)), squares)
})
