test_that("corrected curves use spatstat's weights in every window", {
  withr::local_seed(1)
  r <- c(0, 0.15, 0.3, 0.6)
  for (window in window_shapes()) {
    X <- marked(scatter_in(30, window))
    for (correction in c("translate", "isotropic")) {
      formula <- function(local) {
        dense_curves(
          spatstat_distances(X), X$marks, r = r, bw = 0.05, local = local,
          edge = spatstat_edge(X, correction)
        )
      }
      ours <- function(f) f(X, r = r, bw = 0.05, correction = correction)
      info <- paste(window$type, correction)
      expect_curves(ours(mark_tau), formula(FALSE), info = info)
      expect_curves(ours(lima_tau), formula(TRUE), info = info)
    }
  }
})

test_that("weights stay with their pairs across blocks, types and points", {
  withr::local_seed(2)
  X <- marked(scatter_in(300, window_shapes()$holed))
  types <- sample(c("u", "v"), 300, replace = TRUE, prob = 2:1)
  curves <- lima(
    X, "schlather", r = 1:2 / 10, bw = 0.03, correction = "isotropic",
    types = types, from = "u", to = "v"
  )
  expect_curves(curves, dense_curves(
    spatstat_distances(X), X$marks, stat = "schlather", r = 1:2 / 10, bw = 0.03,
    local = TRUE, edge = spatstat_edge(X, "isotropic"),
    from = types == "u", to = types == "v"
  ))

  curves <- lima_gamma(X, r = 1:2 / 10, bw = 0.03, correction = "translate")
  some <- c(290, 3, 150)
  test <- envelope_test(curves, 19, points = some, seed = 1)
  expect_close(test$obs, as.array(curves)[, some, ])
})

test_that("weights are capped, and repeated locations have weight 1", {
  X <- spatstat.geom::ppp(
    c(0, 1, 0.5, 0.5), c(0, 1, 0.5, 0.5), marks = rep(1, 4), check = FALSE
  )
  for (correction in c("translate", "isotropic")) {
    k <- mark_K(X, r = c(0, 1, 2), correction = correction)$est
    expect_equal(k[1], 2 / 16)
    expect_equal(k[3] - k[2], 2 * 100 / 16)
  }
})

test_that("corrected curves agree with markcorr", {
  skip_if_not_installed("spatstat.data")
  withr::local_seed(3)
  patterns <- c(
    list(spatstat.data::longleaf),
    lapply(window_shapes()[2:3], function(w) marked(scatter_in(200, w)))
  )
  for (X in patterns) {
    rmax <- diff(X$window$xrange) / 4
    bw <- rmax / 12
    r <- seq(0, rmax, length.out = 513)
    # markcorr() bins the distances, and drops the pairs beyond rmax.
    fair <- r >= 2 * bw & r <= rmax - 4 * bw
    is_mask <- X$window$type == "mask"
    for (correction in c("translate", if (!is_mask) "isotropic")) {
      theirs <- spatstat.explore::markcorr(
        X, r = r, correction = correction, bw = bw
      )
      ours <- mark_kappa(X, r = r, bw = bw, correction = correction)
      expect_close(ours$est[fair], theirs[[3]][fair], tolerance = 1e-3)
    }
  }
})

test_that("spatstat's other names for the corrections are taken", {
  X <- random_pattern()
  used <- function(name) {
    summary(mark_tau(X, "clr", correction = name))$correction
  }
  expect_identical(used("best"), "isotropic")
  expect_identical(used("Ripley"), "isotropic")
  expect_identical(used("translation"), "translate")
  expect_says(used("isotrpic"), "limacomp_error", "Did you mean \"isotropic\"")
  expect_says(used("border"), "limacomp_error_correction", "nearest-neighbour")
})
