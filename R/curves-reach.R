# Warnings for distances and bandwidths that do not suit the pattern.

warn_if_beyond <- function(setup, arg) {
  space <- setup_space(setup)
  furthest <- largest_distance(setup)
  # A grid may well end on a round number past the last pair.
  tested <- if (arg == "r") stats::median(setup$r) else furthest
  if (tested <= max(frame_sides(space))) {
    return(invisible())
  }
  # No path is longer than the whole network.
  extent <- if (on_network(space)) {
    space_size(space)
  } else {
    spatstat.geom::diameter(spatstat.geom::convexhull(space$window))
  }
  # Curves with no pairs at all have a warning of their own.
  if (tested > extent * (1 + 1e-9) && min(setup$r, setup$breaks) <= extent) {
    warn_user(c(
      "{.arg {arg}} reaches {signif(furthest, 4)}, beyond the {what} of
       {signif(extent, 4)}, where no pair of points can be.",
      i = "Lengths are in the pattern's unit: {unit}."
    ),
    class = "reach", unit = length_unit(space) %||% "that of its coordinates",
    what = if (on_network(space)) "network's length" else "window's diameter")
  }
}

# A straight line is never longer than a path, so on a network this undercounts.
warn_if_lonely <- function(setup) {
  space <- one_above_another(setup$study)
  ids <- seq_along(space$x)
  # Asked to skip each point itself, nncross() would take quadratic time.
  two <- spatstat.geom::nncross(
    plane_points(space, ids[setup$from]), plane_points(space, ids[setup$to]),
    what = "dist", k = 1:2
  )
  # It gives no second column if there is no second point.
  two <- cbind(as.matrix(two), Inf)
  nearest <- ifelse(setup$to[setup$from], two[, 2], two[, 1])
  rmax <- max(setup$r)
  lonely <- nearest > rmax + study_slack(setup$study)
  if (mean(lonely) <= 0.5 || !any(is.finite(nearest))) {
    return(invisible())
  }
  warn_user(c(
    "{big_number(sum(lonely))} of {big_number(length(lonely))} points have no
     neighbour within {.arg rmax} = {signif(rmax, 4)}, so the curves say little
     about them.",
    i = "Look further, as with {.code rmax = {signif(wider, 2)}}."
  ),
  class = "reach",
  wider = max(quarter_diagonal(setup_space(setup)), 2 * stats::median(nearest)))
}

# All samples in one plane, too far apart for a neighbour to be in another.
one_above_another <- function(study) {
  spaces <- spaces_of(study)
  step <- 12 * quarter_diagonal(study_space(study))
  x <- unlist(lapply(spaces, function(space) space$x - min(space$x)))
  y <- unlist(lapply(spaces, function(space) space$y - min(space$y)))
  y <- y + step * (sample_index(study) - 1)
  window <- spatstat.geom::owin(c(0, step), c(0, step * length(spaces)))
  list(kind = "plane", x = x, y = y, window = window)
}

# Evenly spread points have a default bandwidth of several steps, or for a
# global curve of billions of pairs still a fifth of one.
warn_if_narrow <- function(setup) {
  rmax <- max(setup$r)
  step <- rmax / 128
  local <- is_local(setup)
  if (setup$bw >= if (local) step else step / 8) {
    return(invisible())
  }
  warn_user(c(
    "The default {.arg bw} is only {signif(setup$bw, 2)}, or
     {signif(setup$bw / step, 1)} of the usual step in {.arg r}, because most
     pairs lie at nearly one distance, as in a tight cluster.",
    x = "Elsewhere the curves will be noisy, and many values NA.",
    i = "Use {.code bw = {signif(rmax / if (local) 10 else 20, 2)}} for the
         whole pattern, or a smaller {.arg rmax} to look inside the cluster."
  ), class = "bandwidth")
}
