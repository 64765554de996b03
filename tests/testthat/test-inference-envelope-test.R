# A pattern whose marks depend on place, so that some tests are significant.
graded_pattern <- function(n = 40) {
  X <- scatter_in(n)
  marked(X, positive_columns(n) * exp(cbind(3 * X$x, 0, 0)))
}

graded_curves <- function(f, X = graded_pattern(), ...) {
  f(X, "clr", r = 1:5 / 10, bw = 0.06, ...)
}

results_of <- function(...) as.data.frame(envelope_test(...))

# `sets` holds the simulated curves of each of the tests.
expect_ranked <- function(test, sets, ...) {
  expected <- lapply(sets, dense_erl, ...)
  field <- function(name) unlist(lapply(expected, `[[`, name))
  expect_equal(as.data.frame(test)$p, field("p"))
  for (band in c("lo", "hi", "central")) {
    expect_equal(as.vector(test[[band]]), field(band), tolerance = 1e-9)
  }
}

test_that("p-values and envelopes follow the method, joined or not", {
  withr::local_seed(1)
  X <- graded_pattern(20)
  d <- spatstat_distances(X)
  clr <- clr_of(X$marks)
  permutations <- replicate(19, sample(20))
  for (local in c(FALSE, TRUE)) {
    curves <- graded_curves(if (local) lima_gamma else mark_gamma, X)
    parts <- lapply(1:3, function(j) {
      relabelled_curves(function(order) {
        cbind(dense_curves(
          d, clr[order, j], stat = "variogram", r = 1:5 / 10, bw = 0.06,
          local = local
        ))[, if (local) 4 else 1]
      }, permutations, fixed = if (local) 4)
    })
    for (alternative in c("two.sided", "less", "greater")) {
      run <- function(combine) {
        envelope_test(
          curves, alpha = 0.1, alternative = alternative, combine = combine,
          points = if (local) 4, permutations = permutations
        )
      }
      expect_ranked(run(TRUE), list(do.call(rbind, parts)), alternative, 0.1)
      expect_ranked(run(FALSE), parts, alternative, 0.1)
    }
  }
})

test_that("a composition on a network is tested with intensity and Ang", {
  withr::local_seed(2)
  X <- marked(scatter_on(18, street_grid(3)), positive_columns(18))
  d <- spatstat_distances(X)
  edge <- spatstat_edge(X, "Ang")
  clr <- clr_of(marks_of(X))
  lambda <- runif(18, 1, 5)
  curves <- lima_gamma(
    X, "ilr", whole = TRUE, r = 1:3 / 5, bw = 0.1, correction = "Ang",
    lambda = lambda
  )
  expected <- relabelled_curves(function(order) {
    dense_curves(
      d, clr[order, ], stat = "variogram", r = 1:3 / 5, bw = 0.1, local = TRUE,
      edge = edge, lambda = lambda
    )[, 7]
  }, seeded_permutations(5, rep(1, 18), 19), fixed = 7)
  test <- envelope_test(curves, 19, seed = 5)
  expect_close(as_curve_set(test, 7)$funcs, expected)
  expect_equal(as.data.frame(test)$p[7], dense_erl(expected)$p)
})

