odd_test <- quick_test(odd_curves())

test_that("the map shows the directions of significant_ranges()", {
  ranges <- significant_ranges(odd_test)
  expect_setequal(ranges$direction, c("above", "below"))
  expected <- function(point, parts) {
    found <- unique(
      ranges$direction[ranges$point == point & ranges$component %in% parts]
    )
    if (length(found) == 2) "both" else c(found, NA)[1]
  }
  X <- odd_pattern()
  points <- drawn_symbols(plot(odd_test))
  rows <- match(points$x, X$x)
  expect_equal(sort(rows), rep(c(1, 3:61), each = 5))
  expect_equal(points$y, X$y[rows])
  directions <- mapply(expected, rows, points$component)
  expect_equal(direction_of(points$colour), directions)
  expect_equal(points$shape == 24, directions %in% "above")
  expect_equal(points$shape == 25, directions %in% "below")
  expect_equal(points$shape == 4, rows == 61)

  two <- odd_names[c(1, 4)]
  together <- plot(odd_test, parts = two, by_part = FALSE)
  points <- drawn_symbols(together)
  expect_equal(
    direction_of(points$colour), sapply(match(points$x, X$x), expected, two)
  )
})

test_that("the map counts what was found, not tested and left out", {
  found <- sum(as.data.frame(odd_test)$significant)
  expect_page(
    plot(odd_test), paste(found, "of 59 points significant"), "1 not tested",
    "1 of 61 rows were left out", "x (km)", "y (km)"
  )
  expect_equal(plot(odd_test)$coordinates$ratio, 1)
})

test_that("points outside `points` are untested, in separate tests too", {
  test <- quick_test(odd_curves(), points = c(9, 4), combine = FALSE)
  points <- drawn(plot(test), "GeomPoint")[[1]]
  rows <- match(points$x, odd_pattern()$x)
  expect_equal(points$colour != faint_colour, rows %in% c(4, 9))
  results <- subset(as.data.frame(test), significant)
  expect_setequal(
    paste(rows, points$component)[points$shape > 20],
    paste(results$point, results$component)
  )
})

test_that("a test that finds nothing still has its plots", {
  test <- quick_test(odd_curves(), points = 61)
  expect_page(plot(test), "No test can reject")
  expect_page(plot(test, rings = 61), "No significant distances here")
  expect_page(plot(test, "ranges"), "no significant distances")
  expect_page(plot(test, "ranges", by_part = FALSE), "no significant distances")
  expect_page(plot(test, "envelope"), "Not tested")
})

test_that("significant points deepen with the size of z", {
  test <- quick_test(lima_gamma(lattice_pattern(), r = 1:3, bw = 0.5))
  cells <- drawn_cells(plot(test))
  results <- as.data.frame(test)[rows_at(cells, lattice_pattern()), ]
  expect_length(unique(cells$fill[!results$significant]), 1)
  ink <- 255 - grDevices::col2rgb(cells$fill)["red", ]
  blue <- results$significant & warmth(cells$fill) < 0
  inner <- blue & ink > min(ink[blue]) & ink < max(ink[blue])
  expect_gt(sum(inner), 50)
  expect_gt(cor(ink[inner], abs(results$z[inner])), 0.999)
  expect_page(plot(test), "Size of z", "conditional null")
})

test_that("a curve that only touches its envelope has the direction of z", {
  for (combine in c(TRUE, FALSE)) {
    test <- quick_test(odd_curves(), combine = combine)
    test$obs <- pmin(pmax(test$obs, test$lo), test$hi)
    points <- drawn(plot(test), "GeomPoint")[[1]]
    points <- points[points$shape > 20, ]
    results <- subset(as.data.frame(test), significant)
    expect_setequal(
      paste(rows_at(points, odd_pattern()), points$component, points$shape),
      paste(results$point, results$leading, ifelse(results$z > 0, 24, 25))
    )
  }
})

test_that("without z, a curve that only touches its envelope is not hidden", {
  test <- saved_test()
  test$results$significant[1:3] <- TRUE
  test$obs <- pmin(pmax(test$obs, test$lo), test$hi)
  plot <- plot(test, by_part = FALSE)
  points <- drawn(plot, "GeomPoint")[[1]]
  found <- unique(test$results$point[test$results$significant])
  expect_equal(sum(points$shape == 22), length(found))
  expect_false("Size of z" %in% page_text(plot))
  expect_page(plot(test, "ranges"), "no significant distances")
})

test_that("captions give the printout's advice", {
  test <- envelope_test(odd_curves(), 19, seed = 1)
  advice <- advice_lines(test)
  expect_gt(length(advice), 0)
  for (type in c("map", "effect", "leading", "ranges")) {
    expect_page(plot(test, type), advice)
  }
})

test_that("the subtitle says when marks moved only within strata", {
  X <- lattice_pattern()
  test <- quick_test(lima_gamma(X, r = 1:2), 19, strata = factor(X$x > 6))
  expect_page(plot(test), "conditional null within 2 strata")
})
