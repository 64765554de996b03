# Fixtures ---------------------------------------------------------------------

odd_names <- c("x", "50% %s", "a:b", "caf\u00e9 {noir}", "point")
odd_clr <- composition(columns = odd_names)

# The first part rises towards the east. Row 2 has no mark, and row 61 no
# neighbour.
odd_pattern <- function() {
  withr::local_seed(1)
  x <- c(runif(60), 3)
  y <- c(runif(60), 1)
  parts <- exp(rnorm(61 * 5, sd = 0.3) + outer(x, c(3, 0, 0, -1, 0)))
  parts[2, 1] <- NA
  X <- spatstat.geom::ppp(x, y, c(0, 3), c(0, 1), unitname = "km")
  X$marks <- stats::setNames(as.data.frame(parts), odd_names)
  X$markformat <- "dataframe"
  X
}

quietly <- function(code) {
  suppressWarnings(code, classes = "limacomp_warning_missing")
}

odd_curves <- function(f = lima_gamma, ...) {
  r <- seq(0, 0.5, by = 0.05)
  quietly(f(odd_pattern(), odd_clr, r = r, bw = 0.05, threads = 1, ...))
}

quick_test <- function(curves, nsim = 99, ...) {
  envelope_test(curves, nsim, adjust = "none", seed = 1, threads = 1, ...)
}

odd_test <- quick_test(odd_curves())

# Two streets that cross, and a loop.
street_pattern <- function() {
  withr::local_seed(2)
  corners <- spatstat.geom::ppp(
    c(0, 4, 4, 0, 8, 4), c(0, 0, 3, 3, 0, 6), c(-1, 9), c(-1, 7)
  )
  edges <- cbind(c(1, 2, 3, 4, 2, 3), c(2, 3, 4, 1, 5, 6))
  streets <- spatstat.linnet::linnet(corners, edges = edges)
  X <- spatstat.linnet::runiflpp(50, streets)
  spatstat.geom::marks(X) <- spatstat.geom::coords(X)$x + rnorm(50, sd = 0.2)
  X
}

# What the layers of one geom draw, each with its panel's `component`.
drawn <- function(plot, geom) {
  built <- ggplot2::ggplot_build(plot)
  wanted <- vapply(plot$layers, function(x) class(x$geom)[1] == geom, TRUE)
  layout <- built$layout$layout
  lapply(Filter(nrow, unname(built$data[wanted])), function(data) {
    data$component <- as.character(layout$component)[as.integer(data$PANEL)]
    data
  })
}

# Every label on the page, from really drawing it.
page_text <- function(plot) {
  withr::local_pdf(NULL)
  labels <- function(grob) {
    own <- if (is.character(grob$label)) grob$label
    c(own, unlist(lapply(c(grob$grobs, grob$children), labels)))
  }
  page <- testthat::expect_silent(ggplot2::ggplotGrob(plot))
  testthat::expect_silent(grid::grid.draw(page))
  unname(labels(page))
}

expect_page <- function(plot, ...) {
  text <- gsub("\\s+", " ", paste(page_text(plot), collapse = " "))
  for (words in c(...)) testthat::expect_match(text, words, fixed = TRUE)
}

direction_of <- function(colour) {
  names(direction_colours)[match(colour, direction_colours)]
}

# The map ----------------------------------------------------------------------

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
  points <- drawn(plot(odd_test), "GeomPoint")[[1]]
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
  points <- drawn(together, "GeomPoint")[[1]]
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
  expect_equal(points$shape != 4, rows %in% c(4, 9))
  results <- subset(as.data.frame(test), significant)
  expect_setequal(
    paste(rows, points$component)[points$shape > 20],
    paste(results$point, results$component)
  )
})

test_that("a significant curve that only touches its envelope is not hidden", {
  test <- odd_test
  test$obs <- pmin(pmax(test$obs, test$lo), test$hi)
  points <- drawn(plot(test, by_part = FALSE), "GeomPoint")[[1]]
  expect_equal(sum(points$shape == 22), sum(test$results$significant))
})

