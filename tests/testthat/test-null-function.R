# A null that multiplies the marks by noise, and keeps what it has made.
recording_null <- function() {
  made <- list()
  function(X) {
    marks <- marks_of(X)
    marks <- marks * exp(rnorm(length(marks)))
    made <<- c(made, list(marks))
    marks
  }
}

test_that("each simulated curve is the whole estimator of the new marks", {
  withr::local_seed(1)
  patterns <- list(
    marked(scatter_in(25), positive_columns(25)),
    marked(scatter_on(25), positive_columns(25))
  )
  for (case in meaningful_cases()) {
    X <- patterns[[1 + case$normalise]]
    transform <- if (case$stat %in% whole_statistics) "ilr" else "identity"
    curves <- function(X) {
      case_curves(
        case, X, transform, r = 1:3 / 5, bw = 0.2, whole = transform == "ilr",
        parts = if (transform == "identity") "a:b"
      )
    }
    null <- recording_null()
    point <- if (case$local) 4
    test <- envelope_test(
      curves(X), 3, alpha = 0.25, null = null, points = point
    )
    made <- environment(null)$made
    expected <- sapply(c(list(marks_of(X)), made), function(marks) {
      values <- as.array(curves(marked(X, as.data.frame(marks))))
      if (case$local) values[, point, 1] else values[, 1]
    })
    expect_close(as_curve_set(test)$funcs, expected, info = toString(case))
    expect_equal(test$results$p, dense_erl(expected, alpha = 0.25)$p)
  }
})

test_that("a function that relabels gives the test of those permutations", {
  X <- random_pattern(30, 1)
  given <- withr::with_seed(1, replicate(39, sample(30)))
  for (stat in list("variogram", pmin)) {
    curves <- lima(X, stat, normalise = TRUE)
    count <- 0
    test <- envelope_test(curves, 39, null = function(X) {
      relabel(X, given[, count <<- count + 1])
    })
    total <- envelope_test(curves, null = "total", permutations = given)
    expect_equal(as.data.frame(test), as.data.frame(total))
  }
})

test_that("a seed repeats the test, and R's generator is left alone", {
  curves <- mark_gamma(field_pattern(60), r = 1:3 / 10)
  run <- function(...) {
    envelope_test(curves, "auto", null = \(X) sample(X$marks), ...)$results
  }
  withr::local_seed(1)
  before <- .Random.seed
  first <- run(seed = 1, threads = 1)
  expect_identical(.Random.seed, before)
  withr::with_seed(
    2, expect_identical(run(seed = 1, threads = 2), first),
    .rng_kind = "L'Ecuyer-CMRG"
  )
  expect_false(identical(run(seed = 2), first))
})

test_that("the function sees all columns, of the points that were kept", {
  X <- random_pattern(30)
  X$marks$a[3] <- NA
  X$marks$side <- factor(X$x > 0.5)
  curves <- suppressWarnings(lima_gamma(X, composition(columns = 1:3)))
  seen <- NULL
  nulls <- list(\(X) (seen <<- X)$marks[3:1], \(kept) X$marks)
  for (null in nulls) {
    expect_true(all(envelope_test(curves, 19, null = null)$results$p == 1))
  }
  expect_equal(as.data.frame(seen), as.data.frame(X[-3]), ignore_attr = TRUE)
})

test_that("curves that are no longer the test's own come with a warning", {
  spread <- 1
  test <- envelope_test(
    mark_gamma(random_pattern(30, 1)), 19, null = \(X) rnorm(30, 0, spread)
  )
  expect_silent(as_curve_set(test))
  spread <- 2
  expect_says(as_curve_set(test), "limacomp_warning_changed", "no longer")
})

test_that("a function that fails or returns the wrong shape is named", {
  curves <- lima_gamma(random_pattern(30), "clr")
  faults <- list(
    "returned 29 rows.*all 30 points.*a, b, c" = \(X) X$marks[-1, ],
    "returned the columns a, b\\." = \(X) X$marks[1:2],
    "returned the columns a, b, d" = \(X) setNames(X$marks, c("a", "b", "d")),
    "returned NULL" = \(X) NULL,
    "sets R's seed" = \(X) relabel(X, c(set.seed(1), sample(30))),
    "other points" = \(X) X[30:1],
    "missing or empty at row 2" = \(X) replace(X$marks, cbind(2, 1), NA),
    "cannot be used in simulation 1.*negative" = \(X) -X$marks,
    "failed in simulation 1.*\\{oh\\}" = \(X) stop("{oh}")
  )
  for (fault in names(faults)) {
    expect_refusal(envelope_test(curves, 19, null = faults[[fault]]), fault)
  }
  expect_refusal(
    envelope_test(mark_gamma(random_pattern(), "clr")$a, null = identity),
    "use `parts`"
  )
})
