X <- random_pattern(30)
centred <- X$marks$a - mean(X$marks$a)

expect_normaliser <- function(code, pattern) {
  expect_one_warning(code, "limacomp_warning_normaliser", pattern)
}

test_that("a zero normaliser gives NA and one warning", {
  constant <- with_marks(X, rep(0.1, 30))
  for (stat in c("variogram", "moran", "differentiation")) {
    for (estimator in list(lima, mark_cor)) {
      expect_normaliser(
        curves <- estimator(constant, stat, normalise = TRUE),
        "is zero.*NA.*normalise = FALSE"
      )
      expect_identical(unique(as.vector(as.array(curves))), NA_real_)
    }
  }
  expect_normaliser(mark_kappa(with_marks(X, centred)), "is zero.*mark_tau")
  expect_normaliser(mark_nn(with_marks(X, centred), normalise = TRUE), "FALSE")
})

test_that("only the points with a zero normaliser lose their curve", {
  zeros <- with_marks(X, replace(X$marks$a, c(4, 9), 0))
  expect_normaliser(curves <- lima_kappa(zeros, bw = 0.2), "zero at 2 points")
  expect_named(which(is.na(as.array(curves)[1, , 1])), c("4", "9"))
  test <- as.data.frame(envelope_test(curves, 19, seed = 1))
  expect_identical(which(is.na(test$p)), c(4L, 9L))
})

test_that("kappa warns when the mean is within two standard errors of 0", {
  shifted <- function(errors) {
    with_marks(X, centred + errors * sd(centred) / sqrt(30))
  }
  for (kappa in list(lima_kappa, mark_kappa)) {
    expect_normaliser(kappa(shifted(-1.99)), "two standard errors.*tau")
    expect_silent(kappa(shifted(2.01)))
  }
  expect_silent(mark_tau(shifted(1)))
})

test_that("one warning names every component concerned", {
  marks <- data.frame(nil = centred, near = centred + 0.01, far = centred + 9)
  expect_normaliser(
    curves <- mark_kappa(with_marks(X, marks), "identity"),
    "of \"nil\" is zero.*of \"near\" is within"
  )
  expect_identical(
    is.na(as.array(curves)[1, ]), c(nil = TRUE, near = FALSE, far = FALSE)
  )
})

test_that("a negative local normaliser is named", {
  X <- random_pattern(40, 2)
  X$marks <- data.frame(a = 5 + X$x, b = X$y - 9)
  curves <- function(stat, parts) {
    lima(X, stat, "identity", parts = parts, normalise = TRUE, rmax = 0.3)
  }
  parts <- c(neighbour = "b", beisbart = "b", product = "a:b")
  for (stat in names(parts)) {
    expect_says(
      curves(stat, parts[[stat]]), "limacomp_warning_normaliser", "reversed"
    )
    expect_silent(curves(stat, "a"))
  }
  expect_silent(curves("product", "b"))
})
