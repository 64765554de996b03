odd_test <- quick_test(odd_curves())

test_that("rings have the radii of the significant ranges", {
  ranges <- significant_ranges(odd_test)
  row <- ranges$point[1]
  ranges <- ranges[ranges$point == row, ]
  X <- odd_pattern()
  rings <- drawn(plot(odd_test, rings = row), "GeomPolygon")[[2]]
  radius <- sqrt((rings$x - X$x[row])^2 + (rings$y - X$y[row])^2)
  expect_equal(as.vector(tapply(radius, rings$group, min)), ranges$from)
  expect_equal(as.vector(tapply(radius, rings$group, max)), ranges$to)
  first <- rings[match(seq_len(nrow(ranges)), rings$group), ]
  expect_equal(first$component, ranges$component)
  expect_equal(direction_of(first$fill), ranges$direction)
})

test_that("on a network, rings are the stretches at those path distances", {
  X <- street_pattern()
  streets <- spatstat.linnet::as.linnet(X)
  test <- quick_test(lima_gamma(X, r = 0:14 / 2, bw = 0.4, threads = 1))
  ranges <- significant_ranges(test)
  probes <- withr::with_seed(3, spatstat.linnet::runiflpp(300, streets))
  at <- spatstat.geom::coords(probes)
  for (row in unique(ranges$point)[1:4]) {
    own <- ranges[ranges$point == row, ]
    distance <- drop(spatstat.geom::crossdist(X[row], probes))
    within <- outer(distance, own$from, ">=") & outer(distance, own$to, "<=")
    lines <- drawn(plot(test, rings = row), "GeomSegment")[[2]]
    # The streets run along the axes, so a stretch is its own bounding box.
    between <- function(x, a, b) {
      outer(x, pmin(a, b) - 1e-9, ">") & outer(x, pmax(a, b) + 1e-9, "<")
    }
    covered <- between(at$x, lines$x, lines$xend) &
      between(at$y, lines$y, lines$yend)
    expect_equal(rowSums(covered) > 0, rowSums(within) > 0, ignore_attr = TRUE)
  }
})

test_that("the range plot has a bar for each significant range", {
  few <- quick_test(odd_curves(), points = 3:20)
  for (test in list(odd_test, few)) {
    ranges <- significant_ranges(test)
    bars <- drawn(plot(test, "ranges"), "GeomRect")[[1]]
    expect_equal(
      sort(paste(bars$component, direction_of(bars$fill),
                 round(bars$xmin, 6), round(bars$xmax, 6))),
      sort(paste(ranges$component, ranges$direction,
                 round(pmax(ranges$from - 0.025, 0), 6), ranges$to + 0.025))
    )
  }
  axis <- ggplot2::layer_scales(plot(few, "ranges"))$y
  row <- ifelse(direction_of(bars$fill) == "above", bars$ymin, bars$ymax)
  expect_equal(axis$labels[match(row, axis$breaks)], as.character(ranges$point))
})

test_that("overlaid ranges are both where the parts disagree", {
  ranges <- data.frame(
    point = c(5, 5, 5, 8), from = c(1, 3, 2, 1), to = c(4, 6, 3, 6),
    direction = c("above", "below", "above", "below")
  )
  expect_equal(overlay_ranges(ranges, 1:6)[-2], data.frame(
    point = c(5, 5, 5, 8), from = c(1, 3, 5, 1), to = c(2, 4, 6, 6),
    direction = c("above", "both", "below", "below")
  ))
})

test_that("thinned rows still add up to the number of points", {
  rows <- sorted_rows(data.frame(
    point = 1:5000, component = factor("a"), from = 0, to = 1,
    direction = rep(c("above", "below"), c(1000, 4000))
  ))
  expect_equal(nrow(rows$bars), 600)
  expect_equal(max(rows$bars$top), 5000)
  expect_equal(min(rows$bars$bottom[rows$bars$direction == "above"]), 4000)
  expect_match(rows$notes, "600 rows", all = FALSE)
})
