# The table of the curves at `r`, beside what the map draws as `mapped`.
mapped_curves <- function(curves, r, at = r) {
  layers <- plot(curves, at = at)$layers
  points <- layers[[length(layers)]]$data
  table <- as.data.frame(curves)
  table <- table[abs(table$r - r) < 1e-9 & !is.na(table$value), ]
  key <- function(x) paste(x$point, x$component)
  cbind(table, mapped = points$value[match(key(table), key(points))])
}

test_that("a variogram is mapped over theo, at the nearest distance", {
  curves <- odd_curves()
  table <- mapped_curves(curves, 0.2, at = 0.21)
  expect_equal(table$mapped, table$value / table$theo)
  expect_page(
    plot(curves, at = 0.21), "Curve / theo", "At r = 0.2 km", "nearest to 0.21",
    "Crosses: no value", "1 of 61 rows were left out"
  )
})

test_that("theo is subtracted where it can be zero or negative", {
  for (curves in list(odd_curves(lima_iota), odd_curves(lima_tau))) {
    table <- mapped_curves(curves, 0.1)
    expect_equal(table$mapped, table$value - table$theo)
    expect_page(plot(curves, at = 0.1), "Curve - theo")
  }
})

test_that("only points of the focal type have a value", {
  X <- odd_pattern()[-2]
  types <- factor(rep(c("a", "b"), 30))
  curves <- lima_gamma(X, odd_clr, r = 0.2, bw = 0.1, types = types, from = "b")
  table <- mapped_curves(curves, 0.2)
  expect_equal(table$mapped, table$value / table$theo)
  plot <- plot(curves, at = 0.2, points = 44)
  expect_page(plot, "not of the type")
  expect_equal(rows_at(drawn(plot, "GeomLabel")[[1]], X), rep(44, 5))
})

test_that("marks in different units each use the whole scale", {
  X <- odd_pattern()[-2]
  X$marks <- data.frame(small = X$x^2, large = 1000 * X$x^2)
  plot <- plot(lima_iota(X, "identity", r = 0.2, bw = 0.1), at = 0.2)
  points <- drawn(plot, "GeomPoint")[[2]]
  points <- points[order(points$x), ]
  colours <- split(points$fill, points$component)
  expect_equal(colours$small, colours$large)
  expect_page(plot, "Each panel is divided")
})

test_that("`at` is one distance among those of the curves", {
  curves <- odd_curves()
  refuses(plot(curves, at = 2), "is 2 km, but the curves run from 0 to 0.5 km")
  refuses(plot(curves, at = c(0.1, 0.2)), "must be one distance")
  refuses(plot(curves, at = -1), "must be one distance")
  refuses(plot(curves, at = "near"), "`at` must be")
  skip_if_not_installed("units")
  expect_page(plot(curves, at = units::as_units(200, "m")), "At r = 0.2 km")
})
