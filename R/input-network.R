# Puts points on a linear network, the user's own or one built from sf lines.

network_pattern <- function(points, network, marks) {
  if (is_sf(network)) {
    network <- lines_to_network(network, points)
  }
  if (spatstat.geom::nsegments(network) == 0) {
    stop_input("{.arg network} has no segments.", class = "network")
  }
  network <- with_unit(network, points$unit, "the network")
  snapped <- nearest_on_lines(points$plane, spatstat.geom::as.psp(network))
  report_snapping(snapped$d, points$rows, network)
  X <- spatstat.linnet::lpp(data.frame(snapped$at), network)
  if (length(marks) > 0) set_network_marks(X, marks) else X
}

# Lines join only where they share a vertex, so a bridge stays a bridge.
lines_to_network <- function(lines, points) {
  shapes <- sf_shapes(lines, "LINESTRING", "network")
  paths <- rings_of(shapes)
  xy <- do.call(rbind, paths)
  path <- rep(seq_along(paths), vapply(paths, nrow, 0L))
  key <- match(xy[, 1], xy[, 1]) + as.double(nrow(xy)) * match(xy[, 2], xy[, 2])
  vertex <- match(key, unique(key))

  start <- which(diff(path) == 0 & diff(vertex) != 0)
  from <- pmin(vertex[start], vertex[start + 1])
  to <- pmax(vertex[start], vertex[start + 1])
  if (length(from) == 0 || !all(is.finite(xy))) {
    stop_input(
      "{.arg network} must have finite coordinates and some length.",
      class = "network"
    )
  }
  once <- !duplicated(from + as.double(nrow(xy)) * to)
  plane <- to_plane(xy[!duplicated(key), ], crs_of(shapes), points, "network")
  spatstat.linnet::linnet(
    bare_points(plane, frame_around(plane)),
    edges = cbind(from, to, deparse.level = 0)[once, , drop = FALSE],
    sparse = TRUE
  )
}

# With a margin, so that one straight street still has an area.
frame_around <- function(xy) {
  box <- apply(xy, 2, range)
  margin <- c(-1, 1) * max(box[2, ] - box[1, ]) / 100
  spatstat.geom::owin(box[, 1] + margin, box[, 2] + margin)
}

bare_points <- function(xy, window) {
  spatstat.geom::ppp(xy[, 1], xy[, 2], window = window, check = FALSE)
}

# Where each point is `at` on the lines, and the distance `d` that it moves.
nearest_on_lines <- function(xy, lines) {
  # spatstat searches no further than the window's diameter.
  frame <- spatstat.geom::Frame(lines)
  window <- frame_around(rbind(xy, cbind(frame$xrange, frame$yrange)))
  found <- spatstat.geom::project2segment(bare_points(xy, window), lines)
  list(d = found$d, at = list(
    x = found$Xproj$x, y = found$Xproj$y, seg = as.integer(found$mapXY),
    tp = pmin(pmax(found$tp, 0), 1)
  ))
}

report_snapping <- function(moved, rows, network) {
  if (length(moved) == 0) {
    return(invisible())
  }
  size <- spatstat.geom::diameter(spatstat.geom::Frame(network))
  # Points that were on the network already moved by 0, not by 1e-10.
  moved[moved < 1e-12 * size] <- 0
  if (min(moved) > size) {
    stop_input(c(
      "The points are nowhere near {.arg network}: the closest is
       {length_text(min(moved), network)} away.",
      i = "Check that both have the same coordinate system and unit."
    ), class = "network")
  }
  tell_user(if (max(moved) == 0) {
    "Snapped {length(moved)} point{?s} to the network, and none had to move."
  } else {
    "Snapped {length(moved)} point{?s} to the network, by a median of
     {length_text(stats::median(moved), network)} and at most
     {length_text(max(moved), network)} (row {rows[which.max(moved)]})."
  })
  if (any(moved > size / 2)) {
    warn_user(c(
      "Snapping moved {name_rows(rows[moved > size / 2])} by more than half
       the network's extent.",
      i = "Correct the coordinates, or remove such rows from {.arg data}."
    ), class = "snapping")
  }
}

# A hyperframe rewrites names that are not syntactic, so they are put back
# afterwards. It finds columns by name, so a mark cannot share one with the
# positions: marks(X) would return the position.
set_network_marks <- function(X, marks) {
  wanted <- names(marks)
  names <- make.unique(c(names(X$data), wanted))
  stored <- utils::tail(names, length(wanted))
  changed <- stored != wanted
  if (any(changed)) {
    tell_user(
      "spatstat reserves {.val {wanted[changed]}} on a network, so
       {.fn marks} shows {.val {stored[changed]}} instead."
    )
  }
  names(marks) <- paste0("mark", seq_along(marks))
  spatstat.geom::marks(X) <- list2DF(marks)
  data <- unclass(X$data)
  data$vname <- names
  names(data$df) <- names
  class(data) <- class(X$data)
  X$data <- data
  X
}
