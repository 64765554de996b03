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
