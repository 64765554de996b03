# The distance classes of a screen. `r` holds the middles of those with a pair,
# and `pairs` how many each has.

with_screen_classes <- function(setup, breaks, threads) {
  by_default <- is.null(breaks)
  setup <- with_classes(setup, breaks %||% default_breaks(setup, threads))
  pairs <- run_task(
    "class_sizes", engine_geometry(setup), threads, "Finding pairs"
  )$values
  if (all(pairs == 0)) {
    stop_input(c(
      "No two points are between {signif(min(setup$breaks), 4)} and
       {signif(max(setup$breaks), 4)} apart, so there is nothing to test.",
      i = "Give {.arg breaks} that reach the points' neighbours, in the
           pattern's unit."
    ), class = "too_few")
  }
  if (!by_default && any(pairs == 0)) {
    tell_user(
      "Left out the {cli::qty(sum(pairs == 0))}class{?es} of {.arg breaks} with
       no pair of points, around r = {some_of(signif(setup$r[pairs == 0], 4))}."
    )
  }
  update_setup(setup, r = setup$r[pairs > 0], pairs = pairs[pairs > 0])
}

default_breaks <- function(setup, threads) {
  rmax <- default_rmax(spaces_of(setup$study))
  request <- c(engine_geometry(setup), list(order = 100L, reach = rmax))
  distances <- run_task(
    "neighbour_distances", request, threads, "Finding neighbours"
  )$values
  end <- min(rmax, stats::median(distances))
  if (end <= 100 * study_slack(setup$study)) {
    stop_input(c(
      "{.arg breaks} has no default, since most points share their place with
       100 others.",
      i = "Give {.arg breaks}, or check the coordinates."
    ), class = "too_few")
  }
  seq(0, end, length.out = 6)
}
