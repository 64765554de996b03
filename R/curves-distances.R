# The distances r and the bandwidth: checked if given, else their defaults.

kernels <- c("gaussian", "epanechnikov", "rectangular", "cumulative")

# Adds `r`, `kernel` and `bw` to a setup.
with_distances <- function(setup, r, rmax, bw, kernel, threads, breaks = NULL,
                           neighbours = NULL) {
  smoothing <- list(
    rmax = rmax, bw = bw, kernel = if (!identical(kernel, "gaussian")) kernel
  )
  if (!is.null(neighbours)) {
    others <- c(list(breaks = breaks), smoothing)
    return(with_neighbours(setup, neighbours, threads, r, others))
  }
  if (!is.null(breaks)) {
    return(with_classes(setup, breaks, r, smoothing))
  }
  # This clock times the default bandwidth, and then the caller's curves.
  start_clock("These curves", faster_curves(setup), parent.frame())
  with_kernel(setup, r, rmax, bw, kernel, threads)
}

with_kernel <- function(setup, r, rmax, bw, kernel, threads) {
  setup$kernel <- check_choice(kernel, kernels, "kernel")
  space <- setup_space(setup)
  rmax <- check_one_length(rmax, space, "rmax")
  bw <- check_one_length(bw, space, "bw")
  r <- check_length(r, space, "r")
  by_default <- is.null(r) && is.null(rmax)
  if (is.null(r)) {
    setup$r <- even_steps(rmax %||% default_rmax(spaces_of(setup$study)))
  } else {
    setup$r <- check_distances(r, rmax)
  }
  check_memory(curve_memory(setup), "These curves")
  setup <- if (kernel == "cumulative") {
    without_bandwidth(setup, bw)
  } else {
    with_bandwidth(setup, bw, rmax %||% max(setup$r), by_default, threads)
  }
  if (!by_default) warn_if_beyond(setup, if (is.null(r)) "rmax" else "r")
  if (by_default || (is.null(r) && is_local(setup))) {
    warn_if_lonely(setup)
  }
  setup
}

even_steps <- function(rmax) seq(0, rmax, length.out = 129)

without_bandwidth <- function(setup, bw) {
  if (!is.null(bw)) {
    warn_user(c(
      "{.arg bw} has no effect with the {.val cumulative} kernel.",
      i = "Leave it out, or choose another {.arg kernel}."
    ), class = "ignored")
  }
  setup$bw <- NA_real_
  setup
}

# `may_widen` says that `rmax` is the default, and not the user's choice.
with_bandwidth <- function(setup, bw, rmax, may_widen, threads) {
  setup$bw <- bw %||% default_bandwidth(setup, rmax, threads)
  wider <- quarter_diagonal(setup_space(setup))
  if (is.na(setup$bw) && may_widen && wider > rmax) {
    tell_user(
      "Too few points have a neighbour within the usual {.arg rmax} of
       {signif(rmax, 4)}, so it is {signif(wider, 4)}, a quarter of the window's
       diagonal."
    )
    setup$r <- even_steps(wider)
    return(with_bandwidth(setup, NULL, wider, FALSE, threads))
  }
  if (is.na(setup$bw)) {
    stop_input(c(
      "{.arg bw} has no default, since too few points have a neighbour within
       {.arg rmax} = {signif(rmax, 4)}.",
      i = "Give a larger {.arg rmax}, or {.arg bw} itself."
    ), class = "too_few")
  }
  if (setup$bw < 100 * study_slack(setup$study)) {
    stop_input(c(
      "{.arg bw} = {setup$bw} is lost in the rounding of the coordinates.",
      i = "Give a larger {.arg bw}."
    ))
  }
  if (is.null(bw)) warn_if_narrow(setup)
  setup
}

# NA if there are too few pairs.
default_bandwidth <- function(setup, rmax, threads) {
  setup$correction <- "none"
  request <- list(samples = over_samples(setup, engine_geometry), rmax = rmax)
  # Local curves take longest, since their kernel is wider.
  new_round(later = if (is_local(setup)) 16 else 6)
  bw <- run_task("bandwidth", request, threads, "Bandwidth")$bw
  new_round()
  # A local curve has only its own point's share of the pairs.
  if (is_local(setup)) bw * sum(setup$from)^(1 / 5) else bw
}
