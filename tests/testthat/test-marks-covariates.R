trend_test <- function(X, ..., f = lima_gamma) {
  curves <- f(X, composition("identity", columns = "a"), r = 1:4 / 20)
  envelope_test(curves, 39, null = stationary(...), seed = 1)
}

test_that("a trend may come from positions, a table, images or other marks", {
  X <- field_pattern(100, c("a", "height"))
  image <- spatstat.geom::as.im(\(x, y) sin(3 * x) + y, X$window)
  X$marks$height <- image[X]
  own <- trend_test(X, ~ x + poly(height, 2))
  expect_equal(
    as.vector(own$null$fits[[1]]$residuals),
    unname(resid(lm(a ~ x + poly(height, 2), as.data.frame(X))))
  )
  for (data in list(data.frame(level = image[X]), list(level = image))) {
    expect_equal(trend_test(X, ~ x + poly(level, 2), data)$results, own$results)
  }
  curves <- lima_gamma(X, "identity", parts = "a", r = 1:4 / 20)
  null <- stationary(~ x + poly(height, 2))
  again <- envelope_test(curves, 39, null = null, seed = 1)
  expect_equal(again$results, own$results)
  expect_match(printed(own), "trend ~x + poly(height, 2)", fixed = TRUE)
})

test_that("a trend's rows follow the points that were left out", {
  X <- field_pattern(100, c("a", "height"))
  data <- data.frame(level = replace(X$marks$height, 5, NA))
  X$marks$a[5] <- NA
  test <- suppressWarnings(trend_test(X, ~level, data))
  expect_equal(test$results$p, trend_test(X[-5], ~height)$results$p)
})

test_that("marks that are all trend give p = 1", {
  X <- field_pattern(100, c("a", "b"))
  X$marks$a <- 3 + X$x - 2 * X$y
  for (f in list(lima_gamma, mark_gamma)) {
    expect_true(all(trend_test(X, ~ x + y, f = f)$results$p == 1))
  }
})

test_that("a name with two meanings takes the first, and warns", {
  X <- field_pattern(100, c("a", "height"))
  left <- function(given, data = NULL) {
    mark <- composition("identity", columns = "a")
    mark_gamma(X, mark, r = 1:4 / 20, given = given, data = data)$est
  }
  other <- data.frame(x = X$y, height = X$y)
  expect_warning(by_x <- left(~x, other), "position, and not as the one in")
  expect_identical(by_x, left(~x))
  expect_warning(by_height <- left(~height, other), "not as the mark column")
  expect_identical(by_height, left(~y))
  expect_silent(left(~ x + height, as.data.frame(X)))
  expect_silent(left(~y, other))

  sites <- data.frame(x = 5 + X$x, y = 45 + X$y, a = X$marks$a)
  X <- suppressMessages(as_pattern(sites, crs = 4326))
  expect_silent(mark_gamma(X, given = ~ x + y, data = sites))
})

test_that("a dot in a formula leaves out no column in silence", {
  X <- field_pattern(100, c("a", "height"))
  data <- data.frame(level = X$x, both = I(cbind(X$x, X$y)))
  expect_refusal(trend_test(X, ~., data), '"both"')
})

test_that("a screen refuses strata from a table in another order", {
  X <- field_pattern(100, c("a", "height"))
  data <- data.frame(x = X$x, y = X$y, side = X$x < 0.5)
  run <- function(...) mark_screen(X, nsim = 19, seed = 1, ...)
  expect_identical(
    run(strata = ~side, data = data)$results, run(strata = data$side)$results
  )
  expect_refusal(run(strata = ~side, data = data[100:1, ]), "not in the order")
  expect_refusal(mark_screen(list(X, NULL)), "list of 2 samples")
})

test_that("a trend that cannot be used is refused", {
  X <- field_pattern(100, c("a", "height"))
  run <- function(...) trend_test(X, ...)
  expect_refusal(run(~heigth), '"heigth", which is not.*Did you mean "height"')
  expect_refusal(run(~a), "a mark that the curves use")
  expect_refusal(run(~v, data.frame(v = c(1, NA, 3:100))), '"v".*at row 2')
  expect_refusal(run(~v, data.frame(v = 1:9)), "9 rows.*100 points")
  expect_refusal(run(~ log(height^2 * (x > 0.1))), "missing or infinite")
  expect_refusal(run(~ factor(x)), "too many")
  expect_refusal(run(~ nothing(x)), "cannot be evaluated")
  expect_refusal(run(~ offset(x)), "cannot hold an `offset")
  expect_refusal(run(a ~ x), "one-sided formula")
  expect_refusal(run(~x, 1:3), "`data` must be")
  expect_refusal(run(data = data.frame(v = 1)), "without `trend`")
})
