test_that("significant points have their quadrant's colour and count", {
  X <- random_pattern(120, 2)
  X$marks$a <- X$x + X$marks$a / 20
  curves <- lima(X, "moran", "identity", parts = "a", breaks = c(0, 0.2))
  test <- quick_test(curves)
  plot <- plot(test, "quadrant")
  points <- drawn(plot, "GeomPoint")[[1]]
  results <- test$results[rows_at(points, X), ]
  found <- results$significant
  colours <- c(
    "high-high" = "#FF0000", "low-low" = "#0000FF", "high-low" = "#F4ADA8",
    "low-high" = "#A7ADF9"
  )
  expect_identical(points$fill[found], unname(colours[results$quadrant[found]]))
  expect_false(any(points$fill[!found] %in% colours))
  count <- sum(results$quadrant[found] == "low-low")
  expect_gt(count, 10)
  expect_page(plot, sprintf("Low-low (%d)", count))
  refuses(plot(quick_test(odd_curves()), "quadrant"), "combine = FALSE")
  test$results$quadrant <- NA_character_
  refuses(plot(test, "quadrant"), "saved by an earlier")
})

test_that("many points with no test are specks under the others", {
  X <- with_marks(random_pattern(90), gl(3, 1, 90, c("A", "B", "C")))
  test <- quick_test(lima_tau(X, parts = "A:B", breaks = c(0, 0.3)))
  for (type in c("map", "quadrant")) {
    points <- drawn(plot(test, type), "GeomPoint")[[1]]
    is_tested <- X$marks[rows_at(points, X)] == "A"
    expect_identical(is_tested, rep(c(FALSE, TRUE), c(60, 30)))
    expect_lt(2 * max(points$size[!is_tested]), min(points$size[is_tested]))
  }
  expect_page(plot(test), "of 30 points", "60 not tested")
})

test_that("the departure is the curve less the simulated mean, at r_peak", {
  X <- random_pattern(40, 1)
  test <- quick_test(lima_gamma(X, breaks = c(0, 0.3, 0.6)))
  points <- plot(test, "departure")$layers |>
    Find(f = function(layer) "shade" %in% names(layer$data))
  for (point in 1:3) {
    set <- as_curve_set(test, point)
    at <- set$r == test$results$r_peak[point]
    expect_equal(
      points$data$value[points$data$point == point],
      unname(set$funcs[at, 1] - mean(set$funcs[at, ]))
    )
  }
})

test_that("the plot of a stratified test says so", {
  X <- random_pattern(40, 1)
  test <- quick_test(mark_gamma(X), strata = factor(X$x > 0.5))
  expect_page(plot(test), "Random labelling within strata")
})
