# The `nsim` that the printout advises, or NULL.
advised_nsim <- function(text) {
  advice <- regmatches(text, regexec("nsim = (.*) would do", text))[[1]][2]
  if (!is.na(advice)) eval(str2lang(advice))
}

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
  expect_null(advised_nsim(text))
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

test_that("following the advice on nsim silences it", {
  curves <- lima_gamma(random_pattern(40, 1), r = 0.3, bw = 0.1)
  for (adjust in setdiff(p.adjust.methods, "none")) {
    advice <- function(nsim) {
      advised_nsim(printed(
        envelope_test(curves, nsim, alpha = 0.02, adjust = adjust, seed = 1)
      ))
    }
    expect_gt(max(advice(49)), 49)
    expect_null(advice(advice(49)))
  }
})

test_that("advice is given exactly when five least p-values would be lost", {
  for (adjust in p.adjust.methods) {
    for (tests in c(1, 3, 8, 12, 60)) {
      few <- min(5, tests)
      nsim <- c(19, 39, 99, 199, 999, 1999)
      lost <- vapply(nsim, function(nsim) {
        p <- rep(c(1 / (nsim + 1), 1), c(few, tests - few))
        p.adjust(p, adjust)[1] > 0.05
      }, TRUE)
      advised <- vapply(nsim, function(nsim) {
        options <- list(nsim = nsim, alpha = 0.05, adjust = adjust)
        !is.null(nsim_advice(tests, options))
      }, TRUE)
      expect_identical(advised, lost, info = paste(adjust, tests))
    }
  }
})

test_that("the advice counts the points needed, and minds the memory limit", {
  options <- list(nsim = 999, alpha = 0.05, adjust = "BH")
  # BH finds k of m tests at p = 1 / N when k >= m / (N alpha).
  advice <- nsim_advice(40010, options, 0, 40010)
  expect_match(advice, "fewer than 801 points")
  expect_match(advice, "c(199, 199999) would do, with a higher", fixed = TRUE)
  expect_match(advice, "c(199, 19999) fits, and can find 41", fixed = TRUE)
})
