# The distance classes of a screen. `r` holds the middles of those with a pair,
# and `pairs` how many each has.

with_screen_classes <- function(setup, breaks, neighbours, threads) {
  if (!is.null(neighbours)) {
    others <- list(breaks = breaks)
    return(with_neighbours(setup, neighbours, threads, others = others))
  }
  every <- with_classes(setup, breaks %||% neighbour_breaks(
    setup, 100L, threads, default_rmax(spaces_of(setup$study))
  ))
  setup <- without_empty_classes(every, threads)
  if (length(setup$r) == 0) {
    stop_input(c(
      "No two points are between {signif(min(setup$breaks), 4)} and
       {signif(max(setup$breaks), 4)} apart, so there is nothing to test.",
      i = "Give {.arg breaks} that reach the points' neighbours, in the
           pattern's unit."
    ), class = "too_few")
  }
  empty <- setdiff(every$r, setup$r)
  if (!is.null(breaks) && length(empty) > 0) {
    tell_user(
      "Left out the {cli::qty(length(empty))}class{?es} of {.arg breaks} with
       no pair of points, around r = {some_of(signif(empty, 4))}."
    )
  }
  setup
}
