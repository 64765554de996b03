# With hundreds of neighbours the engine writes the kernel as a sum of cosines.

expect_test_by_formula <- function(X, point, bw) {
  r <- seq(0, 0.4, length.out = 129)
  d <- spatstat.geom::crossdist(X[point], X)[1, -point]
  w <- dense_kernels$gaussian(outer(r, d, `-`), bw)
  permutations <- replicate(99, sample(X$n))
  labellings <- apply(cbind(seq_len(X$n), permutations), 2, function(p) {
    X$marks[dense_conditional(p, point)[-point]]
  })
  curves <- w %*% (labellings - X$marks[point])^2 / 2 / rowSums(w)
  expected <- dense_erl(curves)
  held <- rowSums(w) > 0
  for (simd in c(TRUE, FALSE)) {
    withr::local_options(limacomp.simd = simd)
    test <- envelope_test(
      lima_gamma(X, r = r, bw = bw), points = point, permutations = permutations
    )
    expect_identical(as.data.frame(test)$p, expected$p)
    expect_identical(as.vector(!is.na(test$obs)), held)
    expect_equal(test$lo[held], expected$lo, tolerance = 1e-12)
    expect_equal(test$hi[held], expected$hi, tolerance = 1e-12)
    simulated <- unname(as_curve_set(test, point)$funcs)
    expect_equal(simulated, curves[held, ], tolerance = 1e-12)
    # A neighbour beyond the kernel's end leaves no trace.
    expect_identical(simulated == 0, curves[held, ] == 0)
  }
}

test_that("curves and tests are those of the formula", {
  withr::local_seed(1)
  x <- c(0.5, runif(1999))
  y <- c(0.5, runif(1999))
  X <- spatstat.geom::ppp(x, y, marks = rnorm(2000))
  for (bw in c(0.012, 0.025, 0.08)) expect_test_by_formula(X, 1, bw)
})

test_that("they are on a grid too, where a rare mark makes many ties", {
  withr::local_seed(1)
  at <- expand.grid(x = 0:44 / 44, y = 0:44 / 44)
  marks <- replace(numeric(2025), c(3, 700, 1500), 1)
  X <- spatstat.geom::ppp(at$x, at$y, marks = marks)
  expect_test_by_formula(X, 1013, 0.024)
})

test_that("they are where only a far cluster is in reach", {
  withr::local_seed(1)
  x <- c(0.2, rnorm(600, 0.45, 0.004))
  y <- c(0.5, rnorm(600, 0.5, 0.05))
  X <- spatstat.geom::ppp(x, y, marks = rexp(601))
  expect_test_by_formula(X, 1, 0.025)
})

test_that("an outlier leaves no trace at distances that do not hold it", {
  withr::local_seed(1)
  x <- c(0.5, 0.501, runif(1998))
  y <- c(0.5, 0.5, runif(1998))
  marks <- c(0, 0, rnorm(1998))
  d <- sqrt((x - 0.5)^2 + (y - 0.5)^2)[-1]
  permutations <- replicate(99, sample(2000))
  labellings <- apply(cbind(1:2000, permutations), 2, dense_conditional, 1)
  # The point's own neighbour, one that is only drawn, and one before all r.
  cases <- expand.grid(size = 10^c(2, 4, 5), at = 1:3)
  for (case in split(cases, seq_len(nrow(cases)))) {
    outlier <- c(2, which.max(d) + 1, 2)[case$at]
    X <- spatstat.geom::ppp(x, y, marks = replace(marks, outlier, case$size))
    r <- seq(c(0, 0, 0.11)[case$at], 0.4, length.out = 129)
    w <- dense_kernels$gaussian(outer(r, d, `-`), 0.025)
    exact <- w %*% matrix(X$marks[labellings[-1, ]]^2 / 2, 1999) / rowSums(w)
    test <- envelope_test(
      lima_gamma(X, r = r, bw = 0.025), points = 1, permutations = permutations
    )
    expected <- dense_erl(exact)
    expect_identical(as.data.frame(test)$p, expected$p)
    expect_lt(max(abs(as.vector(test$obs) / exact[, 1] - 1)), 1e-9)
    expect_lt(max(abs(as.vector(test$lo) / expected$lo - 1)), 1e-9)
  }
})
