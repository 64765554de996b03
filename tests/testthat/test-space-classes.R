test_that("classes give gstat's variogram, on a grid too", {
  skip_if_not_installed("gstat")
  grid <- spatstat.geom::ppp(rep(1:8, 8), rep(1:8, each = 8), c(0, 9), c(0, 9))
  cases <- list(
    list(X = random_pattern(80, 1), breaks = c(0, 0.05, 0.12, 0.3)),
    list(X = with_marks(grid, sin(1:64)), breaks = 0:4)
  )
  for (case in cases) {
    theirs <- gstat::variogram(
      marks ~ 1, ~ x + y, as.data.frame(case$X), boundaries = case$breaks
    )
    expect_curves(mark_gamma(case$X, breaks = case$breaks), theirs$gamma)
  }
})

test_that("a class holds its upper end, and the first its lower end too", {
  withr::local_seed(1)
  steps <- c(0, 0:9)
  X <- marked(spatstat.geom::ppp(steps / 10, rep(0.5, 11), check = FALSE))
  products <- outer(X$marks, X$marks)
  for (ends in list(c(0, 1, 3, 7), c(2, 3, 6))) {
    class <- cut(as.matrix(dist(steps)), ends, include.lowest = TRUE)
    class[row(products) == col(products)] <- NA
    global <- mark_tau(X, breaks = ends / 10)
    expect_curves(global, tapply(products, class, mean))
    expect_equal(global$r, (ends[-1] - diff(ends) / 2) / 10)
    expect_curves(
      lima_tau(X, breaks = ends / 10),
      tapply(products, list(class, row(products)), mean)
    )
  }
})

test_that("classes are tested like any curve, and exclude a kernel", {
  X <- random_pattern(40, 1)
  curves <- lima_gamma(X, breaks = 0:3 / 8)
  expect_match(printed(curves), "3 distance classes from 0 to 0.375")
  test <- envelope_test(curves, 39, seed = 1)
  expect_equal(dense_erl(as_curve_set(test, 4)$funcs)$p, test$results$p[4])
  others <- list(list(bw = 1), list(r = 1:3), list(kernel = "cumulative"))
  for (other in others) {
    expect_refusal(
      do.call(mark_gamma, c(list(X, breaks = 0:3), other)), names(other)
    )
  }
  for (breaks in list(5, c(1, 1), c(-1, 1), 3:1, "a")) {
    expect_refusal(mark_gamma(X, breaks = breaks), "`breaks`")
  }
})
