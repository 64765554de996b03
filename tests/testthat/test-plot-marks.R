test_that("slices have the areas of the shares, zeros included", {
  X <- odd_pattern()[3:5]
  X$marks[1, 2] <- 0
  slices <- drawn(plot_marks(X, odd_clr, radius = 0.1), "GeomPolygon")[[2]]
  areas <- by(slices, slices$group, function(x) {
    -ring_area(cbind(x$x, x$y)[c(seq_len(nrow(x)), 1), ])
  })
  shares <- t(X$marks / rowSums(X$marks))
  expect_equal(
    as.vector(areas) / (pi * 0.01), shares[shares > 0], tolerance = 0.01
  )
})

test_that("many points and parts are joined, and the plot says so", {
  withr::local_seed(1)
  X <- spatstat.geom::ppp(
    runif(3000), runif(3000), marks = as.data.frame(matrix(rexp(12e4), 3000))
  )
  expect_page(plot_marks(X, "clr"), "mean of the shares", "32 other parts")
  labels <- plot_marks(X, "clr", "coordinates", parts = names(X$marks))$labels
  expect_match(labels$caption, "at most 2,500 points in a panel")
  curves <- lima_gamma(X, "clr", parts = "V1", r = 1:2 / 50, threads = 1)
  expect_page(plot(curves, threads = 1), "sample of 1,000 of the 3,000")

  space <- list(x = rep(c(0.1, 0.9), 600), y = rep(0, 1200), window = X$window)
  shares <- cbind(rep(c(0, 1, 0.5, 0.2), 300), rep(c(1, 0, 0.5, 0.8), 300))
  expect_equal(unname(pie_positions(space, shares)$shares[, 1]), c(0.25, 0.6))
})

test_that("coordinates are coloured by their distance from their own mean", {
  X <- odd_pattern()[-2]
  points <- drawn(plot_marks(X, odd_clr, "coordinates"), "GeomPoint")[[1]]
  expect_equal(sort(rows_at(points, X)), rep(1:60, each = 5))
  scores <- scale(mark_coordinates(X, odd_clr))[
    cbind(rows_at(points, X), match(points$component, odd_names))
  ]
  expect_length(unique(points$fill[scores > 2]), 1)
  rgb <- grDevices::col2rgb(points$fill)
  clear <- abs(scores) > 0.2
  expect_equal(unname(rgb["red", ] > rgb["blue", ])[clear], scores[clear] > 0)
})

test_that("the smoothed marks are kernel means and variances", {
  planar <- spatstat.geom::as.ppp(street_pattern())
  for (X in list(planar, street_pattern())) {
    marks <- planar$marks
    spatstat.geom::marks(X) <- marks + 1e9
    plot <- plot_marks(X, type = "smooth", bw = 1.5)
    cells <- plot$layers[[2]]$data
    mean <- cells[cells$component == "Local mean", ]
    distance <- spatstat.geom::crossdist(mean$x, mean$y, planar$x, planar$y)
    kernel <- dnorm(distance, sd = 1.5)
    average <- function(x) drop(kernel %*% x) / rowSums(kernel)
    expect_equal(mean$value - 1e9, average(marks), tolerance = 0.02)
    expect_equal(
      cells$value[cells$component == "Local variance"],
      average(marks^2) - average(marks)^2, tolerance = 0.05
    )
    expect_equal(range(mean$shade), c(0, 1))
    expect_page(plot, "Intensity (per unit")
  }
  intensity <- cells$value[as.integer(cells$component) == 1]
  expect_equal(mean(intensity), 50 / 21, tolerance = 0.1)
})

test_that("constant marks and sf points can be mapped", {
  X <- spatstat.geom::ppp(1:3, rep(1, 3), c(0, 4), c(0, 2), marks = rep(2, 3))
  expect_page(plot_marks(X), "3 points")
  expect_page(plot_marks(X, type = "smooth"), "Local variance")
  skip_if_not_installed("sf")
  trees <- sf::st_as_sf(five_trees(), coords = c("x", "y"), crs = 32633)
  points <- drawn(plot_marks(trees), "GeomPoint")[[1]]
  expect_equal(sort(rows_at(points, five_trees())), 1:5)
})
