caption_of <- function(test) gsub("\\s+", " ", plot(test)$labels$caption)

test_that("a small nsim gets one sentence, the same in print and caption", {
  curves <- lima_gamma(random_pattern(60, 1))
  test <- envelope_test(curves, 19, seed = 1)
  expect_length(advice_lines(test), 1)
  expect_match(advice_lines(test), 'nsim = "auto"')
  expect_match(printed(test), advice_lines(test), fixed = TRUE)
  expect_match(caption_of(test), advice_lines(test), fixed = TRUE)
  expect_null(advice_lines(envelope_test(curves, 999, seed = 1)))
  expect_null(advice_lines(envelope_test(curves, "auto", seed = 1)))
})

test_that("advice is given exactly when five least p-values would be lost", {
  # BH finds k of m tests at p = 1 / N when N >= m / (k alpha), and Bonferroni
  # any when N >= m / alpha.
  for (tests in c(1, 3, 61, 40010)) {
    needed <- c(BH = tests / min(5, tests), bonferroni = tests) / 0.04
    for (adjust in names(needed)) {
      misses <- function(n) {
        misses_few(tests, list(nsim = n - 1, alpha = 0.04, adjust = adjust))
      }
      expect_true(misses(needed[[adjust]] - 1))
      expect_false(misses(needed[[adjust]] + 1))
    }
  }
})

test_that("a constant mark is called constant", {
  X <- with_marks(random_pattern(50, 1), rep(2, 50))
  for (null in c("conditional", "stationary")) {
    text <- printed(envelope_test(lima_gamma(X), 99, null = null, seed = 1))
    expect_match(text, "The mark is constant")
    expect_no_match(text, "nsim")
  }
})

test_that("a map of one colour points to effects and the stationary null", {
  X <- random_pattern(150, 1)
  test <- envelope_test(lima_gamma(with_marks(X, X$x)), 99, seed = 1)
  for (text in c(printed(test), caption_of(test))) {
    expect_match(text, 'plot\\(test, "effect"\\).*null = "stationary"')
    expect_no_match(text, "nsim")
  }
})

test_that("rows that share a place are pointed out, whatever they are", {
  wells <- random_pattern(30, 1)
  curves <- lima_gamma(wells[rep(1:30, 4)])
  expect_says(
    envelope_test(curves, 19), "limacomp_message",
    "120 rows stand at 30 places.*If the rows.*significant.*Average.*keep one"
  )
  expect_silent(envelope_test(lima_gamma(wells[c(1, 1:30)]), 19))
})

test_that("strata that hold most marks still are pointed out", {
  curves <- lima_gamma(random_pattern(30, 1))
  expect_says(
    envelope_test(curves, 19, strata = pmin(1:30, 21)), "limacomp_warning",
    "20 of 30 points are alone"
  )
})
