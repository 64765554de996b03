# Reads the locations in a table or an sf object, and settles their system.
# Both readers return a list: `xy`, a matrix with a row for each of the table's;
# `table`, its plain columns; `used`, the numbers of the position columns among
# them; `labels`, their names; `crs`; `unit`, if the names state one;
# `summaries`, the rows that sum up others; `polygons` and `row_names`, if
# there are any; and `has_z`, for geometries with a third dimension.

# `lengths` says that other arguments call for projected positions.
table_locations <- function(data, coords, crs, lengths) {
  table <- plain_table(data)
  used <- if (!is.null(coords)) named_positions(table, coords)
  summaries <- summary_rows(table)
  table <- blank_rows(table, summaries)
  used <- used %||% find_positions(table, lengths)
  labels <- printable(names(table)[used])
  parsed <- parse_position_names(labels)
  xy <- lapply(1:2, function(i) {
    check_flat(table[[used[i]]], labels[i])
    read_numbers(table[[used[i]]], labels[i])
  })
  list(
    xy = cbind(xy[[1]], xy[[2]]), table = table, used = used, labels = labels,
    crs = crs, named_degrees = all(parsed$family %in% "degrees"),
    summaries = summaries, row_names = text_row_names(data),
    unit = named_unit(labels)
  )
}

text_row_names <- function(data) {
  names <- attr(data, "row.names")
  if (is.character(names)) names
}

named_positions <- function(table, coords) {
  if (!is.character(coords) || length(coords) != 2) {
    stop_input(
      "{.arg coords} must be the names of two columns, x then y, not
       {describe(coords)}."
    )
  }
  if (length(table) < 2) {
    stop_no_positions(table)
  }
  used <- match_columns(coords, table, "coords")
  parsed <- parse_position_names(coords)
  # People say "lat, lon", and unlike x and y the order changes distances.
  if (all(parsed$family %in% "degrees") && identical(parsed$axis, 2:1)) {
    tell_user("Taking {.val {printable(coords[2])}} as the longitude.")
    used <- rev(used)
  }
  used
}

sf_locations <- function(data, coords, crs) {
  check_installed("sf", "to read sf objects")
  refuse_given(
    list(coords = coords), "cannot be used with sf data, which have a geometry",
    "To use columns instead, apply {.fn sf::st_drop_geometry} first."
  )
  geometry <- sf::st_geometry(data)
  own <- crs_of(geometry)
  if (!is.null(own) && !is.null(crs) && !same_crs(own, crs)) {
    stop_input(c(
      "{.arg crs} differs from the system that {.arg data} already has.",
      i = "Leave it out. To change system, use {.fn sf::st_transform}."
    ), class = "crs")
  }
  if (is.null(own)) geometry <- sf::st_set_crs(geometry, NA)
  table <- if (inherits(data, "sf")) sf::st_drop_geometry(data) else list()
  table <- plain_table(table)
  if (is_north_first(geometry)) {
    tell_user(
      "Taking the first coordinate as the latitude or northing, since
       {.code sf::st_axis_order()} is TRUE."
    )
  }
  crs <- own %||% crs
  found <- geometry_positions(swap_if_north_first(geometry), crs)
  summaries <- summary_rows(c(table, list(found$xy[, 1], found$xy[, 2])))
  found$xy[summaries, ] <- NA
  list(
    xy = found$xy, table = blank_rows(table, summaries), used = integer(),
    labels = c("X", "Y"), crs = crs, named_degrees = FALSE,
    summaries = summaries, polygons = found$polygons,
    row_names = text_row_names(data), has_z = has_varying_z(geometry)
  )
}

check_finite <- function(xy, labels) {
  for (i in 1:2) {
    # Rasters and databases fill gaps with values such as -3.4e38.
    rows <- which(abs(xy[, i]) > 1e15)
    if (length(rows) > 0) {
      stop_input(c(
        "Coordinate {.val {labels[i]}} is infinite or impossibly large in
         {name_rows(rows)}.",
        i = "Correct it, or set it to NA to leave the point out."
      ), class = "coordinates")
    }
  }
}

# Adds `degrees` and the final `crs` and `unit`. `space` is the user's window or
# network, which may know what the points do not.
settle_system <- function(points, unit, space) {
  named <- points$named_degrees
  if (named && is.null(points$crs) && (is.null(unit) || fit_globe(points$xy))) {
    points$crs <- wgs84
  }
  points$degrees <- is_degrees(points$crs)
  if (points$degrees) {
    check_degrees(points)
    points$unit <- agreed_unit(unit, "km", "projected longitude and latitude")
    return(points)
  }
  settle_lengths(points, unit, space)
}

settle_lengths <- function(points, unit, space) {
  if (points$named_degrees && fit_globe(points$xy)) {
    stop_input(c(
      "{.val {points$labels}} hold degrees, but {.arg crs} is projected.",
      i = "{.arg crs} is the system that they are in now, so leave it out."
    ), class = "crs")
  }
  if (is.null(points$crs) && is_sf(space) && !is_degrees(crs_of(space))) {
    points$crs <- crs_of(space)
  }
  stated <- unit %||% points$unit
  if (is.null(stated) && !states_lengths(space)) {
    warn_if_degrees(points)
  }
  warn_if_off_scale(points)
  points$unit <- agreed_unit(stated, crs_unit(points$crs), "their system")
  points
}

# A window with a unit, or one that starts at the origin, is not on the globe.
states_lengths <- function(space) {
  if (!inherits(space, c("owin", "linnet"))) {
    return(FALSE)
  }
  frame <- spatstat.geom::Frame(space)
  !is.null(space_unit(space)) || spatstat.geom::inside.owin(0, 0, frame)
}
