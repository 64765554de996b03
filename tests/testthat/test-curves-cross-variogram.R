two_marks <- function(n = 40) {
  withr::local_seed(3)
  a <- rnorm(n, 5)
  marked(scatter_in(n), data.frame(a, b = 1e6 * (rnorm(n) - a), c = runif(n)))
}

cross_curves <- function(X, f = mark_cor, stat = "cross_variogram", ...) {
  f(X, stat, "identity", r = c(0.1, 0.2, 0.4), bw = 0.1, ...)
}

dense_cross <- function(X, stat = "cross_variogram", ...) {
  dense_curves(
    spatstat_distances(X), X$marks$a, X$marks$b, stat,
    r = c(0.1, 0.2, 0.4), bw = 0.1, ...
  )
}

test_that("the cross variogram is gstat's, for every pair of marks", {
  skip_if_not_installed("gstat")
  X <- two_marks()
  model <- NULL
  for (name in names(X$marks)) {
    model <- gstat::gstat(
      model, name, reformulate("1", name), ~ x + y, data = as.data.frame(X)
    )
  }
  breaks <- 0:4 / 8
  theirs <- gstat::variogram(model, boundaries = breaks)
  ours <- mark_cor(X, "cross_variogram", "identity", cross = TRUE,
                   breaks = breaks)
  for (id in levels(theirs$id)) {
    part <- chartr(".", ":", id)
    expect_equal(ours[[part]]$est, theirs$gamma[theirs$id == id])
  }
  expect_equal(ours[["a:b"]]$theo, rep(cov(X$marks$a, X$marks$b), 4))
})

test_that("it is divided by the standard deviations, locally too", {
  X <- two_marks()
  scale <- sd(X$marks$a) * sd(X$marks$b)
  global <- cross_curves(X, parts = "a:b", normalise = TRUE)
  expect_equal(global$est, dense_cross(X) / scale)
  expect_equal(global$theo, rep(cor(X$marks$a, X$marks$b), 3))
  local <- cross_curves(X, lima, parts = "a:b", normalise = "sd")
  expect_equal(local$values[, 1, ], dense_cross(X, local = TRUE) / scale)
  others <- rowSums(dense_plain(X$marks$a, X$marks$b, "cross_variogram")) / 39
  expect_equal(drop(local$theo), others / scale)
})

test_that("its simulated curves are those of the relabelled patterns", {
  X <- two_marks(20)
  withr::local_seed(1)
  moves <- replicate(19, sample(20))
  test <- envelope_test(cross_curves(X, parts = "a:b"), permutations = moves)
  expect_equal(
    unname(as_curve_set(test)$funcs[, -1]),
    apply(moves, 2, function(move) dense_cross(relabel(X, move)))
  )
  local <- cross_curves(X, lima, parts = "a:b")
  test <- envelope_test(local, permutations = moves, points = 4)
  expect_equal(
    unname(as_curve_set(test)$funcs[, -1]), apply(moves, 2, function(move) {
      dense_cross(relabel(X, dense_conditional(move, 4)), local = TRUE)[, 4]
    })
  )
})

test_that("a stationary null without dependence relabels it", {
  X <- two_marks()
  for (f in c(mark_cor, lima)) {
    curves <- cross_curves(X, f, parts = c("a:b", "c", "a:c"))
    run <- function(...) quick_test(curves, 39, ...)[c("lo", "hi", "obs")]
    expect_equal(run(null = stationary(dependence = FALSE)), run())
  }
})

test_that("independent fields have a cross variogram around 0", {
  X <- field_pattern(150, c("a", "b"))
  X$marks$b <- X$marks$a + 0.5 * X$marks$b
  curves <- cross_curves(X, parts = "a:b", normalise = TRUE)
  apart <- quick_test(curves, null = stationary(independent = TRUE))
  expect_lt(max(abs(apart$central)), 0.1)
  expect_true(apart$results$significant)
  local <- cross_curves(X, lima, parts = "a:b", normalise = TRUE)
  usual <- quick_test(local, null = "stationary")
  expect_equal(rowMeans(usual$central[, 1, ]), curves$est, tolerance = 0.2)
  expect_refusal(
    quick_test(local, null = stationary(independent = TRUE)), "the global one"
  )
})

test_that("`normalise = \"sd\"` keeps the sign of a centred cross curve", {
  X <- two_marks()
  scale <- sd(X$marks$a) * sd(X$marks$b)
  for (stat in dense_centred) {
    run <- function(f) cross_curves(X, f, stat, parts = "a:b", normalise = "sd")
    expect_equal(run(mark_cor)$est, dense_cross(X, stat) / scale)
    expect_equal(run(mark_cor)$theo, rep(0, 3))
    expect_equal(
      run(lima)$values[, 1, ], dense_cross(X, stat, local = TRUE) / scale
    )
  }
  expect_identical(summary(run(mark_cor))$normalise, "sd")
  expect_refusal(mark_tau(X, "identity", normalise = "sd"), "of a covariance")
  expect_refusal(mark_iota(X, "identity", normalise = "var"), 'or "sd"')
})
