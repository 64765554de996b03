# Simulated scores, point by simulation, as the method reads. With 21 points or
# fewer every earlier one is a neighbour, so the regressions are a Cholesky
# factor, taken in the maximin order.
dense_scores <- function(h, scores, rho, permutations, normal) {
  order <- 1
  while (length(order) < nrow(h)) {
    gaps <- apply(h[, order, drop = FALSE], 1, min)
    order <- c(order, which.max(replace(gaps, order, -1)))
  }
  root <- t(chol(rho[order, order]))
  e <- forwardsolve(root, scores[order])
  if (normal) e <- qnorm((rank(e) - 0.5) / length(e))
  e <- replace(scores, order, scale(e))
  apply(permutations, 2, function(p) replace(e, order, root %*% e[p][order]))
}

dense_correlation <- function(h, model) {
  x <- h / model$range
  near <- exp(-x) * (1 + x * (model$shape == "matern"))
  rho <- (1 - model$nugget - model$broad) * near
  if (model$broad > 0) rho <- rho + model$broad * exp(-h / model$broad_range)
  replace(rho, row(h) == col(h), 1)
}

# A coordinate's trend, its residuals `u`, and its simulated and own scores.
dense_field <- function(name, X, test, permutations) {
  h <- as.matrix(dist(spatstat.geom::coords(X)[c("x", "y")]))
  marks <- marks_of(X)[, name]
  u <- unname(resid(lm(marks ~ spatstat.geom::coords(X)$x)))
  model <- summary(test)$model
  rho <- dense_correlation(h, model[model$component == name, ])
  own <- qnorm((rank(u) - 0.5) / length(u))
  list(
    trend = marks - u, u = u, own = own, rho = rho,
    scores = dense_scores(h, own, rho, permutations, anyNA(test$results$point))
  )
}

small_fields <- function() {
  plane <- field_pattern(21, c("a", "b"), range = 0.5)
  streets <- withr::with_seed(1, scatter_on(21))
  list(plane, marked(streets, plane$marks + spatstat.geom::coords(streets)$y))
}

despite_misfit <- function(code) {
  suppressWarnings(code, classes = "limacomp_warning_misfit")
}

test_that("a global test arranges the residuals by the ranks of a field", {
  groups <- rep(1:2, c(9, 12))
  permutations <- seeded_permutations(1, groups, 19)
  cases <- Filter(\(case) !case$local, meaningful_cases(setdiff(
    names(every_statistic), c("own", "differentiation")
  )))
  for (X in small_fields()) for (case in cases) {
    curves <- function(X) {
      case_curves(case, X, "identity", parts = "a:b", r = 1:3 / 3, bw = 0.2)
    }
    test <- despite_misfit(envelope_test(
      curves(X), 19, null = stationary(~x), strata = groups, seed = 1
    ))
    fields <- lapply(c(a = "a", b = "b"), dense_field, X, test, permutations)
    expected <- sapply(c(1, 19), function(s) {
      as.array(curves(marked(X, as.data.frame(lapply(fields, function(field) {
        sorted <- ave(field$u, groups, FUN = sort)
        places <- ave(field$scores[, s], groups, FUN = rank) + c(0, 9)[groups]
        field$trend + sorted[places]
      })))))
    })
    expect_close(
      as_curve_set(test)$funcs[, c(2, 20)], expected, info = toString(case)
    )
  }
})

test_that("a local test bends the field through the focal point's mark", {
  permutations <- seeded_permutations(1, rep(1, 21), 99)
  for (X in small_fields()) {
    curves <- function(X) {
      lima_gamma(X, "identity", whole = TRUE, r = 1:3 / 3, bw = 0.2)
    }
    test <- despite_misfit(
      envelope_test(curves(X), 99, null = stationary(~x), seed = 1)
    )
    fields <- lapply(c("a", "b"), dense_field, X, test, permutations)
    expected <- sapply(1:99, function(s) {
      marks <- sapply(fields, function(field) {
        y <- field$scores[, s]
        y <- y + field$rho[, 5] * (field$own[5] - y[5])
        field$trend + sort(field$u)[ceiling(21 * pnorm(y))]
      })
      dense_curves(
        spatstat_distances(X), marks, stat = "variogram", r = 1:3 / 3, bw = 0.2,
        local = TRUE
      )[, 5]
    })
    ours <- as_curve_set(test, 5)$funcs
    expect_close(ours[, 1], as.array(curves(X))[, 5, 1])
    # Scores are rounded to 0.001 on the way back. Of the 40 in a simulation,
    # each is that near one of 20 steps with a chance of 0.3%.
    expect_gt(mean(colSums(abs(ours[, -1] - expected)) < 1e-9), 0.75)
  }
})

