banded_pattern <- function(n = 120) {
  withr::local_seed(8)
  x <- runif(n)
  marks <- data.frame(u = rexp(n) + x, v = rexp(n) + 1, w = rexp(n) + x^2)
  spatstat.geom::ppp(x, runif(n), marks = marks)
}

blocks_of <- function(curves) study_blocks(setup_of(curves))

# The jackknife's upper ends, from curves that were computed anew.
upper_by_hand <- function(curves, left_out, level = 0.95) {
  values <- sapply(left_out, function(x) as.vector(as.array(x)))
  count <- ncol(values)
  se <- sqrt((count - 1)^2 / count * apply(values, 1, var))
  as.vector(as.array(curves)) + qt((1 + level) / 2, count - 1) * se
}

expect_jackknife <- function(X, verb, ...) {
  compute <- function(X) suppressWarnings(verb(X, ..., r = 1:3 / 10))
  curves <- compute(X)
  blocks <- blocks_of(curves)[[1]]
  left_out <- lapply(1:25, function(j) compute(X[blocks != j]))
  expect_equal(confint(curves)$hi, upper_by_hand(curves, left_out))
}

smoothed <- function(...) mark_cor(..., bw = 0.04)

test_that("a band is that of leaving out each block, for every statistic", {
  X <- banded_pattern()
  for (stat in c(names(statistics), pmin)) {
    expect_jackknife(
      X, smoothed, stat, "identity", parts = c("u", "u:w", "v"),
      normalise = TRUE
    )
  }
  expect_jackknife(X, smoothed, "variogram", "clr")
  expect_jackknife(X, smoothed, "moran", "clr", parts = "u")
  expect_jackknife(X, smoothed, "schlather", "clr", correction = "isotropic")
})

test_that("so it is for every kind of mark", {
  X <- banded_pattern()
  for (stat in c("variogram", "shimatani", "isham")) {
    for (normalise in c(FALSE, TRUE)) {
      expect_jackknife(X, smoothed, stat, "clr", whole = TRUE,
                       normalise = normalise, direction = c(0, 90))
      expect_jackknife(X, smoothed, stat, functional(t = c(0, 1, 3)),
                       normalise = normalise)
    }
  }
  kinds <- spatstat.geom::setmarks(X, cut(X$marks$u, c(0, 1, 2, Inf)))
  expect_jackknife(kinds, smoothed, "product", cross = TRUE, normalise = TRUE,
                   direction = c(0, 60, 120))
  X$marks$kind <- rep(c("p", "q"), 60)
  expect_jackknife(X, smoothed, "moran", "clr", types = "kind", from = "p",
                   to = "q", lambda = function(x, y) 1 + x)
})

test_that("so it is for K and L, and on a network", {
  X <- banded_pattern()
  expect_jackknife(X, mark_K, "product", "identity")
  expect_jackknife(X, mark_L, "variogram", "clr", whole = TRUE)
  withr::local_seed(1)
  L <- spatstat.linnet::runiflpp(100, spatstat.data::simplenet)
  spatstat.geom::marks(L) <- rnorm(100)
  expect_jackknife(L, smoothed, "moran", correction = "Ang")
})

test_that("a nearest-neighbour index loses the pairs that touch a block", {
  X <- banded_pattern()
  u <- X$marks$u
  curves <- mark_nn(X, "variogram", "identity", parts = "u")
  blocks <- blocks_of(curves)[[1]]
  near <- spatstat.geom::nnwhich(X)
  values <- sapply(1:25, function(j) {
    mean(((u - u[near])^2 / 2)[blocks != j & blocks[near] != j])
  })
  expect_equal(
    confint(curves, level = 0.8)$hi,
    curves$est + qt(0.9, 24) * sqrt(24^2 / 25 * var(values))
  )
})

test_that("many samples are the blocks, and a few are cut into them", {
  X <- banded_pattern(240)
  compute <- function(X) {
    mark_kappa(X, "identity", r = 1:3 / 10, bw = 0.05, direction = c(0, 90))
  }
  many <- lapply(split(1:240, 1:8), function(rows) X[rows])
  left_out <- lapply(1:8, function(j) compute(many[-j]))
  curves <- compute(many)
  expect_equal(confint(curves)$hi, upper_by_hand(curves, left_out))
  few <- list(a = X[1:96], b = X[97:240])
  blocks <- blocks_of(compute(few))
  expect_equal(sapply(blocks, max), c(a = 10, b = 15))
  without <- function(name, j) {
    compute(replace(few, name, list(few[[name]][blocks[[name]] != j])))
  }
  left_out <- Map(without, rep(c("a", "b"), c(10, 15)), c(1:10, 1:15))
  expect_equal(confint(compute(few))$hi, upper_by_hand(compute(few), left_out))
})

test_that("blocks are compact and equally large", {
  X <- banded_pattern(1000)
  blocks <- cut_blocks(10 * X$x, X$y, 25)
  expect_equal(tabulate(blocks), rep(40, 25))
  expect_lt(max(tapply(10 * X$x, blocks, function(x) diff(range(x)))), 1.2)
})

test_that("bands are a plain table, the same for any threads", {
  curves <- mark_gamma(jura_soil, "clr", direction = c(0, 90))
  band <- confint(curves, threads = 1)
  expect_named(band, c("r", "component", "est", "lo", "hi", "direction"))
  expect_identical(confint(curves, threads = 2), band)
  expect_equal(confint(curves[[4]]), confint(curves, names(curves)[4]))
  expect_error(confint(curves, level = 95), "between 0 and 1")
  expect_error(confint(lima_gamma(jura_soil, "clr")), "global curves")
  expect_error(
    confint(mark_gamma(jura_soil[1:5], "clr", rmax = 4)), "too few"
  )
})

test_that("saved global curves of every format get bands", {
  files <- list.files(test_path("fixtures", "saved"), full.names = TRUE)
  for (file in files) {
    saved <- lapply(readRDS(file), `[[`, "curves")
    saved <- Filter(function(x) inherits(x, "limacomp_global"), saved)
    expect_gt(length(saved), 0)
    for (curves in saved) {
      found <- block_curves(setup_of(curves), 1L)
      expect_equal(found$est, as.array(curves), ignore_attr = TRUE)
      expect_true(any(with(confint(curves), lo < est & est < hi)))
    }
  }
})