test_that("a second stage repeats the promising tests on fresh permutations", {
  withr::local_seed(3)
  X <- graded_pattern()
  # A constant mark has p = 1, and so stays in the first stage.
  X$marks$c <- 1
  permutations <- replicate(19 + 99, sample(40))
  stages <- list()
  for (f in list(lima_gamma, mark_gamma)) {
    curves <- f(X, "identity", r = 1:5 / 10, bw = 0.06)
    for (combine in c(TRUE, FALSE)) {
      run <- function(columns, ...) {
        envelope_test(
          curves, ..., combine = combine, permutations = permutations[, columns]
        )
      }
      alone <- list(run(1:19), run(20:118))
      both <- run(1:118, c(19, 99))
      again <- alone[[1]]$results$p <= 0.2
      p <- ifelse(again, alone[[2]]$results$p, alone[[1]]$results$p)
      expect_identical(both$results$p, p)
      # Nor does it count in the adjustment.
      varies <- both$results$component != "c"
      expect_identical(
        both$results$p_adjusted, replace(p, varies, p.adjust(p[varies], "BH"))
      )
      cells <- rep(again, each = length(both$obs) / length(again))
      for (band in band_names) {
        expected <- ifelse(cells, alone[[2]][[band]], alone[[1]][[band]])
        expect_close(both[[band]], expected)
      }
      for (row in match(unique(again), again)) {
        point <- if (inherits(curves, "limacomp_local")) both$results$point[row]
        part <- if (!combine) both$results$component[row]
        for (convert in list(as_curve_set, as_global_envelope)) {
          expect_equal(
            convert(both, point, component = part),
            convert(alone[[1 + again[row]]], point, component = part)
          )
        }
      }
      stages <- c(stages, list(again))
    }
  }
  # Both stages were met, by the local tests and by the separate global ones.
  expect_identical(lengths(lapply(stages, unique)), c(2L, 2L, 1L, 2L))
})

test_that("p-values are adjusted over the tests that were made", {
  withr::local_seed(4)
  X <- graded_pattern()
  X$window <- spatstat.geom::square(9)
  X$x[3] <- 9
  curves <- graded_curves(lima_gamma, X)
  for (adjust in c("BH", "holm", "none")) {
    results <- results_of(
      curves, 199, alpha = 0.1, adjust = adjust, combine = FALSE, seed = 1
    )
    expect_named(
      results[1:5], c("point", "component", "p", "p_adjusted", "significant")
    )
    expect_identical(results$point, rep(1:40, each = 3))
    expect_identical(results$component, rep(c("a", "b", "c"), 40))
    made <- results$point != 3
    expect_identical(is.na(results$p_adjusted), !made)
    expect_equal(results$p_adjusted[made], p.adjust(results$p[made], adjust))
    expect_identical(results$significant, made & results$p_adjusted <= 0.1)
  }
})

test_that("`points` are the user's rows, and do not change a p-value", {
  withr::local_seed(5)
  X <- graded_pattern()
  X$marks$a[2] <- NA
  expect_warning(curves <- graded_curves(lima_gamma, X), "Left out")
  all <- results_of(curves, 39, seed = 1)
  some <- results_of(curves, 39, points = c(40, 3), seed = 1)
  expect_equal(some$point, c(40, 3))
  expect_identical(some$component, rep("combined", 2))
  expect_identical(some$p, all$p[match(c(40, 3), all$point)])
  expect_says(envelope_test(curves, points = 2), "limacomp_error", "left out")
  twice <- c(3, 3)
  expect_says(envelope_test(curves, points = twice), "limacomp_error", "twice")
})

test_that("a global test permutes all marks and has no points", {
  curves <- mark_gamma(random_pattern(), "clr")
  expect_message(
    test <- envelope_test(curves, 19, null = "conditional", seed = 1),
    class = "limacomp_message"
  )
  expect_identical(test, expect_silent(envelope_test(curves, 19, seed = 1)))
  expect_identical(as.data.frame(test)$point, NA_integer_)
  expect_error(envelope_test(curves, points = 1), class = "limacomp_error")
})

test_that("constant marks give p = 1", {
  X <- with_marks(random_pattern(), rep(0.1, 30))
  for (f in list(mark_tau, lima_tau, mark_gamma, lima_iota, mark_K, mark_nn)) {
    expect_true(all(results_of(f(X), 19, seed = 1)$p == 1))
  }
})

