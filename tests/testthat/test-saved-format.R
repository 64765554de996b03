round_trip <- function(x) {
  file <- withr::local_tempfile(fileext = ".rds")
  saveRDS(x, file)
  readRDS(file)
}

holds_reference <- function(x) {
  inside <- c(if (is.list(x)) unclass(x), attributes(x))
  typeof(x) %in% c("externalptr", "environment") ||
    any(vapply(inside, holds_reference, TRUE))
}

test_that("saved curves and tests work as before", {
  withr::local_seed(1)
  plane <- marked(scatter_in(20, window_shapes()$holed), positive_columns(20))
  streets <- marked(scatter_on(20), positive_columns(20))
  every_kind <- list(
    lima_gamma(plane, "clr", correction = "isotropic", lambda = \(x, y) 1 + x),
    lima_kappa(streets, functional(), correction = "Ang"),
    mark_gamma(streets, "ilr"), mark_K(plane, "variogram", "clr", whole = TRUE),
    mark_nn(plane, transform = "identity", k = 1:2)
  )
  for (curves in every_kind) {
    test <- envelope_test(curves, c(9, 39), seed = 1)
    point <- if (inherits(curves, "limacomp_local")) 1
    expect_false(holds_reference(test))
    reopened <- round_trip(curves)
    expect_identical(envelope_test(reopened, c(9, 39), seed = 1), test)
    expect_identical(
      as_curve_set(round_trip(test), point), as_curve_set(test, point)
    )
  }
})

test_that("a test keeps no simulated curves", {
  curves <- mark_gamma(random_pattern(parts = 1))
  size <- function(nsim) object.size(envelope_test(curves, nsim, seed = 1))
  expect_identical(size(19), size(999))
})

test_that("a result from a newer limacomp is refused", {
  curves <- lima_gamma(random_pattern(parts = 1))
  test <- envelope_test(curves, 19, seed = 1)
  curves$setup$format <- test$setup$format <- saved_format + 1L
  expect_error(envelope_test(curves), class = "limacomp_error_format")
  expect_error(significant_ranges(test), class = "limacomp_error_format")
})

test_that("curves that were changed are refused", {
  X <- random_pattern()
  all <- mark_gamma(X, "clr")
  one <- all$b
  edited <- all
  edited$b$est <- 2 * edited$b$est
  changed <- list(
    one[1:10, ], spatstat.explore::eval.fv(2 * one), all[1:2], edited,
    lima_gamma(X, "clr")[1], spatstat.explore::Kest(X), X
  )
  for (x in changed) {
    expect_error(envelope_test(x, 19), class = "limacomp_error_changed")
  }
  alone <- mark_gamma(X, "clr", parts = "b")
  test <- envelope_test(one, 19, seed = 1)
  expect_identical(test$results, envelope_test(alone, 19, seed = 1)$results)
  expect_says(envelope_test(test), "limacomp_error", "a test already")
})
