# The space of a pattern, plane or network, as plain data that a saved result
# can hold.

space_of <- function(X) {
  at <- if (inherits(X, "ppp")) X else spatstat.geom::coords(X)
  # The window of an lpp goes through its marks, which spatstat can trip over.
  network <- if (inherits(X, "lpp")) spatstat.linnet::as.linnet(X)
  space <- list(
    kind = "plane", x = as.double(at$x), y = as.double(at$y),
    window = spatstat.geom::Window(network %||% X)
  )
  if (!isTRUE(all(abs(c(space$x, space$y)) < 1e100))) {
    stop_input(c(
      "{.arg X} has coordinates that are missing, infinite or beyond 1e100.",
      i = "Build it with {.fn as_pattern}, which names the rows."
    ))
  }
  if (!is.null(network)) {
    space$kind <- "network"
    space$seg <- as.integer(at$seg)
    space$tp <- pmin(pmax(as.double(at$tp), 0), 1)
    space$network <- list(
      x = network$vertices$x, y = network$vertices$y,
      from = as.integer(network$from), to = as.integer(network$to)
    )
  }
  space
}

on_network <- function(space) space$kind == "network"

subset_space <- function(space, kept) {
  for (field in intersect(c("x", "y", "seg", "tp"), names(space))) {
    space[[field]] <- space[[field]][kept]
  }
  space
}

network_lines <- function(net) {
  list2DF(list(
    x = net$x[net$from], y = net$y[net$from],
    xend = net$x[net$to], yend = net$y[net$to]
  ))
}

segment_lengths <- function(space) {
  lines <- network_lines(space$network)
  sqrt((lines$x - lines$xend)^2 + (lines$y - lines$yend)^2)
}

# The window's area, or the network's length.
space_size <- function(space) {
  if (on_network(space)) {
    sum(segment_lengths(space))
  } else {
    spatstat.geom::area(space$window)
  }
}

frame_sides <- function(space) {
  c(diff(space$window$xrange), diff(space$window$yrange))
}

# The name of the unit of length in the plural, or NULL.
length_unit <- function(space) utils::tail(space_unit(space$window), 1)

# How far rounding of the positions can move a distance. Along a network the
# errors of many segments add up.
distance_slack <- function(space) {
  largest <- max(abs(c(space$x, space$y, space$network$x, space$network$y)))
  largest <- max(largest, 1e-100)
  .Machine$double.eps * largest * if (on_network(space)) 64 else 8
}

engine_space <- function(space, correction) {
  if (!on_network(space)) {
    sides <- frame_sides(space)
    return(list(
      kind = "plane", x = space$x, y = space$y,
      translation = if (translates_in_engine(space, correction)) {
        list(width = sides[1], height = sides[2], largest = largest_weight)
      }
    ))
  }
  lengths <- segment_lengths(space)
  list(
    kind = "network", from = space$network$from, to = space$network$to,
    length = lengths, seg = space$seg, tp = space$tp,
    # spatstat's tolerance: a location this near a vertex is the vertex.
    ang = if (correction == "Ang") 0.001 * min(lengths[lengths > 0], 1e100)
  )
}

plane_points <- function(space, which = seq_along(space$x),
                         window = space$window) {
  spatstat.geom::ppp(
    space$x[which], space$y[which], window = window, check = FALSE
  )
}

quarter_diagonal <- function(space) sqrt(sum(frame_sides(space)^2)) / 4

# spatstat's cap on an edge weight.
largest_weight <- 100

translates_in_engine <- function(space, correction) {
  correction == "translate" && space$window$type == "rectangle"
}