test_that("without dependence the residuals are relabelled", {
  X <- field_pattern(40)
  u <- unname(resid(lm(X$marks ~ X$y)))
  permutations <- seeded_permutations(1, rep(1, 40), 19)
  for (local in c(TRUE, FALSE)) {
    curves <- (if (local) lima_gamma else mark_gamma)(X, r = 1:3 / 9, bw = 0.1)
    point <- if (local) 7
    test <- envelope_test(
      curves, 19, null = stationary(~y, dependence = FALSE), seed = 1
    )
    expected <- relabelled_curves(function(order) {
      cbind(dense_curves(
        spatstat_distances(X), X$marks - u + u[order], stat = "variogram",
        r = 1:3 / 9, bw = 0.1, local = local
      ))[, point %||% 1]
    }, permutations, point)
    expect_close(as_curve_set(test, point)$funcs, expected)
    plain <- envelope_test(curves, 19, null = stationary(dependence = FALSE),
                           seed = 1)
    expect_equal(plain$results, envelope_test(curves, 19, seed = 1)$results)
  }
})

test_that("marks keep their correlation, unless they are independent", {
  X <- field_pattern(200, c("a", "b"), range = 0.05)
  X$marks$b <- X$marks$a + 0.2 * X$marks$b
  curves <- mark_iota(X, "identity", parts = "a:b", r = 1:6 / 50)
  run <- function(...) {
    envelope_test(curves, 199, null = stationary(...), seed = 1)
  }
  centre <- function(test) as_global_envelope(test)$central[1] / curves$est[1]
  expect_equal(centre(run()), 1, tolerance = 0.3)
  apart <- run(independent = TRUE)
  expect_lt(abs(centre(apart)), 0.1)
  expect_lt(apart$results$p, 0.05)
  expect_named(summary(apart)$model, c(
    "component", "nugget", "range", "shape", "broad", "broad_range"
  ))
})

test_that("each composition of a list is simulated as one", {
  X <- field_pattern(100, letters[1:4])
  X$marks <- exp(X$marks)
  two <- list(p = composition(columns = 1:2), q = composition(columns = 3:4))
  run <- function(transform) {
    curves <- mark_iota(X, transform, cross = TRUE)
    envelope_test(curves, 19, null = stationary(independent = TRUE), seed = 1)
  }
  # The two clr coordinates of two parts mirror each other.
  sets <- lapply(as_curve_set(run(two)), `[[`, "funcs")
  expect_equal(sets[["p.a:p.b"]], -sets[["p.a"]])
  expect_says(one <- run("clr"), "limacomp_warning_ignored", "only one mark")
  expect_no_match(printed(one), "independent")
})

test_that("a field is ordinary under its null, and a rough patch is not", {
  X <- field_pattern(400)
  patch <- (X$x - 0.5)^2 + (X$y - 0.5)^2 < 0.1^2
  share <- function(null, where = TRUE) {
    curves <- lima_gamma(X, r = 0:8 / 32, bw = 0.023)
    p <- envelope_test(curves, 199, null = null, seed = 1)$results$p
    mean(p[where] <= 0.05)
  }
  expect_gt(share("conditional"), 0.25)
  expect_lt(share("stationary"), 0.1)
  X$marks[patch] <- X$marks[patch] + 4 * (-1)^seq_len(sum(patch))
  expect_gt(share("stationary", patch), 0.5)
})

test_that("what the stationary null cannot test is refused", {
  X <- random_pattern(60, 1)
  run <- function(curves, ...) envelope_test(curves, null = "stationary", ...)
  expect_refusal(run(lima(X, "schlather")), "local Schlather")
  expect_refusal(run(mark_cor(X, pmin)), "written in R")
  expect_refusal(run(lima(X), permutations = diag(60)), "random labelling")
  expect_refusal(stationary(dependence = NA), "`dependence`")
})
