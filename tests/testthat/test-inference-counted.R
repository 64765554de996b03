typed_cells <- function(n = 60, types = c("A", "B", "C"), seed = 1) {
  with_marks(random_pattern(n, seed = seed), factor(rep_len(types, n)))
}

expect_adjusted_over <- function(test, counted) {
  table <- as.data.frame(test)
  expect_equal(table$p_adjusted[counted], p.adjust(table$p[counted], "BH"))
  expect_identical(summary(test)$counts[["tests"]], sum(counted) + 0)
}

test_that("a product at a mark of 0 keeps p = 1, and does not count", {
  X <- typed_cells()
  curves <- lima_tau(X, parts = "A:B", threads = 1)
  test <- envelope_test(curves, 99, seed = 1, threads = 1)
  others <- X$marks != "A"
  expect_adjusted_over(test, !others)
  expect_true(all(test$results[others, c("p", "p_adjusted")] == 1))
  expect_output(print(test), "Not counted: 40 curves that cannot vary")
  # Where the point's own mark moves, every curve can vary.
  total <- envelope_test(curves, 99, null = "total", seed = 1, threads = 1)
  expect_adjusted_over(total, rep(TRUE, 60))
})

test_that("\"auto\" stops as it would for the tests that count alone", {
  X <- random_pattern(200)
  near <- X$x < 0.3
  X <- with_marks(X, factor(ifelse(near, c("A", "B", "B", "B"), "C")))
  curves <- lima_tau(X, parts = "A:B", breaks = c(0, 0.15), threads = 1)
  run <- function(...) {
    envelope_test(curves, "auto", seed = 1, threads = 1, ...)$results
  }
  own <- which(X$marks == "A")
  expect_equal(run()[own, ], run(points = own), ignore_attr = TRUE)
})

test_that("a curve that could vary counts, even if it never did", {
  X <- with_marks(random_pattern(300), factor(c("T", rep("other", 299))))
  curves <- lima(X, "neighbour", parts = "T", breaks = c(0, 0.05), threads = 1)
  test <- envelope_test(curves, 19, seed = 1, threads = 1)
  made <- !is.na(test$results$p)
  expect_gt(sum(made & is.na(test$results$z)), 50)
  # Only the one T cell has no T cell to get as a neighbour.
  expect_adjusted_over(test, made & X$marks != "T")
})

test_that("a type that a sample or the strata in reach lack does not count", {
  study <- list(a = typed_cells(), b = typed_cells(30, c("A", "C"), 2))
  curves <- lima(study, "neighbour", parts = "B", threads = 1)
  test <- envelope_test(curves, 39, seed = 1, threads = 1)
  expect_adjusted_over(test, test$results$sample == "a")

  X <- typed_cells(100)
  east <- X$x > 0.5
  X$marks[east] <- "C"
  curves <- lima(X, "neighbour", parts = "B", breaks = c(0, 0.25), threads = 1)
  test <- envelope_test(curves, 39, strata = factor(east), seed = 1)
  reaches <- spatstat_distances(X) <= 0.25 & !diag(100)
  expect_adjusted_over(test, rowSums(reaches[, !east]) > 0)
})

test_that("no test that is left out could have varied", {
  X <- with_marks(random_pattern(12), factor(c("A", "B", "B", rep("C", 9))))
  study <- list(a = X, b = X[-1])
  for (stat in c("product", "variogram", "shimatani", "moran", "schlather",
                 "isham", "beisbart", "neighbour")) {
    for (null in c("conditional", "total", "global")) {
      verb <- if (null == "global") mark_cor else lima
      curves <- suppressWarnings(
        verb(study, stat, cross = TRUE, r = 0:3 / 5, threads = 1)
      )
      test <- envelope_test(
        curves, 39, null = sub("global", "total", null), combine = FALSE,
        seed = 1, threads = 1
      )
      left <- test$results[!test$counted & !is.na(test$results$p), ]
      repeats <- null == "global" & left$component %in% c("B:A", "C:A", "C:B")
      expect_true(all(left$p[!repeats] == 1), info = paste(stat, null))
    }
  }
})

test_that("B:A counts only where it is another curve than A:B", {
  run <- function(...) {
    curves <- mark_kappa(typed_cells(), cross = TRUE, threads = 1, ...)
    envelope_test(curves, 99, combine = FALSE, seed = 1, threads = 1)
  }
  test <- run()
  expect_adjusted_over(test, as.vector(lower.tri(diag(3), TRUE)))
  expect_true(isSymmetric(matrix(test$results$p, 3)))
  expect_true(isSymmetric(matrix(test$results$p_adjusted, 3)))
  expect_adjusted_over(run(correction = "isotropic"), rep(TRUE, 9))
})

test_that("a comparison counts neither B:A nor a curve that all share", {
  study <- lapply(stats::setNames(1:8, letters[1:8]), function(i) {
    typed_cells(40, c("A", if (i %% 2 == 0) "B" else "C"), i)
  })
  curves <- mark_tau(study, cross = TRUE, r = 1:3 / 10, threads = 1)
  comparison <- compare_groups(
    curves, rep(c("x", "y"), each = 4), threads = 1, min_points = 0
  )
  table <- as.data.frame(comparison)
  once <- c("A", "B", "C", "A:B", "A:C", "B:A", "C:A")
  once <- table$component %in% once & as.vector(lower.tri(diag(3), TRUE))
  expect_adjusted_over(comparison, once)
  expect_identical(table$p_adjusted[table$component == "B:C"], 1)
})
