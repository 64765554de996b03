# A position for each sf geometry. Polygons also give the window, and outlines
# for maps.

# A list: `xy`, with NA for an empty geometry, and `polygons` or NULL.
geometry_positions <- function(geometry, crs) {
  kinds <- vapply(geometry, function(shape) class(shape)[2], "")
  other <- which(kinds != "POINT")
  kinds[other[sf::st_is_empty(geometry[other])]] <- NA
  several <- which(kinds == "MULTIPOINT")
  kinds[several[vapply(unclass(geometry)[several], nrow, 0L) == 1]] <- "POINT"
  polygon <- kinds %in% c("POLYGON", "MULTIPOLYGON")
  point <- kinds %in% "POINT"
  xy <- matrix(NA_real_, length(geometry), 2)
  xy[point, ] <- first_vertices(geometry[point])
  check_kinds(kinds, polygon, point & !is.na(xy[, 1]))
  if (!any(polygon)) {
    return(list(xy = xy))
  }
  flat <- flat_polygons(geometry[polygon], crs)
  xy[polygon, ] <- first_vertices(sf::st_point_on_surface(flat))
  if (is.na(sf::st_crs(geometry)) && !is.null(crs)) {
    geometry <- sf::st_set_crs(geometry, crs)
  }
  list(xy = xy, polygons = list(geometry = geometry, flat = flat))
}

first_vertices <- function(points) {
  t(vapply(unclass(points), .subset, c(0, 0), 1:2))
}

has_varying_z <- function(geometry) {
  third <- function(xyz) if (is.matrix(xyz)) xyz[, 3] else xyz[3]
  solid <- vapply(geometry, inherits, NA, c("XYZ", "XYZM"))
  z <- rapply(unclass(geometry)[solid], third)
  length(unique(z[!is.na(z)])) > 1
}

check_kinds <- function(kinds, polygon, point) {
  other <- which(!kinds %in% c(NA, "POINT") & !polygon)
  if (length(other) > 0) {
    stop_input(c(
      "{.arg data} must hold a POINT or a POLYGON in each row, but row
       {other[1]} is a {kinds[other[1]]}.",
      i = "Use {.fn sf::st_centroid} for a point in each shape, or
           {.code sf::st_cast(data, \"POINT\")} for one at each vertex."
    ), class = "geometry")
  }
  if (any(polygon) && any(point)) {
    stop_input(c(
      "{.arg data} mixes kinds of geometry: row {which.max(point)} is a POINT,
       and row {which.max(polygon)} a POLYGON.",
      i = "Keep one kind, or make all points with
           {.fn sf::st_point_on_surface}."
    ), class = "geometry")
  }
}

# Valid polygons without a system, so that sf draws edges straight, as a map
# does.
flat_polygons <- function(polygons, crs) {
  polygons <- sf::st_zm(polygons)
  wraps <- function(ring) {
    side <- abs(diff(ring[, 1]))
    any(side > 180 & side < 359)
  }
  flat <- sf::st_set_crs(polygons, NA)
  if (is_degrees(crs) && any(vapply(rings_of(flat), wraps, NA))) {
    # Across the date line, longitude must run from 0 to 360.
    eastward <- function(ring) cbind(ring[, 1] %% 360, ring[, 2])
    flat <- sf::st_sfc(lapply(flat, rapply, eastward, how = "replace"))
  }
  invalid <- !sf::st_is_valid(flat) %in% TRUE
  if (any(invalid)) sf::st_make_valid(flat) else flat
}

# The matrices of vertices in a polygon or a line, or in a list of them.
rings_of <- function(x) {
  if (is.matrix(x)) list(x) else do.call(c, lapply(unclass(x), rings_of))
}

# It has no system, and so is taken to be in the points' own.
polygon_window <- function(points) {
  flat <- points$polygons$flat
  if (is.null(flat)) {
    return(NULL)
  }
  # Repairs can leave stray lines beside the polygons.
  parts <- do.call(c, lapply(flat, function(shape) {
    if (inherits(shape, "GEOMETRYCOLLECTION")) unclass(shape) else list(shape)
  }))
  sf::st_sfc(Filter(function(x) grepl("POLYGON", class(x)[2]), parts))
}

# What results keep of polygons: their rings in the pattern's plane, each closed
# and with the user's row as `point`, and the geometry of all the user's rows.
polygon_shapes <- function(points) {
  geometry <- points$polygons$geometry
  if (is.null(geometry)) {
    return(NULL)
  }
  by_row <- lapply(unclass(geometry)[points$rows], rings_of)
  rings <- lapply(do.call(c, by_row), function(ring) ring[, 1:2, drop = FALSE])
  ring <- rep(seq_along(rings), vapply(rings, nrow, 0L))
  plane <- to_plane(do.call(rbind, rings), NULL, points, "data")
  point <- rep(points$rows, lengths(by_row))[ring]
  list(
    rings = data.frame(
      point, ring, x = unname(plane[, 1]), y = unname(plane[, 2])
    ),
    geometry = geometry
  )
}

# The non-empty geometries of `x`, which must be of `type` or its MULTI form.
sf_shapes <- function(x, type, arg) {
  shapes <- if (inherits(x, "bbox")) sf::st_as_sfc(x) else sf::st_geometry(x)
  shapes <- shapes[lengths(unclass(shapes)) > 0]
  found <- vapply(shapes, function(shape) class(shape)[2], "")
  wrong <- setdiff(found, c(type, paste0("MULTI", type)))
  if (length(wrong) > 0 || length(shapes) == 0) {
    stop_input(c(
      "{.arg {arg}} must hold {type} geometries, but
       {if (length(wrong) > 0) paste('has a', wrong[1]) else 'is empty'}.",
      i = "{.fn sf::st_cast} and {.fn sf::st_collection_extract} convert
           between kinds of geometry."
    ), class = "geometry")
  }
  swap_if_north_first(sf::st_zm(shapes))
}
