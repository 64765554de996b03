# The distances r and the bandwidth: checked if given, else their defaults.

kernels <- c("gaussian", "epanechnikov", "rectangular", "cumulative")

default_rmax <- function(space) {
  sides <- frame_sides(space)
  area <- if (on_network(space)) prod(sides) else space_size(space)
  quarter <- (if (on_network(space)) sqrt(sum(sides^2)) else min(sides)) / 4
  rmax <- min(sqrt(1000 * area / (pi * length(space$x))), quarter)
  if (!isTRUE(rmax > 0)) {
    stop_input(c(
      "{.arg rmax} has no default, since the window of {.arg X} has no area.",
      i = "Give {.arg rmax}, the largest distance of interest."
    ))
  }
  rmax
}

check_distances <- function(r, rmax) {
  if (!is_numbers(r)) {
    stop_input("{.arg r} must be finite numbers, not {describe(r)}.")
  }
  r <- as.double(r)
  if (any(r < 0)) {
    stop_input(c(
      "{.arg r} holds {min(r)}, but a distance cannot be negative.",
      i = "Start it at 0 or above."
    ))
  }
  if (is.unsorted(r, strictly = TRUE)) {
    stop_input(c(
      "{.arg r} must be increasing, with no value twice.",
      i = "Use {.code r = sort(unique(r))}."
    ))
  }
  if (!is.null(rmax) && max(r) > rmax * (1 + 1e-9)) {
    stop_input(c(
      "{.arg r} goes up to {max(r)}, beyond {.arg rmax} = {rmax}.",
      i = "Give only one of the two."
    ))
  }
  r
}

# Adds `r`, `kernel` and `bw` to a setup.
with_distances <- function(setup, r, rmax, bw, kernel, threads) {
  setup$kernel <- check_choice(kernel, kernels, "kernel")
  if (!is.null(rmax)) rmax <- check_positive(rmax, "rmax")
  if (!is.null(bw)) bw <- check_positive(bw, "bw")
  setup$r <- if (is.null(r)) {
    seq(0, rmax %||% default_rmax(setup$space), length.out = 129)
  } else {
    check_distances(r, rmax)
  }
  check_memory(curve_memory(setup), "These curves")
  if (kernel == "cumulative") {
    setup$bw <- NA_real_
    return(setup)
  }
  setup$bw <- bw %||% default_bandwidth(setup, rmax %||% max(setup$r), threads)
  if (setup$bw < 100 * distance_slack(setup$space)) {
    stop_input(c(
      "{.arg bw} = {setup$bw} is lost in the rounding of the coordinates.",
      i = "Give a larger {.arg bw}."
    ))
  }
  setup
}

default_bandwidth <- function(setup, rmax, threads) {
  setup$correction <- "none"
  request <- c(engine_geometry(setup), list(rmax = rmax))
  bw <- run_task("bandwidth", request, threads, "Bandwidth")$bw
  if (is.na(bw)) {
    stop_input(c(
      "{.arg bw} has no default, since too few points have a neighbour within
       {.arg rmax} = {signif(rmax, 4)}.",
      i = "Give a larger {.arg rmax}, or {.arg bw} itself."
    ), class = "too_few")
  }
  # A local curve has only its own point's share of the pairs.
  if (setup$family == "local") bw * sum(setup$from)^(1 / 5) else bw
}
