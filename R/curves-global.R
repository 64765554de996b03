# Global curves: each sample's own, and their pooled mean.

global_curves <- function(setup, threads) {
  start_clock("These curves", faster_curves(setup))
  curves <- sample_curves(setup, threads)
  if (setup$normalise) warn_sample_normalisers(setup, curves)
  if (all(curves$weights == 0) && !is_cumulated(setup)) warn_no_pairs(setup)
  as_global_curves(setup, curves)
}

# `est` and `theo` are distance by component by sample, and `weights` is
# distance by sample, with the rows of each component in turn if those have
# directions. `normalisers` has what `warn_normaliser()` needs of each sample.
sample_curves <- function(setup, threads) {
  typical <- typical_intensity(setup)
  found <- over_samples(setup, label = "Samples", function(own) {
    values <- pair_values(own)
    answer <- observed_values(own, values, threads)
    c(values[c("weight", "shaky")], list(
      est = answer$curves, theo = global_theo(own, values),
      weights = answer$totals * weight_scale(own, typical)
    ))
  })
  size <- c(length(setup$r), length(setup$components$names), length(found))
  list(
    est = array(joined_field(found, "est"), size),
    theo = array(joined_field(found, "theo"), size),
    weights = matrix(joined_field(found, "weights"), ncol = size[3]),
    normalisers = lapply(found, `[`, c("weight", "shaky"))
  )
}

# Many components take the lanes that simulations would, which is faster.
observed_values <- function(setup, values, threads) {
  request <- engine_problem(setup, values)
  void <- request$cumulation$void
  parts <- part_numbers(setup$components)
  sectors <- request$directions$of_components
  columns <- seq_along(parts)
  has_one_term <- identical(ncol(values$components[[1]][["a"]]), 1L)
  if (max(parts) > 2 && has_one_term && !values$running_mean) {
    request <- in_lanes(request, values$components[!duplicated(parts)])
    columns <- parts + max(parts) * ((sectors %||% 1) - 1)
    if (!is.null(void)) request$cumulation$void <- FALSE
  }
  answer <- global_values(request, threads)
  curves <- matrix(answer$curves, length(setup$r))[, columns, drop = FALSE]
  curves[, void] <- NA
  totals <- matrix(answer$totals, length(setup$r))[, sectors %||% 1]
  list(curves = curves, totals = as.vector(totals))
}

# The request for all these components in each direction in turn.
in_lanes <- function(request, components) {
  request$components <- components
  request$null$kind <- "observed"
  if (!is.null(request$directions)) {
    request$directions$of_components <- seq_along(request$directions$sectors)
  }
  request
}

# The `curves`, as distance by simulation by component, and the `totals` of the
# weights at each distance.
global_values <- function(request, threads) {
  answer <- run_task(
    "global_curves", request, thread_count(threads), "Global curves"
  )
  size <- c(length(request$r), request$count + 1)
  size <- c(size, length(answer$values) / prod(size))
  list(curves = array(answer$values, size), totals = answer$totals)
}

# Distance by component. That of K is a Poisson pattern's.
global_theo <- function(setup, values) {
  scale <- if (!is_cumulated(setup)) {
    rep(1, length(setup$r))
  } else if (on_network(setup_space(setup))) {
    setup$r
  } else {
    pi * setup$r^2
  }
  theo <- outer(scale, as.vector(values$theo))
  if (setup$family == "L") k_to_l(theo) else theo
}

k_to_l <- function(k) sqrt(replace(k, k < 0, NA) / pi)

warn_no_pairs <- function(setup) {
  warn_user(c(
    "No pair of points counts anywhere, so every value is NA.",
    i = if (!is.null(setup$breaks)) {
      "Give {.arg breaks} that take in some pairs, in the pattern's unit."
    } else if (setup$family != "nn") {
      "Look further, with a larger {.arg rmax} or {.arg bw}."
    } else if (setup$correction == "border") {
      "Use a smaller {.arg k}, or {.code correction = \"none\"}."
    } else {
      "No point can reach that many neighbours: use a smaller {.arg k}."
    }
  ), class = "no_pairs")
}
