field_pattern <- function(range, n = 500, stretch = 1) {
  withr::local_seed(3)
  x <- runif(n)
  y <- runif(n)
  d <- as.matrix(dist(cbind(x / stretch, y)))
  z <- drop(rnorm(n) %*% chol(20^(-d / range) + diag(0.1, n)))
  spatstat.geom::ppp(x, y, marks = z)
}

test_that("the fit is the weighted least squares of the classes", {
  X <- field_pattern(0.12)
  found <- mark_range(mark_gamma(X))
  breaks <- 0:25 / 100
  class <- cut(dist(cbind(X$x, X$y)), breaks)
  classes <- data.frame(
    gamma = tapply(dist(X$marks)^2 / 2, class, mean), r = breaks[-1] - 0.005
  )
  weights <- tabulate(class) / classes$r^2
  fits <- lapply(c(0, 4.744), function(k) {
    m <- function(x) if (k == 0) 20^-x else (1 + k * x) * exp(-k * x)
    nls(gamma ~ sill + (nugget - sill) * m(r / range), classes,
        list(range = 0.1, nugget = 0.1, sill = 1), weights = weights)
  })
  best <- coef(fits[[which.min(sapply(fits, deviance))]])
  expect_equal(unlist(found[names(best)]), best, tolerance = 1e-3)
  expect_named(
    found, c("component", "range", "lower", "upper", "nugget", "sill")
  )
  expect_identical(class(as.data.frame(found)), "data.frame")
  expect_output(print(found), "95% intervals")
})

test_that("the interval is the jackknife's, on the log of the range", {
  X <- field_pattern(0.12)
  curves <- mark_gamma(X, rmax = 0.25)
  found <- mark_range(curves, level = 0.9)
  blocks <- study_blocks(setup_of(curves))[[1]]
  logs <- sapply(1:25, function(j) {
    log(mark_range(mark_gamma(X[blocks != j], rmax = 0.25))$range)
  })
  expect_equal(found$lower * found$upper, found$range^2)
  # Those fits weigh the classes by their own pairs.
  expect_equal(log(found$upper / found$range),
               qt(0.95, 24) * sqrt(24^2 / 25 * var(logs)), tolerance = 0.1)
})

test_that("a range follows the unit, and not the smoothing or the scale", {
  X <- field_pattern(0.12)
  ends <- function(...) unlist(mark_range(mark_gamma(...))[2:4])
  expect_equal(ends(X, bw = 0.1, normalise = FALSE), ends(X))
  wide <- spatstat.geom::rescale(X, 1 / 1000)
  expect_equal(ends(spatstat.geom::setmarks(wide, 7 * X$marks)), 1000 * ends(X))
})

test_that("curves with no plain range say what to do", {
  X <- field_pattern(0.12)
  range_of <- function(marks, ...) {
    mark_range(mark_gamma(spatstat.geom::setmarks(X, marks), ...))
  }
  noise <- withr::with_seed(1, rnorm(500))
  expect_message(flat <- range_of(noise), "cannot be told from flat")
  expect_true(is.na(flat$range))
  expect_message(long <- range_of(X$x), "still moving at `rmax`")
  expect_equal(c(long$lower, long$upper), c(0.25, Inf))
  expect_message(range_of(X$marks, breaks = 0:6 / 2.5 + 0.7), "fewer than 4") |>
    suppressWarnings()
  expect_error(mark_range(mark_K(X, "variogram")), "no range")
  expect_error(mark_range(mark_nn(X)), "no range")
  expect_error(mark_range(lima_gamma(X)), "is local")
  for (result in list(flat, long)) {
    expect_no_error(ggplot2::ggplotGrob(plot(result)))
  }
})

test_that("directions have their own ranges, in one panel and in a rose", {
  X <- field_pattern(0.07, 900, stretch = 4)
  curves <- mark_gamma(X, direction = c(0, 90), tolerance = 20, rmax = 0.4)
  found <- mark_range(curves)
  expect_equal(found$direction, c(0, 90))
  expect_gt(found$range[2], found$upper[1])
  for (plot in list(plot(curves), plot(curves, band = TRUE), plot(found))) {
    expect_equal(nrow(ggplot2::ggplot_build(plot)$layout$layout), 1)
  }
  layers <- ggplot2::ggplot_build(plot(found, "rose"))$data
  dots <- layers[[length(layers)]]
  expect_equal(dots$x, c(0, 1, 0, -1) * found$range)
  expect_equal(dots$y, c(1, 0, -1, 0) * found$range)
  expect_error(plot(mark_range(mark_gamma(X)), "rose"), "direction = ")
})

test_that("plot() shades the band, and is spatstat's without one", {
  curves <- mark_gamma(jura_soil, "clr", parts = c("Cd", "Ni"))
  layers <- ggplot2::ggplot_build(plot(curves, band = TRUE, level = 0.8))$data
  ribbon <- Find(function(layer) length(layer$ymax) > 0, layers)
  expect_equal(ribbon$ymax, confint(curves, level = 0.8)$hi)
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  drawn <- function(one) {
    plot(one, est / theo ~ r, lwd = 2)
    grDevices::recordPlot()[[1]]
  }
  plain <- structure(curves$Cd, class = c("fv", "data.frame"))
  expect_equal(drawn(curves$Cd), drawn(plain))
  expect_no_warning(plot(curves$Cd, band = FALSE))
  expect_no_error(plot(curves))
})
