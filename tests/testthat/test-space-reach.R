transect <- function(x = seq(0, 990, 10)) {
  as_pattern(data.frame(x, y = sin(seq_along(x)), v = cos(x)))
}

test_that("a transect gets a quarter of its diagonal as rmax", {
  X <- transect()
  quarter <- spatstat.geom::diameter(spatstat.geom::Frame(X)) / 4
  for (verb in list(lima_gamma, mark_gamma)) {
    heard <- listen(verb(X))
    expect_match(heard$message, "quarter of the window's diagonal")
    expect_length(heard$warning, 0)
    expect_equal(as.array(heard$value), as.array(verb(X, rmax = quarter)))
  }
})

test_that("a default rmax that reaches few neighbours stays, and warns", {
  X <- transect(c(seq(0, 990, 10), 0.1, 10.2))
  X$y[101:102] <- X$y[1:2]
  expect_one_warning(
    curves <- lima_gamma(X), "limacomp_warning_reach", "98 of 102.*rmax = 2"
  )
  expect_equal(max(summary(curves)$r), diff(X$window$yrange) / 4)
  expect_warning(mark_K(X, "variogram"), class = "limacomp_warning_reach")
})

test_that("points are alone if none of `to` but themselves is in reach", {
  X <- random_pattern(40, 1)
  distances <- spatstat_distances(X) + diag(Inf, 40)
  for (to in list(1, 1:2, 1:10)) {
    alone <- apply(distances[, to, drop = FALSE], 1, min) > 0.1
    types <- factor(ifelse(1:40 %in% to, "b", "a"))
    heard <- listen(
      lima_gamma(X, types = types, to = "b", rmax = 0.1, bw = 0.05)
    )
    expect_match(heard$warning, paste(sum(alone), "of 40"), all = FALSE)
  }
})

test_that("a tight cluster's bandwidth warns, and names one that serves", {
  withr::local_seed(1)
  spot <- function() c(rnorm(400, 50, 0.05), runif(100, 0, 100))
  X <- as_pattern(data.frame(x = spot(), y = spot(), v = rnorm(500)))
  gaps <- function(curves) mean(is.na(as.array(curves)[, 401:500, ]))
  heard <- listen(lima_gamma(X))
  expect_match(heard$warning, "tight cluster")
  expect_gt(gaps(heard$value), 0.8)
  bw <- as.double(sub(".*`bw = ([0-9.]+)`.*", "\\1", heard$warning))
  expect_lt(gaps(expect_silent(lima_gamma(X, bw = bw))), 0.1)
  expect_silent(lima_gamma(X[401:500]))
})

test_that("distances beyond the window's diameter warn", {
  X <- random_pattern(30, 1)
  reach <- "limacomp_warning_reach"
  expect_one_warning(mark_tau(X, rmax = 39), reach, "`rmax`.*diameter of 1.414")
  expect_one_warning(lima_tau(X, r = 0:9), reach, "`r` reaches 9")
  expect_silent(mark_tau(X, rmax = 1.4))
})

test_that("classes beyond the window's diameter warn", {
  X <- random_pattern(30, 1)
  for (verb in list(mark_tau, lima_tau, mark_screen)) {
    for (breaks in list(c(0, 500), c(0, 500, 1000), c(0, 0.1, 0.2, 2))) {
      expect_one_warning(
        suppressMessages(verb(X, breaks = breaks)), "limacomp_warning_reach",
        "`breaks` reaches.*diameter of 1.414"
      )
    }
    expect_silent(verb(X, breaks = c(0, 0.5, 1.4)))
  }
  expect_one_warning(
    mark_tau(X, breaks = c(500, 1000)), "limacomp_warning_no_pairs",
    "`breaks`.*pattern's unit"
  )
})
