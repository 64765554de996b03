test_that("the printout counts tests before and after the adjustment", {
  X <- random_pattern(60, 1)
  X$marks <- X$marks + 20 * X$x
  test <- envelope_test(lima_gamma(X), 499, strata = rep(1:2, 30), seed = 1)
  p <- as.data.frame(test)$p
  text <- printed(test)
  expect_match(text, "499 permutations within 2 strata; conditional null")
  expect_match(text, paste(sum(p <= 0.05), "of 60 tests have p <= 0.05; 3 exp"))
  expect_match(
    text, paste(sum(p.adjust(p, "BH") <= 0.05), "significant after BH")
  )
  expect_equal(summary(test)$counts[["unadjusted"]], sum(p <= 0.05))
})

test_that("a single test prints its p-value", {
  X <- random_pattern(60, 1)
  X$marks <- X$x
  expect_match(
    printed(envelope_test(mark_gamma(X), 99, seed = 1)),
    "total null.* p = 0.01: significant at alpha = 0.05"
  )
  expect_match(
    printed(envelope_test(lima_gamma(X), 19, points = 8, seed = 1)),
    "for point 8"
  )
})

test_that("the printout says what the directions mean under the null in use", {
  X <- random_pattern(80, 1)
  X$marks <- X$marks + 20 * X$x
  said <- function(null, f = lima_gamma) {
    direction_note(envelope_test(f(X), 19, null = null, seed = 1))
  }
  expect_match(said("conditional"), "more like its neighbours than by chance")
  expect_match(said("stationary"), "than is usual on this map")
  expect_match(said(stationary(~x, dependence = FALSE)), "the trend explains")
  expect_match(said(\(X) rnorm(80), mark_gamma), "alike than in your simul")
  test <- envelope_test(mark_gamma(X), 19, seed = 1)
  expect_match(printed(test), direction_note(test), fixed = TRUE)
})
