islet <- function(n = 45, seed = 1) {
  X <- random_pattern(n, seed = seed)
  others <- rep_len(c("T", "alpha", "other"), n)
  with_marks(X, factor(replace(others, X$x < 0.3, "beta")))
}

around_beta <- function(X, verb = lima, ...) {
  verb(
    X, "neighbour", parts = "T", from = "beta", breaks = 0:2 * 0.3,
    threads = 1, ...
  )
}

# For each class, point by point: whether the two are that far apart.
in_classes <- function(X) {
  d <- spatstat_distances(X)
  lapply(1:2, function(k) ceiling(d / 0.3) == k)
}

# With the beta cells in place.
beta_permutations <- function(X, count) {
  withr::with_seed(1, replicate(count, {
    free <- which(X$marks != "beta")
    replace(seq_len(X$n), free, sample(free))
  }))
}

test_that("only the focal type is tested, against the dense formula", {
  X <- islet()
  beta <- which(X$marks == "beta")
  moves <- beta_permutations(X, 39)
  is_t <- matrix(X$marks[cbind(seq_len(X$n), moves)] == "T", X$n)
  shares <- function(rows) {
    t(vapply(in_classes(X), function(near) {
      drop(colSums(near[rows, , drop = FALSE]) %*% is_t) / sum(near[rows, ])
    }, numeric(40)))
  }
  dense_p <- function(rows) {
    dense_erl(stats::na.omit(shares(rows)))$p
  }
  for (null in c("conditional", "total")) {
    test <- envelope_test(around_beta(X), permutations = moves, null = null)
    expect_identical(test$results$point, beta)
    expect_equal(test$results$p, vapply(beta, dense_p, 0))
  }
  global <- around_beta(X, mark_cor)
  expect_equal(global$est, shares(beta)[, 1])
  expect_equal(
    envelope_test(global, permutations = moves)$results$p, dense_p(beta)
  )
})

test_that("a seed moves the other marks freely, and none of the focal type", {
  X <- islet()
  test <- envelope_test(around_beta(X), 39, seed = 1)
  all <- lima(X, "neighbour", parts = "T", breaks = 0:2 * 0.3)
  is_beta <- X$marks == "beta"
  same <- envelope_test(
    all, 39, strata = is_beta, points = which(is_beta), seed = 1
  )
  expect_identical(test$results, same$results)
  expect_output(print(test), "with beta in place")
})

test_that("a focal type's local curves are those of its points", {
  X <- islet()
  for (stat in c("moran", "variogram", "product")) {
    curves <- function(...) {
      as.array(lima(X, stat, parts = "beta:T", breaks = 0:2 * 0.3, ...))
    }
    expect_equal(
      curves(from = "beta"), curves()[, X$marks == "beta", , drop = FALSE]
    )
  }
})

test_that("a sample without the focal type is named, and the others tested", {
  X <- islet()
  study <- list(a = X, b = X[X$marks != "beta"], c = islet(30, 2))
  expect_warning(curves <- around_beta(study), "\"b\" with no point of")
  table <- as.data.frame(envelope_test(curves, 19, seed = 1))
  expect_identical(
    split(table$point, table$sample),
    lapply(study[-2], function(X) which(X$marks == "beta"))
  )
})

test_that("a focal type takes a function as null, and refuses what cannot be", {
  X <- islet()
  shuffled <- function(X) sample(X$marks)
  test <- envelope_test(around_beta(X), 19, null = shuffled, seed = 1)
  expect_identical(test$results$point, which(X$marks == "beta"))
  expect_refusal(envelope_test(around_beta(X), null = "stationary"), "categor")
  expect_refusal(lima(X, "neighbour", from = "Beta"), "categories")
  two_types <- around_beta(X[X$marks %in% c("beta", "T")])
  expect_refusal(envelope_test(two_types), "never reject.*points = ")
  expect_refusal(
    lima(X, "neighbour", from = "beta", to = "T"),
    "parts = \"T\",\\s+from\\s+=\\s+\"beta\""
  )
})

test_that("a focal type has quadrants with neighbours and directions", {
  X <- islet(90)
  around <- function(type) {
    lima(
      X, "neighbour", parts = type, from = "beta", neighbours = 20,
      direction = c(90, 270)
    )
  }
  curves <- around("T")
  table <- as.data.frame(envelope_test(curves, 39, combine = FALSE, seed = 1))
  values <- as.data.frame(curves)
  values$expected <- (1 - as.data.frame(around("beta"))$value) *
    mean(X$marks[X$marks != "beta"] == "T")
  values <- merge(table, values, by = c("point", "component"))
  values <- values[which(values$r == values$r_peak), ]
  is_high <- values$value > values$expected + 1e-9
  expect_setequal(is_high, c(TRUE, FALSE))
  expect_identical(values$quadrant, ifelse(is_high, "low-high", "low-low"))
})
