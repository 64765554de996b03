# Distance classes, which take the place of a kernel.

# `others` are the arguments that `breaks` leaves no room for.
with_classes <- function(setup, breaks, r = NULL, others = list()) {
  breaks <- check_breaks(check_length(breaks, setup$space, "breaks"))
  middles <- class_middles(breaks)
  # spatstat's `envelope()` hands the observed curve's own `r` back.
  if (!isTRUE(all.equal(r, middles))) others$r <- r
  given <- names(Filter(Negate(is.null), others))
  if (length(given) > 0) {
    stop_input(c(
      "{.arg breaks} gives distance classes, so {.arg {given}} cannot apply.",
      i = "Leave out either."
    ))
  }
  setup[c("kernel", "r", "bw", "breaks")] <- list(
    "classes", middles, NA_real_, breaks
  )
  check_memory(curve_memory(setup), "These curves")
  warn_if_beyond(setup, "breaks")
  setup
}

class_middles <- function(breaks) (breaks[-1] + breaks[-length(breaks)]) / 2

check_breaks <- function(breaks) {
  if (length(breaks) < 2 || breaks[1] < 0 ||
        any(diff(breaks) <= 1e-12 * max(breaks))) {
    stop_input(c(
      "{.arg breaks} must be 2 or more increasing distances, from 0 or above,
       not {describe(breaks)}.",
      i = "Five classes up to 100 are {.code seq(0, 100, length.out = 6)}."
    ))
  }
  breaks
}

largest_distance <- function(setup) max(setup$r, setup$breaks)
