# The variograms that the stationary null is fitted with: the observed one, and
# that of a transformed Gaussian field.

# Each class's mean `distance` and `pairs`, and `values` by class and column.
empirical_variograms <- function(residuals, setup, threads) {
  space <- setup_space(setup)
  is_nn <- setup$family == "nn"
  rmax <- if (is_nn) default_rmax(list(space)) else largest_distance(setup)
  found <- run_task("variograms", list(
    positions = space[c("x", "y")], residuals = residuals, rmax = rmax,
    slack = distance_slack(space), classes = 12L
  ), threads, "Variograms")
  kept <- found$pairs >= 10
  if (sum(kept) < 3) {
    stop_input(c(
      "There are too few pairs to fit the stationary {.arg null}: {sum(kept)} of
       12 distance classes up to {signif(rmax, 4)} hold 10 pairs, and it needs
       3.",
      i = "Compute the curves with a larger {.arg rmax}, or use
           {.code stationary(dependence = FALSE)}."
    ), class = "too_few")
  }
  list(
    distance = found$distance[kept], pairs = found$pairs[kept],
    values = t(matrix(found$values, ncol = 12))[kept, , drop = FALSE]
  )
}

# The distances `h` between all pairs, in classes with each one's `share`. Of a
# large pattern it takes 500 points, by steps that fit no lattice.
pair_distances <- function(space) {
  n <- length(space$x)
  some <- seq_len(n)
  if (n > 500) some <- ceiling(n * ((1:500 * (sqrt(5) - 1) / 2) %% 1))
  h <- as.vector(stats::dist(cbind(space$x[some], space$y[some])))
  sums <- rowsum(cbind(h, 1), as.integer(32 * sqrt(h / max(h, 1e-300))))
  list(h = sums[, 1] / sums[, 2], share = sums[, 2] / length(h))
}

# Half the mean squared difference of two marks with the distribution of `u`, as
# a function of the correlation of their normal scores. By Mehler's formula
# their covariance is a power series in it, with the squared Hermite
# coefficients of the step function from scores to marks.
variogram_of_marks <- function(u, terms = 128) {
  n <- length(u)
  at <- stats::qnorm(seq_len(n - 1) / n)
  jumps <- diff(sort(u)) / sqrt(mean((u - mean(u))^2))
  # Jumps this close together act as one.
  sums <- rowsum(cbind(jumps, jumps * at), as.integer(floor(64 * at)))
  sums <- sums[sums[, 1] > 0, , drop = FALSE]
  at <- sums[, 2] / sums[, 1]
  before <- 0
  hermite <- sums[, 1] * stats::dnorm(at)
  squares <- numeric(terms)
  for (k in seq_len(terms)) {
    squares[k] <- sum(hermite)^2 / k
    after <- (at * hermite - sqrt(k - 1) * before) / sqrt(k)
    before <- hermite
    hermite <- after
  }
  # Near 1 the variogram of a step function goes with the root of 1 - rho.
  roots <- seq(0, sqrt(2), length.out = 257)
  rho <- 1 - roots^2
  covariance <- 0
  for (square in rev(squares)) covariance <- (covariance + square) * rho
  # One high power stands for the rest of the series.
  rest <- max(1 - sum(squares), 0)
  covariance <- covariance + rest * pmax(rho, 0)^(4 * terms)
  values <- stats::var(u) * (1 - covariance / covariance[1])
  function(rho) stats::approx(roots, values, sqrt(1 - rho), rule = 2)$y
}
