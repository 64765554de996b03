X <- random_pattern(30, 2)
d <- spatstat.geom::pairdist(X) + diag(99, 30)
r <- c(0, 0.1, 0.2, 0.3)

# In the unit square, where the area is 1.
dense_k <- function(t, edge = 1, lambda = rep(30, 30)) {
  vapply(r, function(r) sum(t * edge * (d <= r) / outer(lambda, lambda)), 1)
}

test_that("K agrees with spatstat's Kmark", {
  skip_if_not_installed("spatstat.data")
  X <- spatstat.data::spruces
  # Uncorrected, spatstat 3.0 divides by the mean mark once too often.
  columns <- c(translate = "trans", isotropic = "iso")
  # Steps that miss the distances, whose coordinates are rounded.
  r <- seq(0, 3 * pi, length.out = 50)
  for (correction in names(columns)) {
    theirs <- spatstat.explore::Kmark(X, r = r, correction = correction)
    ours <- mark_K(X, r = r, correction = correction)
    expect_close(ours$est, theirs[[columns[[correction]]]])
    expect_close(ours$theo, theirs$theo)
  }
  expect_identical(mark_K(X, r = r)$est, ours$est)
})

test_that("K sums each statistic's pair values, over its normaliser", {
  a <- X$marks$a
  b <- X$marks$b
  tables <- list(
    variogram = outer(a, b, "-")^2 / 2, beisbart = outer(a, b, "+"),
    moran = outer(a - mean(a), b - mean(b)),
    isham = outer(a, b) - mean(a) * mean(b)
  )
  for (stat in names(tables)) {
    k <- function(normalise) {
      despite_normaliser(mark_K(
        X, stat, "identity", parts = "a:b", r = r, correction = "none",
        normalise = normalise
      ))
    }
    normaliser <- dense_normaliser(a, b, stat)
    theo <- if (stat %in% dense_centred) 0 else normaliser
    expect_close(k(FALSE)$est, dense_k(tables[[stat]]))
    expect_close(k(FALSE)$theo, pi * r^2 * theo)
    expect_close(k(TRUE)$est, dense_k(tables[[stat]]) / normaliser)
  }
})

test_that("K uses a given intensity, and each type's own by default", {
  a <- X$marks$a
  k <- function(...) {
    mark_K(with_marks(X, a), r = r, correction = "none", ...)$est
  }
  lambda <- 10 + 40 * X$x
  expect_close(k(lambda = lambda), dense_k(outer(a, a), 1, lambda) / mean(a)^2)
  oak <- seq_len(30) <= 10
  expect_close(
    k(types = ifelse(oak, "oak", "ash"), from = "oak", to = "ash"),
    dense_k(outer(a, a), outer(oak, !oak), ifelse(oak, 10, 20)) /
      (mean(a[oak]) * mean(a[!oak]))
  )
})

test_that("L is the root of K over pi, and NA where K is negative", {
  k <- as.array(mark_K(X, "moran", "identity"))
  expect_true(any(k < 0) && any(k > 0))
  expect_close(
    as.array(mark_L(X, "moran", "identity")), sqrt(ifelse(k < 0, NA, k) / pi)
  )
  expect_close(mark_L(X, "variogram", "clr", whole = TRUE, r = r)$theo, r)
})

test_that("a test of K or L ranks the curves of the relabelled patterns", {
  permutations <- withr::with_seed(1, replicate(9, sample(30)))
  for (estimator in list(mark_K, mark_L)) {
    estimate <- function(X) estimator(X, "variogram", "identity", r = r)
    expected <- apply(cbind(1:30, permutations), 2, function(permutation) {
      as.array(estimate(relabel(X, permutation)))
    })
    test <- envelope_test(estimate(X), alpha = 0.1, permutations = permutations)
    sets <- as_curve_set(test)
    expect_close(rbind(sets$a$funcs, sets$b$funcs), expected)
    expect_identical(as.data.frame(test)$p, dense_erl(expected)$p)
  }
})

test_that("K is 0 without pairs, and NA with a zero normaliser", {
  expect_identical(mark_K(X[1:2], "product", "clr", whole = TRUE, r = 0)$est, 0)
  expect_one_warning(
    k <- mark_L(with_marks(X, rep(2, 30)), "variogram", r = r),
    "limacomp_warning_normaliser", "is zero.*normalise = FALSE"
  )
  expect_identical(k$est, rep(NA_real_, 4))
})
