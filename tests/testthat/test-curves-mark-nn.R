# Each row shares the weight 1 among the points as near as the k-th.
nearest_weights <- function(X, k, to = TRUE) {
  d <- round(spatstat.geom::pairdist(X), 9) + diag(Inf, X$n)
  d[, !to] <- Inf
  kth <- d == apply(d, 1, function(row) sort(row)[k])
  kth / rowSums(kth)
}

dense_nn <- function(X, t, k, from = TRUE, to = TRUE) {
  vapply(k, function(k) mean(rowSums(nearest_weights(X, k, to) * t)[from]), 1)
}

test_that("the index agrees with spatstat's nncorr", {
  X <- random_pattern(80, 1)
  theirs <- spatstat.explore::nncorr(X)
  index <- function(...) mark_nn(X, correction = "border", ...)$est
  expect_close(index(), theirs[["unnormalised"]])
  expect_close(index(normalise = TRUE), theirs[["normalised"]])
})

test_that("the index is the mean over each point's k-th neighbour", {
  X <- random_pattern(25, 2)
  a <- X$marks$a
  b <- X$marks$b
  k <- c(1, 2, 5, 24)
  index <- function(...) mark_nn(X, "variogram", "identity", k = k, ...)
  expected <- dense_nn(X, outer(a, b, "-")^2 / 2, k)
  expect_identical(index(parts = "a:b")$r, k)
  expect_close(index(parts = "a:b")$est, expected)
  expect_close(
    index(parts = "a:b", normalise = TRUE)$est,
    expected / dense_normaliser(a, b, "variogram")
  )
  oak <- seq_len(25) <= 10
  between <- mark_nn(
    X, "product", "identity", parts = "a:b", k = 1:3,
    types = oak, from = TRUE, to = FALSE
  )
  expect_close(between$est, dense_nn(X, outer(a, b), 1:3, oak, !oak))
})

test_that("equally near neighbours are averaged", {
  at <- expand.grid(x = 1:5 / 10, y = 1:4 / 10)[c(1:20, 7), ]
  X <- spatstat.geom::ppp(at$x, at$y, marks = sqrt(1:21), check = FALSE)
  expect_close(
    mark_nn(X, k = 1:7)$est, dense_nn(X, outer(X$marks, X$marks), 1:7)
  )
})

test_that("the border correction leaves out points too near the edge", {
  X <- random_pattern(40, 1)
  edge <- pmin(X$x, 1 - X$x, X$y, 1 - X$y)
  expected <- vapply(1:3, function(k) {
    inner <- edge >= spatstat.geom::nndist(X, k = k)
    dense_nn(X, outer(X$marks, X$marks), k, inner)
  }, 1)
  expect_close(mark_nn(X, k = 1:3, correction = "border")$est, expected)
  expect_one_warning(
    mark_nn(X, k = 39, correction = "border"), "limacomp_warning_no_pairs",
    "smaller `k`"
  )
})

test_that("a test ranks the indices of the relabelled patterns", {
  X <- random_pattern(20, 1)
  permutations <- withr::with_seed(1, replicate(19, sample(20)))
  for (k in list(1, 1:3)) {
    expected <- rbind(apply(cbind(1:20, permutations), 2, function(moved) {
      dense_nn(X, outer(X$marks[moved], X$marks[moved]), k)
    }))
    test <- envelope_test(mark_nn(X, k = k), permutations = permutations)
    expect_close(as_curve_set(test)$funcs, expected)
    expect_identical(as.data.frame(test)$p, dense_erl(expected)$p)
  }
})

test_that("k must be increasing and within reach", {
  X <- random_pattern(10, 1)
  for (k in list(0, 1.5, 2:1, c(1, 1), 10, NA, "1")) {
    expect_refusal(mark_nn(X, k = k), "`k` must be increasing.*at most 9")
  }
  expect_output(print(mark_nn(X, k = 1:2)), "k = 1, 2")
})
