X <- random_pattern(10)

estimators <- list(
  lima, lima_tau, lima_kappa, lima_gamma, lima_iota, mark_cor, mark_tau,
  mark_kappa, mark_gamma, mark_iota, mark_K, mark_L, mark_nn
)

test_that("a misspelt argument is an error that suggests the right one", {
  for (estimator in estimators) {
    expect_refusal(
      estimator(X, transform = "clr", normalize = TRUE),
      "`normalize`.*Did you mean \"normalise\""
    )
  }
  expect_refusal(lima_gamma(X, "clr", TRUE), "no name")
  expect_refusal(mark_kappa(X, "clr", .c = 1), "no argument `.c`")
  expect_refusal(mark_coordinates(X, transfrom = "clr"), "\"transform\"")
})

test_that("a misspelt choice is an error that suggests the right one", {
  expect_refusal(lima(X, "variogarm", "clr"), "Did you mean \"variogram\"")
  expect_refusal(lima(X, "gamma", "clr"), "Did you mean \"variogram\"")
  expect_refusal(lima(X, "clr"), "transform = \"clr\"")
  expect_refusal(lima_tau(X, "CLR"), "`transform`.*Did you mean \"clr\"")
  expect_refusal(lima_tau(X, "clr", kernel = "gauss"), "mean \"gaussian\"")
  expect_refusal(lima_tau(X, "clr", whole = "yes"), "`whole` must be TRUE")
})

test_that("`t =` is sent to functional(), wherever R's matching puts it", {
  for (estimator in estimators) {
    expect_refusal(estimator(X, t = 1:3), "functional\\(t = \\)")
  }
  expect_refusal(lima_gamma(X, "clr", t = 1:3), "functional\\(t = \\)")
  expect_refusal(lima(X, "moran", "clr", t = 1:3), "functional\\(t = \\)")
  expect_refusal(lima(X, transform = "clr", t = 1:3), "functional\\(t = \\)")
})

test_that("an argument of composition() is sent there", {
  expect_refusal(
    lima_gamma(X, "clr", zeros = "drop"), "composition\\(zeros = \\)"
  )
  expect_refusal(
    mark_coordinates(X, "alpha", alpha = 0.2), "composition\\(alpha = \\)"
  )
})
