odd_test <- quick_test(odd_curves())

test_that("an envelope plot shows the curve, its band and its ranges", {
  ranges <- significant_ranges(odd_test)
  row <- ranges$point[nrow(ranges)]
  ranges <- ranges[ranges$point == row, ]
  plot <- plot(odd_test, point = row)
  table <- do.call(rbind, lapply(as_fv(odd_test, row), as.data.frame))
  table <- table[!is.na(table$lo), ]
  band <- drawn(plot, "GeomRibbon")[[1]]
  expect_equal(band$ymin, table$lo)
  expect_equal(band$ymax, table$hi)
  expect_equal(drawn(plot, "GeomPath")[[2]]$y, table$est)
  bars <- drawn(plot, "GeomSegment")[[1]]
  expect_setequal(
    paste(bars$component, direction_of(bars$colour), round(bars$xend, 6)),
    paste(ranges$component, ranges$direction, ranges$to + 0.025)
  )
  p <- subset(as.data.frame(odd_test), point == row)$p
  expect_page(plot, paste("p =", p), paste("at point", row), "Distance r (km)")
})

test_that("one-sided envelopes keep their infinite edge", {
  plot <- plot(quick_test(odd_curves(mark_gamma), alternative = "less"))
  expect_equal(unique(drawn(plot, "GeomRibbon")[[1]]$ymax), Inf)
  expect_page(plot, "one-sided")
})

test_that("curves and envelopes break where they are NA", {
  X <- spatstat.geom::ppp(
    c(0, 1, 1.1, 5, 5.1, 9), rep(0, 6), c(0, 9), c(-1, 1), marks = c(1:5, 9)
  )
  r <- c(0.9, 1, 3, 4.9, 5, 7, 9)
  curves <- lima_gamma(X, r = r, bw = 0.2, kernel = "rectangular", threads = 1)
  plot <- plot(quick_test(curves), point = 1)
  band <- drawn(plot, "GeomRibbon")[[1]]
  expect_equal(unname(split(band$x, band$group)), list(c(0.9, 1), c(4.9, 5)))
  expect_equal(drawn(plot, "GeomLinerange")[[1]]$x, 9)
  expect_page(plot, "were not tested")
  expect_page(plot(curves, points = 1), "Point 1")
})

test_that("indices are drawn at each k, and each one outside is marked", {
  for (k in list(1, 1:3)) {
    index <- mark_nn(
      odd_pattern()[-2], "variogram", odd_clr, k = k, parts = "x", threads = 1
    )
    plot <- plot(quick_test(index))
    expect_equal(drawn(plot, "GeomLinerange")[[1]]$x, k)
    marked <- drawn(plot, "GeomPoint")[[3]]
    expect_equal(marked$y[order(marked$x)], index$est)
    expect_page(plot, "Order k")
    expect_page(autoplot(index), "Crosses")
  }
})

test_that("separate tests show the p-value of each part", {
  test <- quick_test(odd_curves(mark_gamma), combine = FALSE)
  p <- as.data.frame(test)$p
  expect_page(plot(test, parts = odd_names[3:2]), paste("a:b p =", p[3]))
})

test_that("a p-value that is an upper bound is shown as one", {
  curve <- mark_gamma(lattice_pattern(), r = 1:3, bw = 0.5)
  test <- envelope_test(curve, "auto", seed = 1, threads = 1)
  expect_true(as.data.frame(test)$bound)
  expect_page(plot(test), "p <= 0.025")
})
