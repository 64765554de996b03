X <- random_pattern(15)
r <- c(0, 0.2, 0.4)

gamma <- function(X, ...) lima_gamma(X, "clr", r = r, bw = 0.1, ...)

test_that("missing marks are left out, and the rows keep their numbers", {
  holed <- X
  holed$marks$a[2] <- NA
  holed$marks$c[11] <- NaN
  holed$marks[5, ] <- 0
  kinds <- replace(rep("oak", 15), 8, NA)
  expect_one_warning(
    curves <- gamma(holed, types = kinds), "limacomp_warning_missing",
    "4 of 15.*type \\(row 8.*2 with a missing mark.*all parts zero \\(row 5"
  )
  rows <- setdiff(1:15, c(2, 5, 8, 11))
  expect_close(as.array(curves), as.array(gamma(X[rows])))
  expect_identical(dimnames(as.array(curves))$point, as.character(rows))
  expect_identical(unique(as.data.frame(curves)$point), rows)
  expect_identical(as_fv(curves, 6)$a$est, as.array(curves)[, "6", "a"])
  test <- envelope_test(curves, 19, points = c(6, 15), seed = 1)
  expect_identical(as.data.frame(test)$point, c(6L, 15L))
  expect_output(print(curves), "4 left out")
  expect_refusal(as_fv(curves, 5), "left out")
})

test_that("rows count from the user's table, past missing coordinates", {
  table <- data.frame(x = X$x, y = X$y, X$marks)
  table$x[3] <- table$b[9] <- NA
  made <- suppressWarnings(quiet_pattern(table, window = X$window))
  kinds <- rep(c("oak", "ash", "elm"), 5)
  curves <- suppressMessages(gamma(made, types = kinds, from = "elm"))
  expect_identical(dimnames(as.array(curves))$point, c("6", "12", "15"))
  made$marks$a[9] <- -1
  expect_refusal(gamma(made), "row 10")
})

test_that("sf points can be given directly", {
  skip_if_not_installed("sf")
  table <- data.frame(x = X$x, y = X$y, X$marks)
  points <- sf::st_as_sf(table, coords = c("x", "y"), crs = 25830)
  values <- function(f, X, ...) {
    as.array(suppressMessages(f(X, transform = "clr", ...)))
  }
  for (f in list(lima_gamma, mark_gamma)) {
    expect_close(
      values(f, points, r = r, bw = 0.1), values(f, X, r = r, bw = 0.1)
    )
  }
  for (f in list(mark_nn, mark_coordinates)) {
    expect_close(values(f, points), values(f, X))
  }

  sf::st_geometry(points)[[4]] <- sf::st_point()
  points$a[6] <- NA
  expect_one_warning(
    curves <- values(lima_gamma, points, r = r, bw = 0.1),
    "limacomp_warning_missing", "2 of 15.*coordinates \\(row 4.*mark \\(row 6"
  )
  expect_identical(dimnames(curves)$point, as.character(c(1:3, 5, 7:15)))
})

test_that("points at one location are neighbours at distance 0", {
  X$x[2:3] <- X$x[1]
  X$y[2:3] <- X$y[1]
  expect_close(as.array(gamma(X, whole = TRUE)), dense_curves(
    spatstat.geom::pairdist(X), clr_of(X$marks), stat = "variogram", r = r,
    bw = 0.1, local = TRUE
  ))
})

test_that("a point far from all others has p = NA, and is counted", {
  X$window <- spatstat.geom::square(10)
  X$x[4] <- 9
  curves <- gamma(X)
  test <- envelope_test(curves, 19, seed = 1)
  table <- as.data.frame(test)
  expect_identical(which(is.na(table$p)), 4L)
  expect_false(table$significant[4])
  expect_output(print(curves), "1 point has no curve")
  expect_output(print(test), "1 point")
})

test_that("curves that are NA throughout come with a warning", {
  for (estimator in list(lima_gamma, mark_gamma)) {
    expect_one_warning(
      estimator(X, "clr", r = 5, bw = 0.01), "limacomp_warning_no_pairs", "`bw`"
    )
  }
})

test_that("fewer than two points are refused, and two are enough", {
  for (estimator in list(lima, mark_cor, mark_K, mark_nn)) {
    for (n in 0:1) {
      expect_refusal(
        estimator(X[seq_len(n)], transform = "clr"), "at least 2 points"
      )
    }
  }
  two <- spatstat.geom::ppp(c(0.4, 0.6), c(0.5, 0.5), marks = c(2, 5))
  expect_close(mark_gamma(two, r = 0.2)$est, 4.5)
  expect_close(as.array(lima_kappa(two, r = 0.2)), c(1, 1))
  test <- envelope_test(lima_gamma(two), 19, seed = 1)
  expect_identical(as.data.frame(test)$p, c(1, 1))
})

test_that("points on a line are like any others", {
  X$y[] <- 0.5
  expect_close(as.array(gamma(X, whole = TRUE)), dense_curves(
    as.matrix(dist(X$x)), clr_of(X$marks), stat = "variogram", r = r,
    bw = 0.1, local = TRUE
  ))
  flat <- spatstat.geom::ppp(X$x, X$y, c(0, 1), c(0.5, 0.5), marks = X$marks)
  expect_refusal(lima_gamma(flat, "clr"), "no area.*Give `rmax`")
  expect_identical(as.array(gamma(flat)), as.array(gamma(X)))
  expect_refusal(mark_K(flat, "variogram", "clr", r = r), "no area")
})

test_that("what is no pattern is refused, in the user's own call", {
  expect_refusal(lima_tau(X$marks), "`X` must be a ppp.*as_pattern")
  error <- expect_error(mark_kappa(), "`X` is missing")
  expect_identical(conditionCall(error), quote(mark_kappa()))
})

test_that("missing positions and missing marks share one warning", {
  table <- data.frame(x = X$x, y = X$y, X$marks)
  table$x[3] <- table$b[c(3, 9)] <- NA
  heard <- listen(gamma(as_pattern(table, window = X$window)))
  expect_length(heard$warning, 1)
  expect_match(heard$warning, "coordinates: row 3.*missing mark.*row 9")
  expect_match(heard$message, "missing mark \\(row 9")
  expect_close(as.array(heard$value), as.array(gamma(X[-c(3, 9)])))
})
