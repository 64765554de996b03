test_that("the observed variogram is that of all pairs, in 12 classes", {
  X <- field_pattern(200, c("a", "b"))
  test <- envelope_test(
    mark_gamma(X, "identity", rmax = 0.3), 19, null = "stationary"
  )
  h <- as.vector(dist(cbind(X$x, X$y)))
  class <- cut(sqrt(h), seq(0, sqrt(0.3), length.out = 13))
  kept <- table(class) >= 10
  by_class <- function(x) as.vector(tapply(x, class, mean)[kept])
  observed <- subset(model_variograms(test)$observed, component == "b")
  expect_equal(observed$distance, by_class(h))
  expect_equal(observed$value, by_class(dist(X$marks$b)^2 / 2))
})

test_that("the variogram of transformed scores has its known forms", {
  scores <- qnorm(ppoints(20000, 0.5))
  rho <- c(-0.3, 0, 0.2, 0.6, 0.9, 0.99)
  relative <- function(u) variogram_of_marks(u)(rho) / var(u)
  expect_equal(relative(scores), 1 - rho, tolerance = 1e-3)
  expect_equal(
    relative(exp(scores / 2)), 1 - expm1(rho / 4) / expm1(1 / 4),
    tolerance = 2e-3
  )
  # Sheppard's formula, for a field cut at its median.
  expect_equal(relative(1 * (scores > 0)), 2 * acos(rho) / pi, tolerance = 5e-3)
})

test_that("the fit finds the model of an exact variogram", {
  variogram <- model_variogram(qnorm(ppoints(5000, 0.5)), NULL)
  h <- (1:12 / 12)^2 / 4
  shapes <- list(
    exponential = exp(-10 * h), matern = (1 + 10 * h) * exp(-10 * h)
  )
  for (shape in names(shapes)) {
    classes <- list(distance = h, value = 1 - 0.7 * shapes[[shape]], pairs = 99)
    expect_equal(
      fit_correlation(variogram, classes, 1, 3)[1:3],
      list(nugget = 0.3, range = 0.1, shape = shape), tolerance = 0.01
    )
  }
})

test_that("a second scale is fitted where one misses, and only there", {
  u <- qnorm(ppoints(5000, 0.5))
  h <- (1:12 / 12)^2 / 4
  fit <- function(broad) {
    value <- 1 - (0.9 - broad) * exp(-h / 0.01) - broad * exp(-h / 0.6)
    classes <- data.frame(distance = h, value, pairs = 999)
    choose_correlation(model_variogram(u, NULL), classes, u, 3)
  }
  expect_equal(fit(0.4), list(
    nugget = 0.1, range = 0.01, shape = "exponential", broad = 0.4,
    broad_range = 0.6
  ), tolerance = 0.1)
  expect_identical(fit(0)$broad, 0)
})

test_that("simulations follow a variogram that levels off below the variance", {
  X <- field_pattern(900, range = 0.01)
  X <- with_marks(X, X$marks + 3 * X$x)
  breaks <- c(0, 0.01, 0.04, 0.08, 0.15)
  curves <- mark_gamma(X, breaks = breaks, normalise = FALSE)
  test <- envelope_test(curves, 39, null = "stationary", seed = 1)
  expect_gt(summary(test)$model$broad, 0.2)
  simulated <- rowMeans(as_curve_set(test)$funcs[, -1])
  expect_lt(max(abs(simulated / curves$est - 1)), 0.15)
  expect_match(plot(test, "model")$labels$subtitle, "ranges .* and ")
})

test_that("a bad fit and heavy ties give a warning", {
  X <- field_pattern(400)
  run <- function(marks) {
    curves <- mark_gamma(with_marks(X, marks))
    envelope_test(curves, 19, null = "stationary", seed = 1)
  }
  expect_silent(run(X$marks))
  expect_says(
    run(sin(25 * X$x)), "limacomp_warning_misfit", 'plot\\(test, "model"\\)'
  )
  missed <- suppressWarnings(run(sin(25 * X$x)))
  expect_output(print(missed), "misses the observed variogram")
  expect_says(
    run(pmax(X$marks, quantile(X$marks, 0.85))), "limacomp_warning_ties", "80%"
  )
})

test_that("too few pairs to fit are refused", {
  expect_refusal(
    envelope_test(lima_gamma(random_pattern(12, 1)), null = "stationary"),
    "too few pairs.*larger `rmax`"
  )
})
