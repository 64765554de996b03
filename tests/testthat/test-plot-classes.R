class_ends <- c(0, 0.1, 0.15, 0.5)

class_curves <- function() {
  quietly(lima_gamma(odd_pattern(), odd_clr, breaks = class_ends, threads = 1))
}

test_that("`at` chooses the class that holds it, not the nearest midpoint", {
  curves <- class_curves()
  expect_page(plot(curves, at = 0.16), "At r from 0.15 to 0.5 km")
  expect_page(plot(curves, at = 0.1), "At r from 0 to 0.1 km")
  expect_page(plot(curves, at = 0), "At r from 0 to 0.1 km")
  refuses(plot(curves, at = 0.51), "run from 0 to 0.5 km")
  expect_page(plot(curves), "Global curve")
})

test_that("bars and rings cover whole classes", {
  test <- quick_test(class_curves())
  bars <- drawn(plot(test, "ranges"), "GeomRect")[[1]]
  expect_true(all(c(bars$xmin, bars$xmax) %in% class_ends))

  point <- significant_ranges(test)$point[1]
  rings <- drawn(plot(test, rings = point), "GeomPolygon")[[2]]
  X <- odd_pattern()
  radius <- sqrt((rings$x - X$x[point])^2 + (rings$y - X$y[point])^2)
  expect_true(all(round(radius, 9) %in% class_ends))
})
