# Where a map's points are: the samples of a `sample_view()`, at one scale.

# Each sample's own space is one of the `grounds`. The rest runs through all
# points: `x`, `y`, `rows`, `sample` and the corners of their `tiles`. A network
# is shown to `reach` around its points.
map_space <- function(view, reach = 0, tiled = TRUE) {
  study <- view$setup$study
  grounds <- lapply(unname(study$samples), ground_of, reach, tiled)
  names <- names(study$samples) %||% view$shown %||% "1"
  widest <- do.call(pmax, lapply(grounds, frame_sides))
  apart <- any(frame_sides(joint_frame(grounds)) > 1.25 * widest)
  if (apart) grounds <- lapply(grounds, at_origin)
  zoomed <- any(joined_field(grounds, "zoomed"))
  crs <- unique(lapply(study$samples, `[[`, "plane_crs"))
  sample <- factor(names, view$shown %||% names)
  c(joint_frame(grounds), list(
    kind = grounds[[1]]$kind, grounds = grounds, rows = study$rows,
    x = joined_field(grounds, "x"), y = joined_field(grounds, "y"),
    sample = rep(sample, study$sizes), tiles = joined_tiles(grounds),
    zoomed = zoomed, crs = if (!apart && length(crs) == 1) crs[[1]],
    notes = c(
      if (zoomed) "Only the part of the network with points is shown.",
      if (apart) "Each sample's positions start at its own corner.",
      if (has_places(view$setup)) "Small dots: the points that have marks.",
      left_out_notes(view)
    )
  ))
}

# A point's tile is its polygon, or its cell of a lattice.
ground_of <- function(sample, reach, tiled) {
  space <- zoom_to_points(sample$space, reach)
  rings <- sample$shapes$rings
  # Around places, the points are part of the ground.
  space$is_ground <- is.na(sample$rows)
  shown <- which(!space$is_ground)
  if (tiled && !is.null(rings)) {
    rings$at <- match(rings$point, sample$rows)
    space$borders <- rings[c("ring", "x", "y")]
    space$tiles <- rings[order(rings$at, na.last = NA), ]
  } else if (tiled && !on_network(space) && length(shown) <= tile_budget) {
    space$tiles <- lattice_cells(space$x[shown], space$y[shown])
    if (is_tiled(space)) space$tiles$at <- shown[space$tiles$at]
  }
  space
}

# The positions of the points with these numbers, as a table.
points_at <- function(space, at) {
  list2DF(lapply(space[c("x", "y", "sample")], `[`, at))
}

# What a device draws in a few seconds, over all panels.
symbol_budget <- 100000
tile_budget <- 300000

is_tiled <- function(space) !is.null(space$tiles)

joint_frame <- function(grounds) {
  span <- function(axis) range(lapply(grounds, function(x) x$window[[axis]]))
  unit <- spatstat.geom::unitname(grounds[[1]]$window)
  frame <- spatstat.geom::owin(span("xrange"), span("yrange"), unitname = unit)
  list(window = frame)
}

# Points often fill one corner of a city's network. The window then shrinks to
# them and to `reach` around them.
zoom_to_points <- function(space, reach) {
  margin <- max(reach, diff(range(space$x)) / 10, diff(range(space$y)) / 10)
  x <- clamp(range(space$x) + c(-margin, margin), space$window$xrange)
  y <- clamp(range(space$y) + c(-margin, margin), space$window$yrange)
  share <- diff(x) * diff(y) / prod(frame_sides(space))
  if (on_network(space) && isTRUE(share > 0 && share < 0.5)) {
    space$window <- spatstat.geom::owin(
      x, y, unitname = spatstat.geom::unitname(space$window)
    )
    space$zoomed <- TRUE
  }
  space
}

at_origin <- function(space) {
  corner <- c(space$window$xrange[1], space$window$yrange[1])
  moved <- function(xy) {
    xy[c("x", "y")] <- list(xy$x - corner[1], xy$y - corner[2])
    xy
  }
  for (name in intersect(c("network", "tiles", "borders"), names(space))) {
    space[[name]] <- moved(space[[name]])
  }
  space$window <- spatstat.geom::shift(space$window, -corner)
  moved(space)
}

# NULL unless all samples have the same kind of tile.
joined_tiles <- function(spaces) {
  tiles <- lapply(spaces, `[[`, "tiles")
  if (length(unique(lapply(tiles, names))) > 1 || is.null(tiles[[1]])) {
    return(NULL)
  }
  sizes <- lengths(lapply(spaces, `[[`, "x"))
  joined <- do.call(rbind, tiles)
  joined$at <- joined$at + rep(cumsum(sizes) - sizes, vapply(tiles, nrow, 0L))
  joined
}
