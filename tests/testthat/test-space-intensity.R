lambda_at <- function(X, lambda) {
  summary(mark_tau(X, r = 0.2, bw = 0.1, lambda = lambda))$lambda
}

slope <- function(x, y, ...) 10 + 5 * x + y

slope_at <- function(X) do.call(slope, spatstat.geom::coords(X))

test_that("pairs are weighted by one over both intensities", {
  withr::local_seed(1)
  for (X in list(marked(scatter_in(25)), marked(scatter_on(25)))) {
    lambda <- runif(25, 1, 9)
    formula <- function(local) {
      dense_curves(
        spatstat_distances(X), marks_of(X), stat = "variogram", r = 0:3 / 8,
        bw = 0.1, local = local, lambda = lambda
      )
    }
    ours <- function(f) f(X, r = 0:3 / 8, bw = 0.1, lambda = lambda)
    expect_curves(ours(mark_gamma), formula(FALSE))
    expect_curves(ours(lima_gamma), formula(TRUE))
  }
})

test_that("a constant intensity changes nothing but K and L", {
  withr::local_seed(2)
  for (X in list(marked(scatter_in(25)), marked(scatter_on(25)))) {
    for (f in list(mark_kappa, lima_gamma, mark_nn)) {
      expect_curves(f(X, lambda = 7), as.array(f(X)))
      expect_curves(f(X, lambda = rep(1e-200, 25)), as.array(f(X)))
    }
    usual <- spatstat.geom::intensity(spatstat.geom::unmark(X))
    expect_curves(mark_K(X, lambda = 2 * usual), as.array(mark_K(X)) / 4)
    expect_curves(mark_L(X, lambda = 2 * usual), as.array(mark_L(X)) / 2)
  }
})

test_that("functions and images are read at the points", {
  withr::local_seed(3)
  for (X in list(marked(scatter_in(20)), marked(scatter_on(20)))) {
    frame <- spatstat.geom::Frame(X)
    expect_equal(lambda_at(X, slope), slope_at(X))
    expect_equal(lambda_at(X, spatstat.geom::funxy(slope, frame)), slope_at(X))
    # To half a pixel, times the gradient.
    image <- spatstat.geom::as.im(slope, frame, eps = 0.01)
    expect_lt(max(abs(lambda_at(X, image) - slope_at(X))), 0.005 * 6)
  }
})

test_that("a linfun and a linim are read on the network", {
  withr::local_seed(4)
  network <- street_grid()
  X <- marked(scatter_on(20, network))
  at <- spatstat.geom::coords(X)
  f <- spatstat.linnet::linfun(function(x, y, seg, tp) seg + tp, network)
  expect_equal(lambda_at(X, f), at$seg + at$tp)
  image <- spatstat.linnet::as.linim(f)
  expect_equal(lambda_at(X, image), image[X])
})

test_that("an intensity of the whole network serves a part of it", {
  withr::local_seed(5)
  whole <- street_grid()
  part <- spatstat.linnet::thinNetwork(whole, retainedges = 11:40)
  X <- marked(scatter_on(20, part))
  f <- spatstat.linnet::linfun(function(x, y, seg, tp) slope(x, y), whole)
  expect_equal(lambda_at(X, f), slope_at(X))
  image <- spatstat.linnet::as.linim(f, eps = 0.01)
  expect_lt(max(abs(lambda_at(X, image) - slope_at(X))), 0.01 * 6)
  expect_says(
    lambda_at(marked(scatter_on(20)), image), "limacomp_error_intensity",
    "another network"
  )
})

test_that("a segment too short for a linim's samples takes its pixel's value", {
  network <- network_of(c(0, 0.5, 0.501, 1), c(0, 1, 1, 0), cbind(1:3, 2:4))
  X <- marked(points_on(network, 1:3, 0.5), 1:3)
  image <- spatstat.linnet::linim(
    network, spatstat.geom::as.im(4, spatstat.geom::Frame(network), dimyx = 8)
  )
  expect_false(2 %in% attr(image, "df")$mapXY)
  expect_equal(lambda_at(X, image), rep(4, 3))
})

test_that("an image covers its window's rim, but not its own gaps", {
  withr::local_seed(6)
  window <- window_shapes()$holed
  X <- marked(scatter_in(200, window))
  image <- spatstat.geom::as.im(3, window, dimyx = 12)
  expect_true(anyNA(image[X, drop = FALSE]))
  expect_equal(lambda_at(X, image), rep(3, 200))
  image$v[2, 2:10] <- NA
  expect_error(lambda_at(X, image), class = "limacomp_error_intensity")
  half <- spatstat.geom::as.im(3, spatstat.geom::owin(c(0, 0.5), c(0, 1)))
  expect_error(lambda_at(X, half), class = "limacomp_error_intensity")
})

test_that("a fitted model gives its intensity", {
  skip_if_not_installed("spatstat.model")
  withr::local_seed(7)
  log_linear <- function(model, X) {
    exp(coef(model)[[1]] + coef(model)[[2]] * spatstat.geom::coords(X)$x)
  }
  plane <- scatter_in(60)
  streets <- scatter_on(40)
  poisson <- spatstat.model::ppm(plane, ~x)
  cluster <- spatstat.model::kppm(plane, ~x, "Thomas")
  # lppm() looks for its own helpers from where it is called.
  linear <- evalq(
    lppm(streets, ~x), list(streets = streets), asNamespace("spatstat.linnet")
  )
  expect_equal(lambda_at(marked(plane), poisson), log_linear(poisson, plane))
  expect_equal(lambda_at(marked(plane), cluster), log_linear(cluster, plane))
  expect_equal(lambda_at(marked(streets), linear), log_linear(linear, streets))
})

