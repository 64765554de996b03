test_that("work beyond the limit is refused, with its size and the ways out", {
  curves <- lima_gamma(random_pattern(100), "clr")
  expect_says(
    envelope_test(curves, 1e8), "limacomp_error_memory",
    "about [0-9.e+]+ GB of memory, and the limit is 8 GB.*Lower `nsim`"
  )
  expect_says(
    envelope_test(mark_gamma(random_pattern(), "clr"), c(99, 1e8)),
    "limacomp_error_memory", "Lower `nsim`"
  )
})

test_that("the limit can be lowered, and the advised one is enough", {
  X <- random_pattern(100)
  curves <- lima_gamma(X, functional())
  test <- envelope_test(curves, 19, seed = 1)
  work <- list(
    \() lima_gamma(X, "clr"), \() mark_K(X, transform = "identity"),
    \() envelope_test(curves, 19), \() as_curve_set(test, 1),
    \() mark_surface(curves, 1)
  )
  for (run in work) {
    withr::local_options(limacomp.memory = 1e-6)
    error <- expect_error(run(), class = "limacomp_error_memory")
    advised <- sub(".*memory\\s=\\s([0-9]+).*", "\\1", conditionMessage(error))
    withr::local_options(limacomp.memory = as.numeric(advised))
    expect_silent(run())
  }
})

test_that("the limit must be a positive number, or Inf", {
  X <- random_pattern(parts = 1)
  expect_silent(withr::with_options(list(limacomp.memory = Inf), lima(X)))
  withr::local_options(limacomp.memory = "8 GB")
  expect_says(lima(X), "limacomp_error", "limacomp.memory")
})
