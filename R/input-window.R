# The window of a planar pattern: the user's, or one estimated from the points.

planar_pattern <- function(points, window, marks) {
  xy <- points$plane
  window <- if (is.null(window)) {
    default_window(xy)
  } else {
    given_window(window, points)
  }
  spatstat.geom::ppp(
    xy[, 1], xy[, 2],
    window = with_unit(window, points$unit, "the window"),
    marks = if (length(marks) > 0) list2DF(marks), check = FALSE
  )
}

# Ripley and Rasson's estimate, found at unit size around the origin, because
# polygon areas lose their digits near 4,000,000.
default_window <- function(xy) {
  if (nrow(xy) == 0) {
    return(spatstat.geom::owin())
  }
  box <- apply(xy, 2, range)
  size <- max(box[2, ] - box[1, ])
  if (size <= 1e-13 * max(abs(box), 1e-80)) {
    return(padded_box(box, 0.5))
  }
  centre <- colMeans(box)
  scaled <- sweep(xy, 2, centre) / size
  hull <- unique(scaled[rev(grDevices::chull(scaled)), , drop = FALSE])
  if (ring_area(hull) < 1e-6) {
    return(padded_box(box, size / 10))
  }
  corners <- count_corners(hull)
  grow <- if (corners < nrow(xy)) 1 / sqrt(1 - corners / nrow(xy)) else 2
  ring <- spatstat.geom::vertices(spatstat.geom::ripras(hull, f = grow))
  spatstat.geom::owin(
    poly = list(x = ring$x * size + centre[1], y = ring$y * size + centre[2]),
    check = FALSE
  )
}

# Rounding makes false corners along a straight side, and each would enlarge
# the window.
count_corners <- function(hull) {
  z <- complex(real = hull[, 1], imaginary = hull[, 2])
  side <- diff(c(z, z[1:2]))
  sum(abs(Arg(side[-1] / side[-length(side)])) > 1e-6)
}

padded_box <- function(box, margin) {
  tell_user(c(
    "The points enclose no area, so the window is a rectangle around them.",
    i = "Give the study region as {.arg window}."
  ))
  margin <- c(-1, 1) * margin
  spatstat.geom::owin(box[, 1] + margin, box[, 2] + margin)
}

# Positive if the ring runs anticlockwise.
ring_area <- function(ring) {
  x <- ring[, 1] - ring[1, 1]
  y <- ring[, 2] - ring[1, 2]
  sum(x * c(y[-1], 0) - y * c(x[-1], 0)) / 2
}

given_window <- function(window, points) {
  if (is_sf(window)) {
    window <- rings_to_window(sf_rings(window), crs_of(window), points)
  } else if (points$degrees) {
    window <- rings_to_window(owin_rings(window), NULL, points)
  }
  outside <- !spatstat.geom::inside.owin(
    points$plane[, 1], points$plane[, 2], window
  )
  if (any(outside)) {
    window <- admit_boundary(window, points, outside)
  }
  if (!spatstat.geom::area(window) > 0) {
    stop_input("{.arg window} has no area.", class = "window")
  }
  window
}

# Rounding and reprojection leave points on the boundary a hair outside it, as
# when the window is their bounding box. It grows by that hair, and no more.
admit_boundary <- function(window, points, outside) {
  xy <- points$plane[outside, , drop = FALSE]
  gap <- rep(Inf, nrow(xy))
  if (spatstat.geom::is.polygonal(window) && !spatstat.geom::is.empty(window)) {
    gap <- nearest_on_lines(xy, spatstat.geom::edges(window))$d
  }
  hair <- 1e-5 * spatstat.geom::diameter(spatstat.geom::Frame(window))
  rows <- points$rows[outside][gap > hair]
  if (length(rows) > 0) {
    stop_input(c(
      "{.arg window} does not contain {big_number(length(rows))} of the
       {big_number(length(outside))} points: {name_rows(rows)}.",
      i = if (all(outside)) {
        "Check that both have the same coordinate system and unit."
      },
      i = "Remove those rows from {.arg data}, enlarge the window, or leave
           {.arg window} out to have one estimated."
    ), class = "window")
  }
  spatstat.geom::dilation(window, max(2 * gap, hair / 100), polygonal = TRUE)
}

# Each returns `xy`, a list of closed rings, and `hole`, a flag for each.
sf_rings <- function(window) {
  shapes <- sf_shapes(window, "POLYGON", "window")
  # Without its system, so that sf draws edges straight, as a map does.
  shapes <- sf::st_union(sf::st_make_valid(sf::st_set_crs(shapes, NA)))
  rings <- function(x) {
    if (inherits(x, "POLYGON")) {
      list(unclass(x))
    } else if (inherits(x, "MULTIPOLYGON")) {
      unclass(x)
    } else if (is.list(x) && !inherits(x, "MULTILINESTRING")) {
      unlist(lapply(x, rings), recursive = FALSE)
    }
  }
  polygons <- rings(shapes)
  if (length(polygons) == 0) {
    stop_input("{.arg window} has no area.", class = "window")
  }
  list(
    xy = unlist(polygons, recursive = FALSE),
    hole = sequence(lengths(polygons)) > 1
  )
}

owin_rings <- function(window) {
  unit <- space_unit(window)
  if (!is.null(unit) && !startsWith(tolower(unit[1]), "deg")) {
    stop_no_common_system("window")
  }
  if (spatstat.geom::is.empty(window) || !spatstat.geom::area(window) > 0) {
    stop_input("{.arg window} has no area.", class = "window")
  }
  xy <- lapply(spatstat.geom::as.polygonal(window)$bdry, function(ring) {
    cbind(c(ring$x, ring$x[1]), c(ring$y, ring$y[1]))
  })
  list(xy = xy, hole = vapply(xy, ring_area, 0) < 0)
}

rings_to_window <- function(rings, crs, points) {
  xy <- rings$xy
  known <- !is.null(crs) && !is.null(points$crs)
  if (points$degrees || (known && !same_crs(crs, points$crs))) {
    xy <- subdivide(xy, is_degrees(crs %||% points$crs))
  }
  ring_of <- rep(seq_along(xy), vapply(xy, nrow, 0L))
  plane <- to_plane(do.call(rbind, xy), crs, points, "window")
  poly <- Map(function(i, hole) {
    i <- i[-1]
    if ((ring_area(plane[i, , drop = FALSE]) < 0) != hole) i <- rev(i)
    list(x = plane[i, 1], y = plane[i, 2])
  }, split(seq_along(ring_of), ring_of), rings$hole)
  spatstat.geom::owin(poly = unname(poly))
}

# A straight edge is curved in another system, so it needs more vertices.
subdivide <- function(rings, degrees) {
  sides <- lapply(rings, function(ring) {
    side <- diff(ring)
    # An edge from 179 to -179 crosses the date line.
    wraps <- degrees & abs(side[, 1]) > 180 & abs(side[, 1]) < 360
    side[wraps, 1] <- side[wraps, 1] - 360 * sign(side[wraps, 1])
    side
  })
  step <- max(vapply(sides, function(side) sum(abs(side)), 0)) / 1000
  Map(function(ring, side) {
    pieces <- ceiling(rowSums(abs(side)) / step)
    from <- rep(seq_along(pieces), pieces)
    along <- (sequence(pieces) - 1) / pieces[from]
    rbind(ring[from, ] + side[from, ] * along, ring[1, ])
  }, rings, sides)
}
