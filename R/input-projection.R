# Longitude and latitude to kilometres, by Lambert's azimuthal equal-area
# projection of the WGS 84 ellipsoid (Snyder, 1987, Map Projections: A Working
# Manual, section 24). It keeps intensities exact, has no seam at the date line
# or the poles, and holds distances to 1% within 1,790 km of its centre.

equator_km <- 6378.137
eccentricity <- sqrt(1 - (1 - 1 / 298.257223563)^2)

# Proportional to the ellipsoid's area between the equator and a latitude.
zone_area <- function(lat) {
  e <- eccentricity
  s <- sinpi(lat / 180)
  (1 - e^2) * (s / (1 - (e * s)^2) + atanh(e * s) / e)
}

# The radius of the sphere with the ellipsoid's area.
sphere_km <- equator_km * sqrt(zone_area(90) / 2)

project_degrees <- function(lonlat, centre) {
  lon <- (lonlat[, 1] - centre[1]) / 180
  lat <- asin(zone_area(lonlat[, 2]) / zone_area(90))
  lat0 <- asin(zone_area(centre[2]) / zone_area(90))
  east <- cos(lat) * sinpi(lon)
  north <- cos(lat0) * sin(lat) - sin(lat0) * cos(lat) * cospi(lon)
  up <- sin(lat0) * sin(lat) + cos(lat0) * cos(lat) * cospi(lon)
  # The polar form stays finite opposite the centre.
  radius <- 2 * sphere_km * sin(atan2(sqrt(east^2 + north^2), up) / 2)
  bearing <- atan2(north, east)
  # Makes the scale true in every direction at the centre.
  aspect <- equator_km * cospi(centre[2] / 180) / (sphere_km * cos(lat0)) /
    sqrt(1 - (eccentricity * sinpi(centre[2] / 180))^2)
  cbind(radius * cos(bearing) * aspect, radius * sin(bearing) / aspect)
}

# The largest relative error of a short distance at each projected point.
distortion <- function(xy) {
  1 / sqrt(pmax(1 - rowSums(xy^2) / (2 * sphere_km)^2, 1e-12)) - 1
}

# The midrange suits a compact set and the median one with strays. They are
# taken of directions in space, where the date line is nothing special.
projection_centre <- function(lonlat) {
  if (nrow(lonlat) == 0) {
    return(c(0, 0))
  }
  lon <- lonlat[, 1] / 180
  lat <- lonlat[, 2] / 180
  space <- cbind(cospi(lat) * cospi(lon), cospi(lat) * sinpi(lon), sinpi(lat))
  midrange <- function(x) mean(range(x))
  centres <- lapply(c(midrange, mean, stats::median), function(middle) {
    v <- apply(space, 2, middle)
    centre <- c(atan2(v[2], v[1]), atan2(v[3], sqrt(v[1]^2 + v[2]^2)))
    # The formulas are 0 / 0 for a centre exactly on a pole.
    round(c(centre[1], max(min(centre[2], 1.569), -1.569)) * 180 / pi, 2)
  })
  distorted <- vapply(centres, function(centre) {
    sum(distortion(project_degrees(lonlat, centre)) > 0.01)
  }, 0)
  centres[[which.min(distorted)]]
}

# Adds `plane`, the positions to use, and for degrees their `centre`.
project_points <- function(points) {
  points$plane <- points$xy
  if (!points$degrees) {
    return(points)
  }
  lonlat <- change_crs(points$xy, points$crs, wgs84)
  points$centre <- projection_centre(lonlat)
  points$plane <- project_degrees(lonlat, points$centre)
  tell_user(
    "Projected longitude and latitude to kilometres (Lambert azimuthal
     equal-area, centred on longitude {points$centre[1]}, latitude
     {points$centre[2]})."
  )
  warn_if_distorted(distortion(points$plane), points$rows)
  points
}

# The system of the projected positions, or NULL.
plane_crs <- function(points) {
  if (!points$degrees) {
    return(points$crs)
  }
  paste0(
    "+proj=laea +lon_0=", sprintf("%.2f", points$centre[1]),
    " +lat_0=", sprintf("%.2f", points$centre[2]), " +datum=WGS84 +units=km"
  )
}

warn_if_distorted <- function(error, rows) {
  if (!any(error > 0.01)) {
    return(invisible())
  }
  rows <- rows[order(-error)]
  error <- sort(error, decreasing = TRUE)
  warn_user(c(
    "The projection distorts distances by more than 1% around
     {big_number(sum(error > 0.01))} of {big_number(length(rows))} points, and
     by up to {big_number(signif(100 * max(error), 2))}%.",
    x = if (any(error > 0.1)) {
      "{sum(error > 0.1)} point{?s} {?lies/lie} over 5,000 km from the centre,
       perhaps by mistake: {name_rows(rows[error > 0.1])}."
    } else {
      "Furthest out: {name_rows(rows[error > 0.01])}."
    },
    i = "Leave out stray points, analyse regions apart, or choose a projection
         with {.fn sf::st_transform}."
  ), class = "distortion")
}

# Brings the vertices of a window or network, whose system is `crs`, into the
# points' plane. Without a system they are taken to share the points'.
to_plane <- function(xy, crs, points, arg) {
  if (!points$degrees) {
    return(to_lengths(xy, crs, points, arg))
  }
  if (is.null(crs) && !fit_globe(xy)) {
    stop_no_common_system(arg)
  }
  project_degrees(change_crs(xy, crs %||% points$crs, wgs84), points$centre)
}

to_lengths <- function(xy, crs, points, arg) {
  if (is.null(crs)) {
    return(xy)
  }
  if (is.null(points$crs)) {
    stop_input(c(
      "{.arg {arg}} is in longitude and latitude, but the points' system is
       unknown.",
      i = "Give it as {.arg crs}: 4326 if they are in degrees too."
    ), class = "crs")
  }
  change_crs(xy, crs, points$crs)
}

stop_no_common_system <- function(arg) {
  stop_input(c(
    "The points are in longitude and latitude, but {.arg {arg}} has no
     coordinate system to match them to.",
    i = "Make the points sf with {.fn sf::st_as_sf}, and bring them into the
         {arg}'s system with {.fn sf::st_transform}.",
    i = "Or give {.arg {arg}} as an sf object that has a system."
  ), class = "crs")
}
