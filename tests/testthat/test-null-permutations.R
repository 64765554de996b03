test_that("what a seed draws never changes, since saved tests rely on it", {
  expect_equal(
    seeded_permutations(1, rep(1, 8), 2),
    cbind(c(7, 3, 4, 5, 2, 6, 1, 8), c(4, 5, 8, 6, 2, 3, 7, 1))
  )
  expect_equal(
    seeded_permutations(-2^53, rep(1:2, 4), 1, skip = 199),
    cbind(c(7, 6, 3, 8, 1, 2, 5, 4))
  )
})

test_that("a test uses its seed's permutations, stage after stage", {
  X <- random_pattern(parts = 1)
  strata <- rep(c("z", "a", "m"), 10)
  drawn <- seeded_permutations(7, rep(1:3, 10), 19 + 59)
  for (curves in list(lima_gamma(X), mark_gamma(X))) {
    run <- function(...) envelope_test(curves, c(19, 59), strata = strata, ...)
    kept <- c("results", band_names)
    expect_identical(run(seed = 7)[kept], run(permutations = drawn)[kept])
  }
})

test_that("set.seed() fixes a test, and the test keeps the seed that it drew", {
  curves <- lima_gamma(random_pattern(parts = 1))
  under <- function(seed) withr::with_seed(seed, envelope_test(curves, 19))
  expect_identical(under(1), under(1))
  expect_false(identical(under(1)$results, under(2)$results))
  again <- envelope_test(curves, 19, seed = summary(under(1))$seed)
  expect_identical(again, under(1))
})

test_that("a given seed leaves R's generator alone", {
  withr::local_seed(1)
  before <- .Random.seed
  for (f in list(lima_gamma, mark_gamma)) {
    curves <- f(random_pattern(parts = 1), correction = "isotropic")
    test <- envelope_test(curves, 19, seed = 3)
    as_curve_set(test, if (identical(f, lima_gamma)) 1)
  }
  expect_identical(.Random.seed, before)
})

test_that("marks move only within a stratum and a type", {
  X <- random_pattern(parts = 1)
  plot <- rep(c("east", "west"), 15)
  species <- rep(1:3, each = 10)
  level <- 10 * species + (plot == "east")
  X <- with_marks(X, data.frame(level, plot, species))
  # No permutation within both can change these marks.
  unmoved <- function(f, types, strata) {
    curves <- f(X, composition("identity", columns = "level"), types = types)
    test <- suppressWarnings(
      envelope_test(curves, 19, strata = strata, seed = 1),
      classes = "limacomp_warning_fixed_marks"
    )
    all(test$results$p == 1)
  }
  for (f in list(lima_gamma, mark_gamma)) {
    expect_true(unmoved(f, "species", "plot"))
    expect_true(unmoved(f, NULL, interaction(plot, species)))
    expect_false(unmoved(f, NULL, "species"))
    expect_false(unmoved(f, "species", NULL))
  }
})

test_that("strata follow the user's rows, whatever their labels", {
  X <- random_pattern(parts = 1)
  strata <- rep(c("b", "a", "c"), 10)
  whole <- envelope_test(lima_tau(X[-1]), 19, strata = strata[-1], seed = 1)
  X$marks[1] <- NA
  expect_warning(curves <- lima_tau(X), class = "limacomp_warning_missing")
  for (labels in list(replace(strata, 1, NA), factor(strata), rep(3:1, 10))) {
    test <- envelope_test(curves, 19, strata = labels, seed = 1)
    expect_identical(test$results$p, whole$results$p)
  }
})

test_that("bad strata, seeds and permutations are refused", {
  curves <- lima_tau(random_pattern(10, 1), rmax = 0.5)
  refused <- function(pattern, ...) {
    expect_says(envelope_test(curves, ...), "limacomp_error", pattern)
  }
  turned <- replicate(19, 10:1)
  refused("missing at row 4", strata = replace(rep(1, 10), 4, NA))
  refused("no mark can move", strata = 1:10)
  refused("has 2 values", strata = 1:2)
  refused("\"plot\"", strata = "plot")
  for (seed in list(1.5, "1", 1:2, NA, 1e300)) refused("`seed`", seed = seed)
  refused("only one", seed = 1, permutations = turned)
  refused("10 rows", permutations = t(turned))
  refused("Column 2 .* not a perm", permutations = replace(turned, 11, 1))
  refused("Column 2 .* not a perm", permutations = replace(turned, 11, 11))
  refused("out of its type", permutations = turned, strata = rep(1:2, 5))
  refused("asks for 99", nsim = 99, permutations = turned)
})
