# What spatstat's envelope() passes to a summary function.

X <- random_pattern(40, 1)

test_that("global curves take `zerocor`, and still refuse misspellings", {
  verbs <- list(
    mark_cor, mark_tau, mark_kappa, mark_gamma, mark_iota, mark_K, mark_L,
    mark_nn
  )
  for (verb in verbs) {
    expect_silent(curve <- verb(X, correction = "best", zerocor = "best"))
    expect_identical(curve$est, verb(X, correction = "best")$est)
    expect_refusal(verb(X, zerocor = "best", prats = 1), "`prats`.*mean .parts")
  }
  expect_warning(mark_K(X, zerocor = "reflection"), "no effect")
  expect_refusal(mark_cor(X, "product", NULL, 1, zerocor = "best"), "no name")
  expect_refusal(lima_gamma(X, zerocor = "best"), "no argument `zerocor`")
})

test_that("envelope() can hand the neighbour orders back as `r`", {
  shuffled <- lapply(1:3, function(i) {
    spatstat.geom::setmarks(X, X$marks[c((i + 1):40, 1:i)])
  })
  band <- spatstat.explore::envelope(
    X, mark_nn, nsim = 3, simulate = shuffled, k = 1:3, correction = "none",
    zerocor = "best", verbose = FALSE
  )
  each <- vapply(shuffled, function(Y) mark_nn(Y, k = 1:3)$est, numeric(3))
  expect_equal(band$hi, apply(each, 1, max))
  expect_refusal(mark_nn(X, r = 0.2), "no distances `r`")
  expect_refusal(mark_nn(X, k = 2, r = 1), "no distances `r`")
})