test_that("the kernel estimates follow their formulas in the plane", {
  withr::local_seed(8)
  X <- scatter_in(80)
  sigma <- as.numeric(spatstat.explore::bw.CvL(X))
  kernel <- dnorm(spatstat_distances(X), sd = sigma) * dnorm(0, sd = sigma)
  within <- function(x) pnorm(1, x, sigma) - pnorm(0, x, sigma)
  inside <- within(X$x) * within(X$y)
  expect_close(lambda_at(marked(X), "kernel"), kernel %*% (1 / inside), 1e-6)
  expect_close(lambda_at(marked(X), "uniform"), rowSums(kernel) / inside, 1e-6)
})

test_that("the kernel estimates on a network are spatstat's quick ones", {
  withr::local_seed(9)
  X <- scatter_on(30)
  quick <- function(diggle) {
    spatstat.linnet::densityQuick.lpp(
      X, spatstat.explore::bw.scott.iso(X), at = "points", leaveoneout = FALSE,
      diggle = diggle
    )
  }
  expect_close(lambda_at(marked(X), "kernel"), quick(TRUE))
  expect_close(lambda_at(marked(X), "uniform"), quick(FALSE))
})

test_that("the Voronoi estimate is spatstat's, drawn from R's generator", {
  skip_on_cran()
  withr::local_seed(10)
  # Coarse pixels, since each estimate makes 200 images.
  old <- spatstat.geom::spatstat.options(npixel = 16)
  withr::defer(spatstat.geom::spatstat.options(old))
  for (X in list(scatter_in(12), scatter_on(6, street_grid(2)))) {
    image <- withr::with_seed(1, spatstat.explore::densityVoronoi(
      X, f = 0.2, nrep = 200, verbose = FALSE
    ))
    Y <- marked(X)
    expect_close(withr::with_seed(1, lambda_at(Y, "voronoi")), image[X])
  }
})

test_that("a bad intensity is refused, with the user's rows", {
  X <- random_pattern(10, 1)
  X$marks[2] <- NA
  refused <- function(lambda, pattern, class = "limacomp_error_intensity") {
    expect_says(
      suppressWarnings(lambda_at(X, lambda), "limacomp_warning_missing"),
      class, pattern
    )
  }
  for (bad in c(0, -1, NA, Inf)) {
    refused(replace(rep(1, 10), c(2, 4, 9), bad), "at 2 points: rows 4.* 9")
  }
  refused(c(1e-90, rep(1e90, 9)), "varies by a factor")
  refused(1:4, "has 4 values", "limacomp_error")
  refused(function(x, y) 1:2, "a number for each")
  refused(function(x, y) stop("no {data} 100%"), "no \\{data\\} 100%")
  refused(list(1), "cannot be")
  refused("kernal", "Did you mean \"kernel\"", "limacomp_error")
})

test_that("a warning about the intensity is passed on as ours", {
  noisy <- function(x, y) {
    warning("out of {range}")
    1
  }
  expect_says(
    lambda_at(random_pattern(10, 1), noisy), "limacomp_warning_intensity",
    "out of \\{range\\}"
  )
})

test_that("longleaf gives the findings of Moradi and Eckardt (2025)", {
  skip_if_not_installed("spatstat.data")
  X <- spatstat.data::longleaf
  ranges <- function(f, lambda = NULL) {
    curves <- f(X, correction = "translate", lambda = lambda)
    significant_ranges(envelope_test(curves, seed = 1))
  }
  # Kappa is below up to about 15 m. From 23 m it is just below again, where the
  # paper has it "almost" within the envelope.
  kappa <- ranges(mark_kappa)
  expect_setequal(kappa$direction, "below")
  expect_identical(kappa$from[1], 0)
  expect_gt(kappa$to[1], 10)
  expect_lt(abs(max(kappa$to[kappa$from < 20]) - 15), 2.5)

  gamma <- ranges(mark_gamma)
  expect_setequal(gamma$direction, "below")
  expect_gt(sum(gamma$to - gamma$from), 0.9 * 50)

  lambda <- lambda_at(X, "kernel")
  kappa <- ranges(mark_kappa, lambda)
  expect_identical(kappa$direction, "above")
  expect_lt(abs(kappa$from - 2.5), 1)
  expect_equal(kappa$to, 50)

  # Gamma is below up to about 25 m, and for a short stretch near 31 m.
  gamma <- ranges(mark_gamma, lambda)
  expect_setequal(gamma$direction, "below")
  expect_identical(gamma$from[1], 0)
  expect_lt(abs(gamma$to[1] - 25), 2.5)
  expect_lt(sum((gamma$to - gamma$from)[-1]), 5)
})

test_that("an empty pixel takes the value of the nearest one next to it", {
  values <- rbind(c(1, NA, 3, NA, NA), c(NA, 5, NA, NA, NA))
  image <- spatstat.geom::im(values, xrange = c(0, 5), yrange = c(0, 2))
  at <- data.frame(
    x = c(0.9, 1.1, 1.9, 1.5, 4.5, -1), y = c(0.9, 0.4, 0.4, 0.9, 1, 0.5)
  )
  expect_identical(nearest_pixels(image, at), c(1, 1, 3, 5, NA, NA))
})
