# Distance classes, which take the place of a kernel.

# `others` are the arguments that `breaks` leaves no room for.
with_classes <- function(setup, breaks, r = NULL, others = list()) {
  breaks <- check_breaks(check_length(breaks, setup_space(setup), "breaks"))
  middles <- class_middles(breaks)
  refuse_other_r(r, middles, "breaks", others)
  setup <- update_setup(
    setup, kernel = "classes", r = middles, bw = NA_real_, breaks = breaks
  )
  check_memory(curve_memory(setup), "These curves")
  warn_if_beyond(setup, "breaks")
  setup
}

# spatstat's `envelope()` hands the observed curve's own `r` back.
refuse_other_r <- function(r, middles, arg, others = list()) {
  if (!isTRUE(all.equal(r, middles))) others$r <- r
  refuse_beside(arg, others)
}

refuse_beside <- function(arg, others) {
  fault <- "cannot apply, since {.arg {arg}} gives distance classes"
  refuse_given(others, fault, "Leave out either.")
}
