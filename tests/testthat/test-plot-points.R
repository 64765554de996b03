test_that("thinning keeps rare significant points, and says so", {
  points <- data.frame(component = gl(3, 4000))
  points$significant <- 1:12000 %in% c(17, 11111)
  thinned <- thin_points(points, 1000)
  expect_equal(sum(thinned$points$significant), 2)
  expect_equal(nrow(thinned$points), 3 * 333 + 2)
  expect_match(thinned$note, "at most 333 other points")
})

test_that("coincident points are counted, and the most extreme is on top", {
  X <- spatstat.geom::ppp(
    c(1, 1, 1, 2, 3), c(1, 1, 1, 2, 1), c(0, 4), c(0, 3),
    marks = c(5, 90, 6, 4, 3), check = FALSE
  )
  plot <- plot_marks(X)
  expect_page(plot, "2 points are hidden")
  expect_equal(utils::tail(plot$layers[[2]]$data$point, 1), 2)
})

test_that("shaded symbols are opaque, and outlined on a network", {
  test <- quick_test(lima_gamma(street_pattern(), r = 1:3, bw = 0.4))
  withr::local_pdf(NULL)
  look <- ggplot2::layer_grob(plot(test), 2)[[1]]$gp
  fill <- grDevices::col2rgb(look$fill, alpha = TRUE)
  expect_equal(unique(fill["alpha", ]), 255)
  expect_gt(length(unique(look$fill)), 10)
  expect_lt(max(grDevices::col2rgb(look$col)), 100)
})

test_that("polygons are filled, with their holes and all their parts", {
  skip_if_not_installed("sf")
  shapes <- sf::st_sfc(
    sf::st_polygon(list(box_ring(0, 4, 0, 4), box_ring(1, 2, 1, 2))),
    sf::st_polygon(list(box_ring(4, 6, 0, 4))),
    sf::st_multipolygon(list(
      list(box_ring(6, 7, 0, 1)), list(box_ring(6, 8, 2, 4))
    )),
    sf::st_polygon(list(box_ring(0, 8, 4, 5))), crs = 32633
  )
  areas <- sf::st_sf(v = c(1, NA, 2, 5), geometry = shapes)
  curves <- quietly(lima_gamma(areas, r = 3:6, bw = 1))
  maps <- list(quietly(plot_marks(areas)), plot(curves, at = 4),
               plot(quick_test(curves)))
  for (map in maps) {
    corners <- map$layers[[2]]$data
    rings <- by(corners, corners$ring, function(ring) {
      c(ring$point[1], abs(ring_area(cbind(ring$x, ring$y))))
    })
    expect_setequal(
      vapply(rings, toString, ""), c("1, 16", "1, 1", "3, 1", "3, 4", "4, 8")
    )
    filled <- drawn(map, "GeomPolygon")[[2]]
    expect_equal(lengths(lapply(filled[c("group", "subgroup")], unique)),
                 c(group = 3, subgroup = 5))
    expect_page(map, "1 of 4 rows were left out")
  }
})
