odd_test <- quick_test(odd_curves())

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

test_that("of many parts, maps show the six that matter most, and say so", {
  X <- banded_pattern()
  curves <- lima_tau(X, "identity", r = 1:2, bw = 0.5)
  test <- quick_test(curves)
  maps <- list(plot(test), plot(test, "effect"), plot(curves, at = 1),
               plot_marks(X, "identity"))
  for (map in maps) {
    expect_length(panels_of(map), 6)
    expect_true(all(c("J", "K", "L") %in% panels_of(map)))
    expect_match(map$labels$caption, "6 of 12 components")
  }
  expect_equal(panels_of(plot(test, parts = LETTERS[1:10])), LETTERS[1:10])
})

test_that("two parts that mirror each other get one panel", {
  X <- odd_pattern()[-2]
  two <- composition(columns = c("x", "point"))
  curves <- lima_gamma(X, two, r = 1:3 / 10, bw = 0.05)
  test <- quick_test(curves)
  maps <- list(plot(test), plot(test, "effect"), plot(curves, at = 0.2),
               plot(test, "leading"), plot_marks(X, two, "coordinates"))
  for (map in maps) {
    expect_equal(nrow(ggplot2::ggplot_build(map)$layout$layout), 1)
    expect_match(map$labels$caption, "point mirrors x")
  }
  expect_equal(panels_of(plot(test, parts = c("x", "point"))), c("x", "point"))

  # These marks mirror each other, but their products do not.
  X$marks <- data.frame(a = X$x^2, b = 10 - X$x^2)
  curves <- lima_tau(X, "identity", r = 1:3 / 10, bw = 0.05)
  expect_equal(panels_of(plot(curves, at = 0.2)), c("a", "b"))
})
