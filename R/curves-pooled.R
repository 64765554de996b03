# Global curves of several samples. The pooled curve is the mean of the samples'
# curves, weighted by their sums of weights, over those that have a value.

# `est` and `theo` are distance by component by sample, and `weights` is
# distance by sample. `normalisers` has what `warn_normaliser()` needs of each.
sample_curves <- function(setup, threads) {
  typical <- typical_intensity(setup)
  found <- over_samples(setup, function(own) {
    values <- pair_values(own)
    curves <- observed_curves(own, values, threads)
    curves$totals <- curves$totals * weight_scale(own, typical)
    c(curves, values[c("weight", "shaky")])
  }, label = "Samples")
  size <- c(length(setup$r), length(setup$components$names), length(found))
  joined <- function(name) unlist(lapply(found, `[[`, name), use.names = FALSE)
  list(
    est = array(joined("est"), size), theo = array(joined("theo"), size),
    weights = matrix(joined("totals"), size[1]),
    normalisers = lapply(found, `[`, c("weight", "shaky"))
  )
}

# The engine's weights are relative to a sample's own typical intensity.
weight_scale <- function(setup, typical) (typical / typical_intensity(setup))^2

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
pooled_estimates <- function(curves) {
  est <- pool_curves(curves$est, curves$weights)
  theo <- pool_curves(
    replace(curves$theo, is.na(curves$est), NA), curves$weights
  )
  if (anyNA(est)) {
    theo[is.na(est)] <- pool_curves(curves$theo, curves$weights)[is.na(est)]
  }
  list(est = est, theo = theo, totals = rowSums(curves$weights))
}

as_pooled_curves <- function(setup, curves) {
  pooled <- pooled_estimates(curves)
  as_global_curves(setup, pooled$est, pooled$theo, function(component) {
    own <- function(x) matrix(x[, component, ], nrow(x))
    list(
      est = own(curves$est), theo = own(curves$theo), weights = curves$weights
    )
  })
}

# What `sample_curves()` gave, from the result `x`.
held_sample_curves <- function(x) {
  if (!has_samples(unchanged_setup(x))) {
    stop_input(c(
      "{.arg x} holds the curves of one pattern, and so has no samples.",
      i = "Compute them from a list of patterns, or from
           {.code as_pattern(data, sample = )}."
    ), class = "samples")
  }
  held <- lapply(unname(global_list(x)), attr, "samples")
  weights <- held[[1]]$weights
  joined <- function(name) {
    values <- unlist(lapply(held, `[[`, name))
    aperm(array(values, c(dim(weights), length(held))), c(1, 3, 2))
  }
  list(est = joined("est"), theo = joined("theo"), weights = weights)
}

# One warning for all samples. A normaliser counts as unstable if it is so in
# most of the samples that have one.
warn_sample_normalisers <- function(setup, curves) {
  own <- curves$normalisers
  count <- function(flags) Reduce(`+`, lapply(own, flags))
  known <- count(function(x) !is.nan(drop(x$weight)))
  shaky <- count(function(x) x$shaky & !is.nan(drop(x$weight)))
  weight <- Reduce(
    function(a, b) ifelse(is.nan(a), b, a), lapply(own, `[[`, "weight")
  )
  void <- matrix(is.na(curves$theo[1, , ]), ncol(curves$theo))
  void <- void & rowSums(!void) > 0
  partly <- if (any(void)) {
    sprintf(
      "The normaliser of %s is zero in some samples (%s)%s. %s",
      some_of(quoted(setup$components$names[rowSums(void) > 0]), 3),
      some_of(quoted(samples_of(setup)[colSums(void) > 0]), 3),
      if (has_categories(setup)) ", as where a type is absent" else "",
      "Those curves are NA, and the other samples are pooled."
    )
  }
  warn_normaliser(
    setup, list(weight = weight, shaky = shaky > known / 2), partly
  )
}
