# The pooled curve is the mean of the samples' curves, weighted by their sums of
# weights, over those that have a value.

# The weight of a value that no pair stands behind, as where K is 0. It counts
# only if no sample has a pair there.
least_weight <- 1e-200

# Distance by component, over the samples numbered `among`.
pool_curves <- function(values, weights, among = seq_len(ncol(weights))) {
  sum <- total <- matrix(0, nrow(values), ncol(values))
  for (sample in among) {
    value <- values[, , sample]
    weight <- pmax(weights[, sample], least_weight) * !is.na(value)
    sum <- sum + weight * replace(value, is.na(value), 0)
    total <- total + weight
  }
  replace(sum / total, total == 0, NA)
}

# The pooled `est` and `theo`. Where no sample has a value, all give `theo`.
pooled_estimates <- function(setup, curves) {
  weights <- curves$weights
  # A pattern on its own has nothing to be weighed against: 1 keeps each digit.
  if (!has_samples(setup$study)) weights[] <- 1
  est <- pool_curves(curves$est, weights)
  theo <- pool_curves(replace(curves$theo, is.na(curves$est), NA), weights)
  if (anyNA(est)) {
    theo[is.na(est)] <- pool_curves(curves$theo, weights)[is.na(est)]
  }
  list(theo = theo, est = est)
}
