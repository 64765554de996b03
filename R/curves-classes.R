# Distance classes, which take the place of a kernel.

# `others` are the arguments that `breaks` leaves no room for.
with_classes <- function(setup, breaks, r = NULL, others = list()) {
  breaks <- check_breaks(check_length(breaks, setup_space(setup), "breaks"))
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
  setup <- update_setup(
    setup, kernel = "classes", r = middles, bw = NA_real_, breaks = breaks
  )
  check_memory(curve_memory(setup), "These curves")
  warn_if_beyond(setup, "breaks")
  setup
}
