test_that("maps draw holes, masks and networks", {
  window <- spatstat.geom::setminus.owin(
    spatstat.geom::owin(c(-1, 4), c(-1, 2)),
    spatstat.geom::owin(c(1.5, 2.5), c(0, 1))
  )
  for (shape in list(window, spatstat.geom::as.mask(window, eps = 0.25))) {
    X <- odd_pattern()[-2]
    X$window <- shape
    ground <- drawn(plot_marks(X, odd_clr), "GeomPolygon")[[1]]
    areas <- by(ground, ground$subgroup, function(x) ring_area(cbind(x$x, x$y)))
    expect_equal(sort(as.vector(areas)), c(-1, 15), tolerance = 1e-3)
  }
  lines <- drawn(plot_marks(street_pattern()), "GeomSegment")[[1]]
  expect_equal(sum(abs(lines$x - lines$xend) + abs(lines$y - lines$yend)), 21)
})

test_that("a map zooms to the points of a large network, and says so", {
  X <- street_pattern()
  expect_page(plot_marks(X[spatstat.geom::coords(X)$y > 4]), "Only the part")
  expect_null(plot_marks(X)$labels$caption)
})
