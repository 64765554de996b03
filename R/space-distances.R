# Checks of the distances that users give, and the default for the largest.

# From the mean intensity of the `spaces`, and their median window.
default_rmax <- function(spaces) {
  each <- vapply(spaces, function(space) {
    sides <- frame_sides(space)
    c(length(space$x), if (on_network(space)) {
      c(prod(sides), quarter_diagonal(space))
    } else {
      c(space_size(space), min(sides) / 4)
    })
  }, numeric(3))
  root <- sqrt(1000 * sum(each[2, ]) / (pi * sum(each[1, ])))
  rmax <- min(root, stats::median(each[3, ]))
  if (!isTRUE(rmax > 0)) {
    stop_input(c(
      "{.arg rmax} has no default, since the window of {.arg X} has no area.",
      i = "Give {.arg rmax}, the largest distance of interest."
    ))
  }
  rmax
}

# Lengths as plain doubles in the pattern's unit. NULL stays NULL.
check_length <- function(x, space, arg) {
  if (is.null(x)) {
    return(NULL)
  }
  x <- in_pattern_unit(x, space, arg)
  if (!is_numbers(x)) {
    stop_input("{.arg {arg}} must be finite numbers, not {describe(x)}.")
  }
  as.double(x)
}

check_one_length <- function(x, space, arg) {
  if (!is.null(x)) check_positive(in_pattern_unit(x, space, arg), arg)
}

check_distances <- function(r, rmax) {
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