test_that("a test that finds nothing still has its plots", {
  test <- quick_test(odd_curves(), points = 61)
  expect_page(plot(test), "0 of 0 points significant")
  expect_page(plot(test, rings = 61), "No significant distances here")
  expect_page(plot(test, "ranges"), "no significant distances")
  expect_page(plot(test, "ranges", by_part = FALSE), "no significant distances")
  expect_page(plot(test, "envelope"), "Not tested")
})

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

test_that("thinning keeps rare significant points, and says so", {
  states <- matrix(5L, 40000, 30)
  states[c(17, 123456)] <- 1:2
  thinned <- thin_states(states)
  expect_equal(tail(thinned$cells, 2), c(17, 123456))
  expect_length(thinned$cells, 30 * 3333 + 2)
  expect_match(thinned$note, "3,333 other points")
})

# Rings and ranges -------------------------------------------------------------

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

# Envelopes and curves ---------------------------------------------------------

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

test_that("local curves lie under the global curve of the same settings", {
  parts <- odd_names[c(2, 4)]
  for (pair in list(c(lima_gamma, mark_gamma), c(lima_iota, mark_iota))) {
    curves <- odd_curves(pair[[1]], correction = "translate")
    global <- odd_curves(pair[[2]], correction = "translate")
    plot <- plot(curves, parts = parts, points = 7, threads = 1)
    lines <- drawn(plot, "GeomPath")
    values <- as.array(curves)[, , parts]
    expect_setequal(lines[[1]]$y, values[!is.na(values)])
    expect_equal(lines[[2]]$y, as.vector(values[, "7", ]))
    expect_equal(lines[[3]]$y, as.vector(as.array(global)[, parts]))
  }
  expect_page(plot, "not their average")
})

test_that("autoplot() draws global curves, and plot() stays spatstat's", {
  curves <- odd_curves(mark_gamma)
  lines <- drawn(autoplot(curves), "GeomPath")
  expect_equal(lines[[1]]$y, as.data.frame(curves)$theo)
  expect_equal(lines[[2]]$y, as.data.frame(curves)$est)
  expect_equal(sapply(lines, function(x) x$linetype[1]), c("22", "solid"))
  expect_null(utils::getS3method("plot", "limacomp_global", optional = TRUE))
})

test_that("a surface has a cell for each uneven r and date", {
  days <- as.Date("2024-01-01") + c(0, 2, 4, 10, 30)
  surface <- mark_surface(threads = 1, mark_gamma(
    odd_pattern()[-2], functional(days, odd_names), r = c(0, 0.1, 0.4),
    bw = 0.1, threads = 1
  ))
  cells <- drawn(plot(surface), "GeomRect")[[1]]
  expect_equal(unique(cells$xmin) - as.double(days[1]), c(-1, 1, 3, 7, 20))
  expect_equal(unique(cells$ymax), c(0.05, 0.25, 0.55))
  expect_page(plot(surface), "Distance r (km)", "Date")
  plot <- autoplot(surface, difference = TRUE)
  rgb <- grDevices::col2rgb(drawn(plot, "GeomRect")[[1]]$fill)
  excess <- surface$value - surface$theo
  clear <- abs(excess) > max(abs(excess)) / 20
  expect_equal((rgb["red", ] > rgb["blue", ])[clear], excess[clear] > 0)
  surface$value <- NA_real_
  expect_page(plot(surface), "no value")
})

# The marks --------------------------------------------------------------------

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
  expect_page(plot_marks(X, "clr"), "mean of the shares", "33 other parts")
  labels <- plot_marks(X, "clr", "coordinates")$labels
  expect_match(labels$subtitle, "sample of 2,777 of the 3,000")
  expect_match(labels$caption, "36 of 40")
  curves <- lima_gamma(X, "clr", parts = "V1", r = 1:2 / 50, threads = 1)
  expect_page(plot(curves, threads = 1), "sample of 1,000 of the 3,000")

  space <- list(x = rep(c(0.1, 0.9), 600), y = rep(0, 1200), window = X$window)
  shares <- cbind(rep(c(0, 1, 0.5, 0.2), 300), rep(c(1, 0, 0.5, 0.8), 300))
  expect_equal(unname(place_pies(space, shares)$shares[, 1]), c(0.25, 0.6))
})

