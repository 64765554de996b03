banded_test <- quick_test(
  lima_tau(banded_pattern(), "identity", r = 1:2, bw = 0.5)
)

test_that("each point has the colour of the table's leading part", {
  test <- quick_test(odd_curves())
  plot <- plot(test, "leading")
  points <- drawn(plot, "GeomPoint")[[2]]
  results <- as.data.frame(test)
  results <- results[match(rows_at(points, odd_pattern()), results$point), ]
  expect_equal(
    match(points$colour, points$colour), match(results$leading, results$leading)
  )
  expect_equal(points$size == max(points$size), results$significant)
  counts <- table(results$leading)
  expect_page(plot, sprintf("%s (%d)", names(counts), counts))
})

test_that("a region is named within it, in the colour that the legend gives", {
  X <- banded_pattern()
  plot <- plot(banded_test, "leading")
  labels <- drawn(plot, "GeomLabel")[[1]]
  expect_true(all(c("J", "K", "L") %in% labels$label))
  leading <- as.data.frame(banded_test)$leading
  expect_equal(labels$label, leading[rows_at(labels, X)])
  scale <- ggplot2::ggplot_build(plot)$plot$scales$get_scales("fill")
  cells <- drawn_cells(plot)
  key <- match(cells$fill, scale$map(scale$get_breaks()))
  labels <- scale$get_labels()[key]
  expect_equal(substr(labels, 1, 1), leading[rows_at(cells, X)])
})

test_that("the parts that get no colour are joined, and the plot says so", {
  expect_page(
    plot(banded_test, "leading", parts = "K"), "other parts", "Joined in grey"
  )
  names <- letters[1:15]
  groups <- leading_groups(rep(names, 1:15), NULL, names)
  expect_setequal(groups$own, letters[4:15])
  refuses(leading_groups(names, names, names), "has 12 colours")
  whole <- quick_test(odd_curves(whole = TRUE))
  refuses(plot(whole, "leading"), "one component")
})

test_that("colours stay apart for readers without red or green cones", {
  # Vienot, Brettel and Mollon (1999), on linear RGB.
  protan <- rbind(c(0.1124, 0.8876, 0), c(0.1124, 0.8876, 0),
                  c(0.0040, -0.0040, 1))
  deutan <- rbind(c(0.2928, 0.7072, 0), c(0.2928, 0.7072, 0),
                  c(-0.0223, 0.0223, 1))
  for (colours in list(leading_colours, direction_colours)) {
    linear <- (grDevices::col2rgb(c(colours, "grey80")) / 255)^2.2
    for (eye in list(diag(3), protan, deutan)) {
      seen <- t(pmax(eye %*% linear, 0)^(1 / 2.2))
      lab <- grDevices::convertColor(seen, "sRGB", "Lab")
      # Over five times the smallest difference that can be seen, 2.3.
      expect_gt(min(stats::dist(lab)), 12)
    }
  }
})