test_that("permutations that give a zero normaliser are left out", {
  withr::local_seed(6)
  X <- marked(scatter_in(20), c(rep(0, 6), runif(14, 1, 2)))
  d <- spatstat_distances(X)
  permutations <- replicate(39, sample(20))
  curves <- despite_normaliser(lima_kappa(X, r = 2:4 / 10, bw = 0.1))
  expect_says(
    test <- envelope_test(curves, null = "total", permutations = permutations),
    "limacomp_warning_normaliser", "14 tests used fewer"
  )
  expected <- relabelled_curves(function(order) {
    dense_curves(
      d, X$marks[order], r = 2:4 / 10, bw = 0.1, local = TRUE, normalise = TRUE
    )[, 9]
  }, permutations[, permutations[9, ] > 6])
  expect_close(as_curve_set(test, 9)$funcs, expected)
  expect_equal(as.data.frame(test)$p[9], dense_erl(expected)$p)
  expect_identical(is.na(as.data.frame(test)$p), X$marks == 0)
  expect_silent(envelope_test(curves, permutations = permutations))
})

test_that("an nsim too small for alpha, or for its stage, is an error", {
  curves <- mark_tau(random_pattern(parts = 1))
  too_few <- function(least, ...) {
    pattern <- paste("at least", least, "perm")
    expect_says(envelope_test(curves, ...), "limacomp_error_nsim", pattern)
  }
  too_few(19, 18)
  too_few(99, 98, alpha = 0.01)
  too_few(33, 32, alpha = 0.03)
  too_few(4, c(3, 99))
  too_few(19, c(9, 18))
  too_few(19, permutations = replicate(5, 1:30))
  expect_s3_class(envelope_test(curves, 99, alpha = 0.01), "limacomp_test")
  for (nsim in list(0, 19.5, NA, "99", c(99, 19), c(19, 29, 39), 2e9)) {
    expect_says(envelope_test(curves, nsim), "limacomp_error", "`nsim`")
  }
})

test_that("a misspelt argument or choice suggests the right one", {
  curves <- mark_tau(random_pattern(parts = 1))
  suggests <- function(right, ...) {
    pattern <- sprintf("Did you mean \"%s\"", right)
    expect_says(envelope_test(curves, ...), "limacomp_error", pattern)
  }
  suggests("alpha", alfa = 0.1)
  suggests("two.sided", alternative = "two-sided")
  suggests("BH", adjust = "bh")
  suggests("conditional", null = "cond")
  expect_says(envelope_test(curves, 99, 0.1), "limacomp_error", "has no name")
  error <- expect_error(envelope_test(curves, alpha = 5))
  expect_identical(conditionCall(error)[[1]], quote(envelope_test))
})

test_that("significant ranges are the runs outside the envelope", {
  withr::local_seed(7)
  X <- graded_pattern(60)
  runs <- function(test, row, component) {
    point <- test$results$point[row]
    curve <- as_fv(test, if (!is.na(point)) point)[[component]]
    side <- ifelse(curve$est > curve$hi, "above", "in")
    side <- rle(replace(side, which(curve$est < curve$lo), "below"))
    last <- cumsum(side$lengths)
    data.frame(
      point, component, from = curve$r[last - side$lengths + 1],
      to = curve$r[last], direction = side$values
    )[side$values %in% c("above", "below"), ]
  }
  for (f in list(lima_gamma, mark_gamma)) {
    for (combine in c(TRUE, FALSE)) {
      test <- envelope_test(
        f(X, "clr", r = 0:20 / 20, bw = 0.03), 199, combine = combine,
        points = if (identical(f, lima_gamma)) c(9, 2, 30:36), seed = 1
      )
      expected <- lapply(which(test$results$significant), function(row) {
        parts <- if (combine) names(X$marks) else test$results$component[row]
        do.call(rbind, lapply(parts, runs, test = test, row = row))
      })
      expected <- do.call(rbind, expected)
      expect_setequal(expected$direction, c("above", "below"))
      rownames(expected) <- NULL
      expect_equal(significant_ranges(test), expected)
    }
  }
})

test_that("with nothing significant there are no ranges", {
  curves <- lima_gamma(with_marks(random_pattern(), rep(1, 30)))
  ranges <- significant_ranges(envelope_test(curves, 19, seed = 1))
  expect_named(ranges, c("point", "component", "from", "to", "direction"))
  expect_identical(nrow(ranges), 0L)
  expect_says(significant_ranges(curves), "limacomp_error", "envelope_test")
})