test_that("coordinates are coloured by their distance from their own mean", {
  X <- odd_pattern()[-2]
  scores <- as.vector(scale(mark_coordinates(X, odd_clr)))
  points <- drawn(plot_marks(X, odd_clr, "coordinates"), "GeomPoint")[[1]]
  expect_equal(points$x, rep(X$x, 5))
  expect_equal(direction_of(points$colour)[scores > 2][1], "above")
  rgb <- grDevices::col2rgb(points$colour)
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
  expect_equal(drawn(plot_marks(trees), "GeomPoint")[[1]]$x, five_trees()$x)
})

# All plots --------------------------------------------------------------------

test_that("odd names are drawn as they are, and panels keep their order", {
  X <- odd_pattern()[-2]
  panelled <- list(
    autoplot(odd_test, parts = rev(odd_names)), plot(odd_test, "ranges"),
    plot(odd_test, point = 3), autoplot(odd_curves(), threads = 1),
    autoplot(odd_curves(mark_gamma)), plot_marks(X, odd_clr, "coordinates")
  )
  for (plot in panelled) {
    panels <- ggplot2::ggplot_build(plot)$layout$layout$component
    expect_equal(as.character(panels), odd_names)
    expect_page(plot, odd_names)
  }
  expect_page(plot_marks(X, odd_clr), odd_names)
  expect_page(plot_marks(X, odd_clr, "smooth", parts = "50% %s"), "50% %s")
  expect_page(plot(odd_test, parts = odd_names[4]), odd_names[4])
})

test_that("long headings break between words, and lose nothing", {
  expect_equal(
    wrap_heading(c("crown_radius_north", "short", strrep("a", 15)), 14),
    c("crown_radius_\nnorth", "short", paste0(strrep("a", 14), "\na"))
  )
})

test_that("the panels are arranged to suit the page", {
  columns <- function(width, height) {
    withr::local_pdf(NULL, width = width, height = height)
    max(ggplot2::ggplot_build(plot(odd_test))$layout$layout$COL)
  }
  expect_equal(c(columns(5, 9), columns(20, 3)), c(1, 5))
})

test_that("arguments that are wrong or idle are errors", {
  refuses <- function(code, words) expect_says(code, "limacomp_error", words)
  X <- odd_pattern()[-2]
  refuses(plot(odd_test, rigns = 3), "Did you mean \"rings\"")
  refuses(autoplot(odd_test, "range"), "Did you mean \"ranges\"")
  refuses(plot(odd_test, parts = "50%"), "not among the components")
  refuses(plot(odd_test, rings = 2), "left out")
  refuses(plot(odd_test, "envelope"), "one row number")
  refuses(plot(odd_test, "map", point = 3), "no effect")
  refuses(plot(odd_test, point = 3, by_part = FALSE), "no effect")
  refuses(plot(quick_test(odd_curves(mark_gamma)), "map"), "has no points")
  refuses(plot(odd_curves(), pionts = 3), "Did you mean \"points\"")
  refuses(autoplot(odd_curves(mark_gamma), prats = "x"), "Did you mean")
  refuses(plot_marks(), "missing")
  refuses(plot_marks(X, odd_clr, bw = 1), "no effect")
  refuses(plot_marks(X, odd_clr, radius = -1), "above 0")
  refuses(plot_marks(X, functional(), "pies"), "one composition")
  refuses(plot_marks(street_pattern(), type = "pies"), "two or more parts")
})

test_that("autoplot() finds the methods from outside the package", {
  methods <- ls(asNamespace("ggplot2")[[".__S3MethodsTable__."]])
  classes <- c("test", "local", "global", "surface")
  expect_true(all(paste0("autoplot.limacomp_", classes) %in% methods))
})
