median_distance <- function(distances, m) {
  stats::median(apply(distances, 1, function(d) sort(d)[m]))
}

apart <- function(X) {
  distances <- spatstat.geom::pairdist(X)
  diag(distances) <- Inf
  distances
}

test_that("neighbours makes five classes up to the median distance", {
  withr::local_seed(1)
  for (X in list(scatter_in(80), scatter_on(80, street_grid(3)))) {
    X <- marked(X, runif(80))
    breaks <- seq(0, median_distance(apart(X), 12), length.out = 6)
    near <- lima_gamma(X, neighbours = 12)
    expect_equal(near$setup$breaks, breaks)
    expect_equal(near$values, lima_gamma(X, breaks = breaks)$values)
    expect_equal(
      mark_gamma(X, neighbours = 12)$est, mark_gamma(X, breaks = breaks)$est
    )
    screen <- mark_screen(X, neighbours = 12, nsim = 19)
    expect_equal(summary(screen)$breaks, breaks)
    expect_output(print(near), "(neighbours = 12)", fixed = TRUE)
  }
})

test_that("the median is over the focal points of all samples", {
  withr::local_seed(2)
  samples <- lapply(c(a = 40, b = 90), \(n) marked(scatter_in(n), runif(n)))
  fifth <- lapply(samples, spatstat.geom::nndist, k = 5)
  expect_equal(
    max(lima(samples, neighbours = 5)$setup$breaks), median(unlist(fifth))
  )
  kind <- factor(rep(c("u", "v"), 45))
  typed <- lima(samples$b, types = kind, from = "u", to = "v", neighbours = 5)
  expect_equal(
    max(typed$setup$breaks),
    median_distance(apart(samples$b)[kind == "u", kind == "v"], 5)
  )
})

test_that("classes without a pair are dropped", {
  grid <- as_pattern(cbind(expand.grid(x = 1:9, y = 1:9), m = sin(1:81)))
  curves <- lima_gamma(grid, neighbours = 12)
  end <- median_distance(apart(grid), 12)
  held <- table(cut(apart(grid), seq(0, end, length.out = 6))) > 0
  expect_false(all(held))
  expect_equal(curves$setup$r, (end * c(1, 3, 5, 7, 9) / 10)[held])
})

test_that("neighbours refuses what it cannot do", {
  X <- marked(scatter_in(20), 1:20)
  expect_error(lima(X, neighbours = 20), "have\\s+fewer others")
  expect_error(lima(X, neighbours = 2.5), "one whole number")
  expect_error(lima(X, neighbours = 1e10), "from 1 to 2,147,483,647")
  expect_error(lima(X, k = 10), 'Did you mean "neighbours"')
  expect_error(lima(X, neighbours = 3, breaks = 0:1), "`breaks` cannot apply")
  expect_error(mark_cor(X, neighbours = 3, r = 0:1), "`r` cannot apply")
  expect_error(mark_screen(X, neighbours = 3, breaks = 0:1), "cannot apply")
})
