odd_test <- quick_test(odd_curves())

test_that("the effect map colours every tested point by its z", {
  X <- odd_pattern()
  points <- drawn(plot(odd_test, "effect", by_part = FALSE), "GeomPoint")
  expect_equal(rows_at(points[[1]], X), 61)
  results <- as.data.frame(odd_test)
  z <- results$z[match(rows_at(points[[2]], X), results$point)]
  expect_length(z, 59)
  expect_equal(sign(warmth(points[[2]]$fill)), sign(z))
  lightness <- colSums(grDevices::col2rgb(points[[2]]$fill))[z < 0]
  expect_false(is.unsorted(lightness[order(z[z < 0])]))
})

test_that("each panel of the effect map has that part's own z", {
  test <- quick_test(odd_curves(), combine = FALSE, points = c(30, 4:9))
  points <- drawn(plot(test, "effect"), "GeomPoint")[[2]]
  results <- as.data.frame(test)
  expect_setequal(
    paste(rows_at(points, odd_pattern()), points$component,
          sign(warmth(points$fill))),
    paste(results$point, results$component, sign(results$z))
  )
})

test_that("a one-sided effect map joins its parts in the test's direction", {
  test <- quick_test(odd_curves(), alternative = "greater")
  points <- plot(test, "effect", by_part = FALSE)$layers[[3]]$data
  results <- as.data.frame(test)
  expect_equal(points$value, results$z[match(points$point, results$point)])
})

test_that("a few extreme z do not wash out the others", {
  test <- odd_test
  test$z[1, 1:3] <- c(1e4, -1e5, 1e3)
  depth <- function(test) {
    points <- drawn(plot(test, "effect"), "GeomPoint")[[2]]
    stats::median(abs(warmth(points$fill)))
  }
  expect_gt(depth(test), 0.8 * depth(odd_test))
  expect_page(plot(test, "effect"), "or more", "or less")
})

test_that("a test saved without z is told to run again", {
  refuses(plot(saved_test(), "effect"), "Run `envelope_test\\(\\)` again")
  refuses(plot(saved_test(), "leading"), "Run `envelope_test\\(\\)` again")
})

test_that("tests with nothing to show still have their maps", {
  untested <- quick_test(odd_curves(), points = 61)
  X <- odd_pattern()[-2]
  X$marks <- data.frame(a = rep(1, 60), b = 2)
  constant <- quick_test(lima_gamma(X, "identity", r = 0.1, bw = 0.1))
  for (test in list(untested, constant)) {
    expect_page(plot(test, "effect"), "Specks: not tested, or no z")
    expect_page(plot(test, "leading"), "Specks: not tested, or no z")
  }
})
