scattered <- function(n = 90) {
  withr::local_seed(4)
  marks <- data.frame(u = rexp(n), v = rexp(n), w = rexp(n))
  spatstat.geom::ppp(runif(n), runif(n), marks = marks)
}

# Focal point by neighbour: is the pair in the class and in the sector?
in_sector <- function(X, ends, direction, tolerance, one_way = TRUE) {
  dx <- -outer(X$x, X$x, "-")
  dy <- -outer(X$y, X$y, "-")
  off <- abs((atan2(dx, dy) * 180 / pi - direction + 180) %% 360 - 180)
  if (!one_way) off <- pmin(off, 180 - off)
  d <- sqrt(dx^2 + dy^2)
  off <= tolerance & d > ends[1] & d <= ends[2]
}

test_that("directional variograms are gstat's", {
  skip_if_not_installed("gstat")
  X <- scattered()
  breaks <- 0:4 / 10
  angles <- c(0, 45, 90, 135)
  for (tolerance in list(NULL, 10, 60)) {
    ours <- as.data.frame(mark_gamma(
      X, "identity", breaks = breaks, direction = angles, tolerance = tolerance
    ))
    theirs <- gstat::variogram(
      v ~ 1, ~ x + y, as.data.frame(X), boundaries = breaks, alpha = angles,
      tol.hor = tolerance %||% 22.5
    )
    ours <- ours[startsWith(ours$component, "v"), ]
    expect_equal(ours$est, theirs$gamma)
    expect_equal(ours$direction, theirs$dir.hor)
  }
  expect_equal(unique(ours$component), paste0("v ", angles, "\u00b0"))
})

test_that("local curves look one way, and Schlather's means follow", {
  X <- scattered()
  u <- X$marks$u
  local <- function(stat) {
    as.array(lima(
      X, stat, "identity", parts = "u", breaks = c(0, 0.3),
      direction = c(30, 210), tolerance = 40
    ))[1, , 2]
  }
  w <- in_sector(X, c(0, 0.3), 210, 40)
  means <- drop(w %*% u) / rowSums(w)
  means[is.nan(means)] <- NA
  expect_equal(unname(local("neighbour")), means)
  expect_equal(unname(local("schlather")), u * (means - sum(w %*% u) / sum(w)))
  w <- in_sector(X, c(0, 0.3), 90, 45, one_way = FALSE)
  global <- mark_cor(
    X, "schlather", "identity", parts = "u", breaks = c(0, 0.3),
    direction = c(0, 90)
  )
  expect_equal(
    global[[2]]$est, sum(w * outer(u, u)) / sum(w) - (sum(w %*% u) / sum(w))^2
  )
})

test_that("samples are pooled by their pairs in each direction", {
  X <- scattered()
  samples <- list(a = X[1:30], b = X[31:90])
  curves <- mark_gamma(
    samples, "identity", parts = "u", breaks = c(0, 0.3), direction = c(0, 90)
  )
  sums <- rowSums(sapply(samples, function(X) {
    w <- in_sector(X, c(0, 0.3), 90, 45, one_way = FALSE)
    c(sum(w * outer(X$marks$u, X$marks$u, "-")^2 / 2), sum(w))
  }))
  expect_equal(curves[[2]]$est, sums[1] / sums[2])
  test <- envelope_test(curves, nsim = 19, seed = 1, combine = FALSE)
  expect_equal(as.vector(test$obs), as.vector(as.array(curves)))
  expect_equal(test$results$direction, c(0, 90))
  alone <- envelope_test(curves[[2]], nsim = 19, seed = 1)
  expect_equal(alone$hi[, 1, 1], test$hi[, 2, 1])
})

test_that("every null simulates a direction as it would alone", {
  X <- scattered(50)
  shuffle <- function(X) spatstat.random::rlabel(X)
  for (verb in list(lima, mark_cor)) {
    local <- identical(verb, lima)
    point <- if (local) which.min((X$x - 0.5)^2 + (X$y - 0.5)^2)
    curves <- function(direction, tolerance = 45) {
      verb(
        X, "variogram", "clr", whole = TRUE, normalise = TRUE, r = 1:3 / 10,
        bw = 0.1, correction = "isotropic", direction = direction,
        tolerance = tolerance
      )
    }
    upper <- function(curves, null) {
      suppressMessages(envelope_test(
        curves, nsim = 19, null = null, seed = 1, points = point,
        combine = FALSE
      ))$hi
    }
    for (null in list("total", "stationary", shuffle)) {
      expect_equal(upper(curves(c(0, 90)), null)[, 2, 1],
                   upper(curves(90), null)[, 1, 1])
      expect_equal(upper(curves(10, if (local) 180 else 90), null),
                   upper(curves(NULL, NULL), null))
    }
    both <- curves(c(0, 90))
    test <- envelope_test(
      both, nsim = 19, seed = 1, points = point, combine = TRUE
    )
    observed <- if (local) as.array(both)[, point, ] else as.array(both)
    expect_equal(as.vector(test$obs), as.vector(observed))
    skip_if_not_installed("GET")
    expect_equal(as_curve_set(test, point)[[2]]$funcs[, 1], observed[, 2],
                 ignore_attr = TRUE)
  }
})

test_that("pairs on a sector's edge, and at one position, count for both", {
  X <- spatstat.geom::ppp(
    c(0, 0, 1) / 10, c(0, 0, 1) / 10, marks = c(1, 3, 7), check = FALSE
  )
  curves <- mark_gamma(X, breaks = c(0, 0.1, 0.2), direction = c(0, 90))
  expect_equal(unname(as.array(curves)), cbind(c(2, 13), c(2, 13)))
})

test_that("directions that cannot be are refused", {
  X <- scattered()
  gamma <- function(...) mark_gamma(X, "clr", ...)
  expect_error(gamma(direction = c(0, 180)), "one direction")
  expect_error(gamma(direction = "north"), "clockwise")
  expect_error(gamma(tolerance = 10), "none is")
  expect_error(gamma(direction = 0, tolerance = 91), "at most 90")
  expect_warning(gamma(direction = 0), "every pair")
  expect_error(mark_gamma(spatstat.data::chicago, direction = 0), "as.ppp")
})
