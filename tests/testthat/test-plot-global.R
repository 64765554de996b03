many_types <- function() {
  X <- random_pattern(240)
  types <- rep_len(LETTERS[1:11], 240)
  with_marks(X, factor(replace(types, X$x < 0.15, "L")))
}

test_that("plot() draws the cross curves of many types", {
  curves <- mark_kappa(many_types(), cross = TRUE, breaks = 0:3 / 20)
  withr::local_pdf(NULL)
  expect_no_error(plot(curves))
  expect_page(ggplot2::last_plot(), "36 of 144 components")
  expect_true("L" %in% panels_of(ggplot2::last_plot()))
})

test_that("of too many components, a local test shows the strongest", {
  X <- many_types()
  curves <- lima_tau(X, cross = TRUE, breaks = c(0, 0.15))
  point <- which.min(X$x)
  test <- quick_test(curves, combine = FALSE, points = which(X$x < 0.15))
  expect_true("L" %in% panels_of(plot(test, "ranges")))
  expect_true("L" %in% panels_of(plot(test, point = point)))
})

test_that("directions at one distance show the value under random labelling", {
  X <- lattice_pattern()
  curves <- mark_gamma(X, r = 2, bw = 0.5, direction = c(0, 90))
  plot <- plot(curves)
  crosses <- drawn(plot, "GeomPoint")[[1]]
  expect_equal(crosses$y, unique(as.data.frame(curves)$theo))
  expect_page(plot, "Crosses: the value under random labelling")
})

test_that("points of different samples count apart in the choice of panels", {
  withr::local_seed(1)
  samples <- lapply(c(a = 1, b = 2, c = 3), function(sample) {
    marked(scatter_in(12), as.data.frame(matrix(rnorm(12 * 60), 12)))
  })
  curves <- lima_gamma(samples, "identity", breaks = c(0, 0.5))
  test <- quick_test(curves, 19, combine = FALSE, alpha = 0.5)
  counts <- table(significant_ranges(test)$component)
  shown <- names(counts) %in% panels_of(plot(test, "ranges"))
  expect_identical(sum(shown), 36L)
  expect_gte(min(counts[shown]), max(counts[!shown]))
})
