# The same true shares everywhere, with totals that grow to the east.
towns <- function(size = function(x) round(8 * exp(6 * x)), n = 200) {
  withr::local_seed(1)
  X <- scatter_in(n)
  counts <- t(sapply(size(X$x), rmultinom, n = 1, prob = 1:3))
  curves <- function(X) lima_gamma(X, "centred_alpha", whole = TRUE)
  list(totals = rowSums(counts), curves = curves(marked(X, counts)))
}

test_that("strata of similar totals remove what counting noise finds", {
  curves <- towns()$curves
  expect_says(
    plain <- envelope_test(curves, 999, seed = 1), "limacomp_message",
    "counts with small and uneven totals.*similar_totals"
  )
  expect_match(printed(plain), "similar_totals")
  expect_gt(sum(plain$results$significant), 40)
  expect_silent(
    test <- envelope_test(curves, 999, strata = similar_totals(), seed = 1)
  )
  expect_lt(sum(test$results$significant), 5)
  expect_match(printed(test), "within 10 strata")
  expect_no_match(printed(test), "similar_totals")
})

test_that("the strata are equal cuts by rank, and keep equal totals together", {
  run <- function(made, strata) {
    envelope_test(made$curves, 19, strata = strata, seed = 1)
  }
  made <- towns(function(x) 10 + 3 * rank(x))
  quarters <- cut(made$totals, quantile(made$totals), include.lowest = TRUE)
  expect_identical(run(made, similar_totals(4)), run(made, quarters))
  made <- towns(function(x) ifelse(x < 0.3, 10, 100))
  expect_identical(run(made, similar_totals()), run(made, made$totals))
})

test_that("even or large totals, and measurements, get no such advice", {
  for (size in list(\(x) 20 + 0 * x, \(x) round(1e4 * exp(6 * x)))) {
    expect_silent(envelope_test(towns(size)$curves, 19))
  }
  expect_silent(envelope_test(lima_gamma(random_pattern(), "clr"), 19))
})

test_that("marks without totals, or too many groups, are refused", {
  run <- function(curves, ...) {
    envelope_test(curves, 19, strata = similar_totals(...))
  }
  expect_refusal(run(lima_gamma(random_pattern(parts = 1))), "totals of a comp")
  expect_refusal(run(towns()$curves, 101), "at most 100")
  expect_refusal(similar_totals(0), "`groups`")
  even <- towns(\(x) 20 + 0 * x)$curves
  expect_says(run(even), "limacomp_warning", "hardly vary")
})

test_that("a stratum that mixes very different totals is named", {
  strata_of <- function(totals) total_strata(NULL, totals, seq_along(totals))
  for (shallow in c(2, 8, 16, 22, 24, 32, 40, 100)) {
    totals <- c(8 + 1:shallow / 100, 1600 + 1:(256 - shallow))
    expect_says(strata_of(totals), "limacomp_warning_total", "rows 1, 2")
  }
  expect_silent(strata_of(c(rep(8, 40), 1600 + 1:216)))
  expect_silent(strata_of(c(100 + 1:255, 1e6)))
  expect_silent(strata_of(round(stats::qlnorm(stats::ppoints(2000), 6))))
})
