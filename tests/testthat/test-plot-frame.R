test_that("labs() renames every axis and legend", {
  X <- odd_pattern()[-2]
  curves <- odd_curves()
  test <- quick_test(curves)
  row <- significant_ranges(test)$point[1]
  grid <- quick_test(lima_gamma(lattice_pattern(), r = 1:3, bw = 0.5))
  surface <- mark_surface(mark_gamma(X, functional(1:5, odd_names)))
  renames <- function(plot, ...) {
    titles <- c(x = "x", y = "y", stats::setNames(nm = c(...)))
    titles[] <- paste("New", titles)
    text <- page_text(plot + do.call(ggplot2::labs, as.list(titles)))
    expect_equal(sort(text[startsWith(text, "New")]), sort(unname(titles)))
  }
  renames(plot(test), "colour", "alpha")
  renames(plot(grid), "fill", "alpha")
  renames(plot(test, "effect"), "colour")
  renames(plot(grid, "effect"), "fill")
  renames(plot(test, "leading"), "colour")
  renames(plot(test, "ranges"), "fill")
  renames(plot(grid, "ranges"), "fill")
  renames(plot(test, point = row), "colour", "linetype")
  renames(plot(curves, points = 3), "colour", "linetype")
  renames(plot(curves, at = 0.1), "colour")
  renames(autoplot(odd_curves(mark_gamma)), "linetype")
  renames(plot(surface), "fill")
  renames(plot_marks(X, odd_clr), "fill")
  renames(plot_marks(X, odd_clr, "coordinates"), "colour")
  renames(plot_marks(X, odd_clr, "smooth"))
})

test_that("sf layers land on the points, whatever their system", {
  skip_if_not_installed("sf")
  towns <- sf::st_as_sf(four_towns(), coords = c("lon", "lat"), crs = 4326)
  # Where each layer of points is on the page.
  on_page <- function(plot) {
    built <- ggplot2::ggplot_build(plot)
    layers <- utils::tail(built$data, 2)
    layers <- lapply(
      layers, built$layout$coord$transform, built$layout$panel_params[[1]]
    )
    list(
      ours = sort(c(layers[[1]]$x, layers[[1]]$y)),
      added = sort(sf::st_coordinates(layers[[2]]$geometry))
    )
  }
  added <- ggplot2::geom_sf(data = sf::st_transform(towns, 3857))
  for (data in list(towns, sf::st_transform(towns, 25830))) {
    curves <- suppressMessages(lima_gamma(data, r = 0, bw = 1e6))
    maps <- list(suppressMessages(plot_marks(data)), plot(quick_test(curves)))
    for (map in maps) {
      in_degrees <- map + added + ggplot2::coord_sf(crs = 4326)
      for (plot in list(map + added, in_degrees)) {
        points <- on_page(plot)
        expect_equal(points$ours, points$added, tolerance = 1e-4)
        expect_page(plot + ggplot2::labs(x = "Easting"), "Easting")
      }
    }
  }
  expect_page(map + added, "500,000", "x (metres)")
  expect_false("x (metres)" %in% page_text(in_degrees))
})

test_that("an sf layer keeps the zoom, also where the system is unknown", {
  skip_if_not_installed("sf")
  X <- street_pattern()
  map <- plot_marks(X[spatstat.geom::coords(X)$y > 4])
  far <- ggplot2::geom_sf(data = sf::st_sfc(sf::st_point(c(50, 50))))
  view <- function(plot) ggplot2::ggplot_build(plot)$layout$panel_params[[1]]
  expect_equal(view(map + far)$y_range, view(map)$y.range)
  expect_page(map + far, "Only the part")
})
