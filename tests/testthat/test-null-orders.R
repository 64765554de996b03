near_pattern <- function(n = 60, seed = 1) {
  withr::local_seed(seed)
  marked(scatter_in(n), positive_columns(n))
}

uses_orders <- function(test) !is.null(test$null$orders)

test_that("every statistic that splits has its own curves and p-values", {
  X <- near_pattern()
  cases <- c(
    lapply(splitting_statistics, function(stat) {
      list(stat, "identity", cross = stat != "neighbour")
    }),
    list(
      list("variogram", "clr", whole = TRUE, normalise = TRUE),
      list("product", functional(), normalise = TRUE)
    )
  )
  for (case in cases) {
    curves <- do.call(lima, c(list(X), case, neighbours = 15))
    breaks <- list(breaks = curves$setup$breaks)
    general <- do.call(lima, c(list(X), case, breaks))
    test <- envelope_test(curves, 39, seed = 1)
    expect_true(uses_orders(test))
    expect_equal(curves$values, general$values, tolerance = 1e-12)
    expect_equal(test$obs, general$values, tolerance = 1e-12)
    sets <- as_curve_set(test, 7)
    if (inherits(sets, "curve_set")) sets <- list(sets)
    drawn <- do.call(rbind, lapply(sets, `[[`, "funcs"))
    expect_equal(test$results$p[7], dense_erl(drawn)$p)
  }
})

# Each mark is a power of two, so the sum over a class names its marks.
test_that("neighbours get a uniform draw of the other marks of their stratum", {
  withr::local_seed(3)
  n <- 14
  X <- marked(scatter_in(n), 2^(0:13))
  strata <- rep(1:2, c(9, 5))
  curves <- lima(X, "neighbour", neighbours = 8)
  test <- envelope_test(curves, 2999, strata = strata, seed = 1)
  expect_true(uses_orders(test))
  distances <- spatstat_distances(X)
  for (i in c(1, 6, 12)) {
    class <- cut(replace(distances[i, ], i, NA), curves$setup$breaks)
    sizes <- table(droplevels(class), strata)
    sums <- round(as_curve_set(test, i)$funcs[, -1] * rowSums(sizes))
    drawn <- outer(sums, 0:13, \(sum, bit) sum %/% 2^bit %% 2)
    expect_equal(max(colSums(drawn)), 1)
    expect_equal(sum(drawn[, , i]), 0)
    for (s in 1:2) {
      others <- setdiff(which(strata == s), i)
      expect_true(all(rowSums(drawn[, , others], dims = 2) == sizes[, s]))
      chance <- sizes[, s] / length(others)
      shares <- apply(drawn[, , others], c(1, 3), mean)
      se <- sqrt(chance * (1 - chance) / 2999)
      expect_true(all(abs(shares - chance) <= 4.5 * se + 1e-12))
    }
  }
})

test_that("p-values agree with those of the general path", {
  X <- near_pattern(80)
  kind <- factor(rep_len(c("u", "v", "v", "w"), 80))
  cases <- list(
    list(X, "variogram", "clr", whole = TRUE),
    list(X, "product", "identity", parts = "a", types = kind, to = "v"),
    list(marked(X, kind), "neighbour"),
    list(list(a = X, b = near_pattern(50, 2)), "moran", "identity", parts = "a")
  )
  for (case in cases) {
    near <- do.call(lima, c(case, neighbours = 10))
    general <- do.call(lima, c(case, list(breaks = near$setup$breaks)))
    tests <- Map(envelope_test, list(near, general, general), 2999, seed = 1:3)
    expect_identical(vapply(tests, uses_orders, TRUE), c(TRUE, FALSE, FALSE))
    p <- vapply(tests, \(test) test$results$p, tests[[1]]$results$p)
    # As near as another seed is. With categories, that is not very near.
    gaps <- sqrt(colMeans((p[, c(1, 3)] - p[, 2])^2, na.rm = TRUE))
    expect_lt(gaps[1], 2 * gaps[2])
  }
})

test_that("marks that all tie give p = 1", {
  X <- near_pattern()
  west <- X$x < 0.5
  curves <- lima_gamma(marked(X, ifelse(west, 0.1, 7.3)), neighbours = 10)
  expect_warning(
    p <- envelope_test(curves, 99, strata = west, seed = 1)$results$p,
    "never reject"
  )
  expect_setequal(p[!is.na(p)], 1)
})

test_that("no result depends on threads, points or instructions", {
  withr::local_seed(4)
  X <- scatter_in(1000)
  X <- marked(X, rnorm(1000) + 4 * (X$x < 0.1 & X$y < 0.1))
  curves <- lima_tau(X, neighbours = 8)
  some <- c(which(X$x < 0.1 & X$y < 0.1), 999)
  for (nsim in list(39, "auto")) {
    run <- function(...) {
      envelope_test(curves, nsim, adjust = "none", alpha = 0.025, seed = 2, ...)
    }
    all <- run(threads = 1)
    expect_identical(run(threads = 3), all)
    part <- run(points = some)
    expect_identical(part$lo, all$lo[, , part$points, drop = FALSE])
    expect_identical(part$results$p, all$results$p[part$points])
    plain <- withr::with_options(list(limacomp.simd = FALSE), run())
    expect_identical(plain$results$p, all$results$p)
  }
})

test_that("a stage in batches has the curves that are drawn again", {
  X <- near_pattern(200)
  X <- marked(X, X$x + X$marks$a)
  test <- envelope_test(
    lima_tau(X, neighbours = 20), "auto", alpha = 0.01, max_nsim = 3199,
    type = "erl", seed = 1
  )
  late <- which(test$stage == 3)[1]
  drawn <- as_curve_set(test, late)$funcs
  expect_equal(ncol(drawn), 3200)
  expect_equal(test$results$p[late], min(dense_erl(drawn)$p, 0.025))
})

test_that("workers change nothing", {
  skip_without_workers()
  skip_if_not_installed("future")
  curves <- lima_gamma(near_pattern(), "clr", neighbours = 10)
  here <- envelope_test(curves, 99, seed = 1)
  local_plan(future::multisession, workers = 2)
  expect_identical(envelope_test(curves, 99, seed = 1)$results, here$results)
})

test_that("what orders cannot serve takes the general path", {
  X <- marked(near_pattern(), 1:60)
  same <- function(X, ..., null = "conditional") {
    near <- lima(X, ..., neighbours = 15)
    general <- lima(X, ..., breaks = near$setup$breaks)
    tests <- lapply(list(near, general), envelope_test, 39, null = null,
                    seed = 1)
    expect_identical(tests[[1]]$results, tests[[2]]$results)
  }
  same(X, null = "total")
  same(X, "schlather")
  same(X, "differentiation")
  same(X, pmin)
  same(X, correction = "translate")
  same(X, lambda = 1:60)
  same(X, direction = c(0, 180))
  same(marked(X, c(1e9, 2:60)))
})

test_that("what a seed draws never changes", {
  grid <- expand.grid(x = 1:40, y = 1:30)
  X <- quiet_pattern(cbind(grid, m = 1:1200))
  curves <- lima(X, "neighbour", neighbours = 4)
  drawn <- function(point, ...) {
    test <- envelope_test(curves, 19, seed = 1, ...)
    unname(4 * as_curve_set(test, point)$funcs[1, 2:5])
  }
  expect_equal(drawn(45), c(2062, 2217, 3330, 2460))
  expect_equal(drawn(1150, strata = grid$x %% 2), c(2542, 2568, 3818, 2050))
})
