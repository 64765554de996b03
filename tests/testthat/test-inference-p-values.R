# Tests from end to end, beside dense curves ranked by `rank()`.

X <- random_pattern(14, 2)
d <- spatstat.geom::pairdist(X)
r <- c(0.1, 0.2, 0.3, 0.45)
permutations <- withr::with_seed(2, replicate(19, sample(14)))
labellings <- asplit(cbind(1:14, permutations), 2)
curves <- lima_gamma(X, "identity", r = r, bw = 0.03)

# Distance by labelling.
dense_simulations <- function(a, point = NULL, null = "total") {
  vapply(labellings, function(permutation) {
    if (null == "conditional") {
      permutation <- dense_conditional(permutation, point)
    }
    values <- dense_curves(
      d, a[permutation], stat = "variogram", r = r, bw = 0.03,
      local = !is.null(point)
    )
    if (is.null(point)) values else values[, point]
  }, r)
}

# `sets` holds the simulations of each test that was made.
expect_dense_tests <- function(test, sets, alternative) {
  results <- lapply(sets, dense_erl, alternative, 0.2)
  dense <- function(field) unname(unlist(lapply(results, `[[`, field)))
  testthat::expect_identical(as.data.frame(test)$p, dense("p"))
  for (band in c("lo", "hi", "central")) {
    testthat::expect_equal(test[[band]][!is.na(test$obs)], dense(band))
  }
}

test_that("local tests follow the null, the alternative and `combine`", {
  points <- c(9L, 2L, 12L)
  for (null in c("conditional", "total")) {
    simulated <- lapply(points, function(point) {
      lapply(X$marks, dense_simulations, point, null)
    })
    joined <- lapply(simulated, do.call, what = rbind)
    apart <- unlist(simulated, recursive = FALSE)
    for (alternative in c("two.sided", "less", "greater")) {
      run <- function(combine) {
        envelope_test(
          curves, alpha = 0.2, null = null, alternative = alternative,
          combine = combine, points = points, permutations = permutations
        )
      }
      expect_dense_tests(run(TRUE), joined, alternative)
      expect_dense_tests(run(FALSE), apart, alternative)
    }
  }
})

test_that("global tests follow the alternative and `combine`", {
  simulated <- lapply(X$marks, dense_simulations)
  global <- mark_gamma(X, "identity", r = r, bw = 0.03)
  for (alternative in c("two.sided", "less", "greater")) {
    p <- function(combine) {
      as.data.frame(envelope_test(
        global, alternative = alternative, combine = combine,
        permutations = permutations
      ))$p
    }
    dense <- function(curves) dense_erl(curves, alternative)$p
    expect_identical(p(TRUE), dense(do.call(rbind, simulated)))
    expect_identical(p(FALSE), unname(vapply(simulated, dense, 1)))
  }
})

test_that("p-values are adjusted over the tests made", {
  run <- function(...) {
    as.data.frame(envelope_test(curves, 99, alpha = 0.5, seed = 1, ...))
  }
  all <- run(combine = FALSE)
  expect_identical(all$p_adjusted, p.adjust(all$p, "BH"))
  expect_identical(all$significant, all$p_adjusted <= 0.5)
  some <- run(combine = FALSE, points = c(3, 8), adjust = "holm")
  expect_identical(some$p, all$p[all$point %in% c(3, 8)])
  expect_identical(some$p_adjusted, p.adjust(some$p, "holm"))
})

test_that("local tau, kappa, iota and neighbour share a conditional p", {
  p <- function(stat, normalise = FALSE) {
    curves <- lima(
      X, stat, "identity", parts = "a", normalise = normalise, r = r, bw = 0.1
    )
    as.data.frame(envelope_test(curves, 99, seed = 1))$p
  }
  expect_identical(p("product", TRUE), p("product"))
  expect_identical(p("shimatani"), p("product"))
  expect_identical(p("neighbour"), p("product"))
})

test_that("constant marks give p = 1 under every statistic", {
  constant <- with_marks(X, rep(0.1, 14))
  for (case in Filter(function(case) !case$normalise, meaningful_cases())) {
    curves <- case_curves(case, constant, r = r, bw = 0.1)
    test <- envelope_test(curves, 19, seed = 1, null = "total")
    expect_setequal(as.data.frame(test)$p, 1)
  }
})

test_that("rows that are multiples of each other give p = 1", {
  same <- with_marks(X, as.data.frame(outer(X$marks$a, c(0.1, 0.3, 0.7))))
  for (method in c("clr", "ilr", "lr", "alpha")) {
    test <- envelope_test(lima_gamma(same, method, bw = 0.1), 19, seed = 1)
    expect_setequal(as.data.frame(test)$p, 1)
  }
})
