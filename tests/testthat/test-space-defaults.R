# The default distances and bandwidths.

nrd0_within <- function(X, rmax) {
  d <- spatstat.geom::pairdist(X)
  bw.nrd0(d[row(d) != col(d) & d <= rmax])
}

test_that("r is 129 steps up to spatstat's rmax", {
  X <- random_pattern(30, 1)
  wide <- spatstat.geom::affine(X, diag(c(5, 2)))
  expect_equal(summary(lima_tau(wide))$r, seq(0, 0.5, length.out = 129))
  expect_equal(mark_tau(X, rmax = 0.4)$r, seq(0, 0.4, length.out = 129))

  # In a thin triangle the number of points decides.
  X <- random_pattern(400, 1)
  window <- spatstat.geom::owin(poly = list(x = c(0, 1, 0.9), y = c(0, 1, 1)))
  thin <- spatstat.geom::ppp(
    X$y * (1 - X$x / 10), X$y, window = window, marks = X$marks
  )
  expect_equal(max(mark_tau(thin)$r), sqrt(1000 * 0.05 / (pi * 400)))
})

test_that("bw is Silverman's rule, and n^(1/5) times that for local curves", {
  X <- random_pattern(60, 1)
  expect_close(summary(mark_tau(X))$bw, nrd0_within(X, 0.25))
  expect_close(summary(lima_tau(X))$bw, nrd0_within(X, 0.25) * 60^0.2)
  expect_close(summary(mark_tau(X, r = c(0.1, 0.4)))$bw, nrd0_within(X, 0.4))
  expect_close(
    summary(mark_tau(X, r = 0.1, rmax = 0.4))$bw, nrd0_within(X, 0.4)
  )
})

test_that("bw follows the interquartile range where that is smaller", {
  X <- random_pattern(60, 1)
  X$x[1:50] <- X$x[1:50] / 50
  X$y[1:50] <- X$y[1:50] / 50
  d <- as.vector(dist(cbind(X$x, X$y)))
  expect_lt(IQR(d[d <= 0.5]) / 1.34, sd(d[d <= 0.5]))
  expect_close(summary(mark_tau(X, rmax = 0.5))$bw, nrd0_within(X, 0.5))
})

test_that("bw follows the rule on a grid, where distances repeat", {
  at <- expand.grid(x = 1:8, y = 1:8)
  X <- spatstat.geom::ppp(at$x, at$y, c(0, 9), c(0, 9), marks = sin(1:64))
  # At 1 all distances are equal, and at 2 some are exactly rmax.
  for (rmax in c(1, 1.5, 2, 2.25, 5)) {
    expect_close(summary(mark_tau(X, rmax = rmax))$bw, nrd0_within(X, rmax))
  }
})

test_that("unusable distances and bandwidths are refused", {
  X <- random_pattern(10, 1)
  expect_refusal(lima_tau(X, r = c(0.2, 0.1)), "`r` must be increasing.*sort")
  expect_refusal(lima_tau(X, r = c(0.1, 0.1)), "no value twice")
  expect_refusal(lima_tau(X, r = c(-0.1, 0.1)), "`r` holds -0.1.*negative")
  expect_refusal(lima_tau(X, r = c(0, NA)), "`r` must be finite")
  expect_refusal(lima_tau(X, r = 1, rmax = 0.5), "beyond `rmax`")
  expect_refusal(lima_tau(X, rmax = 0), "`rmax` must be one number above 0")
  expect_refusal(lima_tau(X, rmax = 1e-6), "`bw` has no default.*larger `rmax`")
  for (bw in list(0, -1, NA, Inf, 1:2, "nrd0")) {
    expect_refusal(mark_tau(X, bw = bw), "`bw` must be one number above 0")
  }
})
