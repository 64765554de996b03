banded_test <- quick_test(
  lima_tau(banded_pattern(), "identity", r = 1:2, bw = 0.5)
)

test_that("a significant point has the table's leading part and sign", {
  test <- quick_test(odd_curves())
  plot <- plot(test, "leading")
  points <- drawn(plot, "GeomPoint")[[2]]
  results <- as.data.frame(test)
  results <- results[match(rows_at(points, odd_pattern()), results$point), ]
  found <- results$significant
  expect_setequal(found, c(TRUE, FALSE))
  side <- ifelse(results$z > 0, ", unlike", ", alike")
  leading <- paste0(results$leading, side)
  leading <- replace(leading, !found, "Not significant")
  expect_equal(match(points$fill, points$fill), match(leading, leading))
  expect_equal(points$size == max(points$size), found)
  expect_equal(points$shape, ifelse(found, ifelse(results$z > 0, 24, 25), 16))
  counts <- table(leading)
  expect_page(plot, sprintf("%s (%d)", names(counts), counts), "up: unlike")
})

# The part `a` is low in the west and high in the east, around 0.
sloped_pattern <- function(shake = 0) {
  X <- lattice_pattern(12)
  withr::local_seed(3)
  marks <- data.frame(a = X$x - 6.5, b = rnorm(144), c = rnorm(144))
  X$x <- X$x + runif(144, -shake, shake)
  X$y <- X$y + runif(144, -shake, shake)
  spatstat.geom::setmarks(X, marks)
}

sloped_test <- function(X, stat = "product", ...) {
  quick_test(lima(X, stat, "identity", r = 1:2, bw = 0.5), ...)
}

test_that("a region poor in a part is called low, whatever the sign of z", {
  X <- sloped_pattern(shake = 0.3)
  for (stat in c("product", "shimatani", "neighbour")) {
    plot <- plot(sloped_test(X, stat), "leading")
    labels <- drawn(plot, "GeomLabel")[[1]]
    expect_lt(labels$x[labels$label == "a, low"], 5)
    expect_gt(labels$x[labels$label == "a, high"], 8)
    points <- drawn(plot, "GeomPoint")[[1]]
    commonest <- names(which.max(table(points$fill[points$shape > 20])))
    own <- points[points$fill == commonest, ]
    expect_equal(own$shape, ifelse(own$x > 6.5, 24, 25))
  }
  total <- plot(sloped_test(X, null = "total"), "leading")
  expect_page(total, "up: z > 0")
  expect_false(any(grepl("High|, high|, low", page_text(total))))
})

test_that("each sample's points are high or low by their own values", {
  X <- sloped_pattern(shake = 0.3)
  turned <- spatstat.geom::setmarks(X, -X$marks)
  test <- sloped_test(list(one = X, two = turned, three = X))
  for (sample in list("two", c("two", "three"))) {
    plot <- plot(test, "leading", sample = sample)
    points <- drawn(plot, "GeomPoint")[[1]]
    commonest <- names(which.max(table(points$fill[points$shape > 20])))
    own <- points[points$fill == commonest, ]
    expect_equal(own$shape == 24, (own$x > 6.5) == (own$PANEL == 2))
  }
})

test_that("cells of the rarer direction get a triangle", {
  X <- sloped_pattern()
  X$marks$a <- 8 * (X$x < 4) + X$marks$b / 10
  test <- sloped_test(X, "neighbour")
  results <- as.data.frame(test)
  found <- results[results$significant, ]
  rare <- found$point[(found$z > 0) == (mean(found$z > 0) < 0.5)]
  plot <- plot(test, "leading")
  marks <- Filter(function(x) all(x$shape > 20), drawn(plot, "GeomPoint"))[[1]]
  expect_setequal(rows_at(marks, X), rare)
  cells <- drawn(plot, "GeomPolygon")[[2]]
  expect_length(unique(cells$group), nrow(found))
})

test_that("a name stands alone only where nearly all points are high", {
  names <- function(high, words = c(below = "low", above = "high")) {
    direction <- rep(c("above", "below"), c(high, 1))
    unique(region_names(data.frame(name = "a", direction), words))
  }
  expect_equal(names(99), c("a", "a, low"))
  expect_equal(names(9), c("a, high", "a, low"))
  expect_equal(names(99, c(below = "alike", above = "unlike"))[1], "a, unlike")
})

test_that("labels stay in the frame, and leave most of it clear", {
  # A letter is one unit of this frame.
  frame <- list(xrange = c(0, 55.8), yrange = c(0, 48))
  spots <- data.frame(x = c(1, 27, 54), y = 1:3 * 9, name = month.name[1:3])
  placed <- spaced_labels(spots, frame)
  left <- placed$x - placed$hjust * placed$width
  expect_equal(left, c(0, 27 - 4.5, 55.8 - 6))
  many <- expand.grid(x = 1:4 * 11, y = 1:12 * 4)
  many$name <- paste("a name", 11:58)
  # Each is 10 by 2.5, and an eighth of the frame is 335.
  expect_identical(nrow(spaced_labels(many, frame)), 13L)
})

test_that("a map with nothing significant says so, and names no direction", {
  test <- sloped_test(sloped_pattern())
  test$results$significant <- FALSE
  plot <- plot(test, "leading")
  expect_page(plot, "Not significant (144)")
  expect_false(any(grepl("High", page_text(plot))))
})

test_that("a region is named within it, in the colour that the legend gives", {
  X <- banded_pattern()
  plot <- plot(banded_test, "leading")
  labels <- drawn(plot, "GeomLabel")[[1]]
  expect_true(all(c("J, high", "K, high", "L, high") %in% labels$label))
  leading <- as.data.frame(banded_test)$leading
  expect_equal(labels$label, paste0(leading[rows_at(labels, X)], ", high"))
  scale <- ggplot2::ggplot_build(plot)$plot$scales$get_scales("fill")
  cells <- drawn_cells(plot)
  key <- match(cells$fill, scale$map(scale$get_breaks()))
  labels <- scale$get_labels()[key]
  expect_equal(substr(labels, 1, 1), leading[rows_at(cells, X)])
})

test_that("the parts that get no colour are joined, and the plot says so", {
  expect_page(
    plot(banded_test, "leading", parts = "K"), "other classes", "Joined in grey"
  )
  names <- letters[1:15]
  groups <- class_shades(rep(names, 1:15), names, NULL)
  expect_setequal(groups$own, letters[4:15])
  refuses(class_shades(names, names, names), "has 12 colours")
  whole <- quick_test(odd_curves(whole = TRUE))
  refuses(plot(whole, "leading"), "one component")
})

test_that("colours stay apart for readers without red or green cones", {
  # Vienot, Brettel and Mollon (1999), on linear RGB.
  protan <- rbind(c(0.1124, 0.8876, 0), c(0.1124, 0.8876, 0),
                  c(0.0040, -0.0040, 1))
  deutan <- rbind(c(0.2928, 0.7072, 0), c(0.2928, 0.7072, 0),
                  c(-0.0223, 0.0223, 1))
  for (colours in list(class_colours, direction_colours)) {
    linear <- (grDevices::col2rgb(c(colours, "grey80")) / 255)^2.2
    for (eye in list(diag(3), protan, deutan)) {
      seen <- t(pmax(eye %*% linear, 0)^(1 / 2.2))
      lab <- grDevices::convertColor(seen, "sRGB", "Lab")
      # Over five times the smallest difference that can be seen, 2.3.
      expect_gt(min(stats::dist(lab)), 12)
    }
  }
})
