# How far a projected system's distances are from those on the ground.

warn_if_off_scale <- function(points) {
  if (is.null(points$crs) || nrow(points$xy) == 0) {
    return(invisible())
  }
  error <- scale_error(points$xy, points$crs)
  crs <- sf::st_crs(points$crs)
  # Nobody chooses Mercator for its distances: web maps hand it out.
  mercator <- grepl("+proj=merc ", crs$proj4string, fixed = TRUE)
  if (error > if (mercator) 0.01 else 0.03) {
    warn_user(c(
      "The {name} projection distorts distances here by up to
       {big_number(signif(100 * error, 2))}%.",
      i = "Use {.code sf::st_transform(data, 4326)} first, or a local system."
    ), class = "distortion", name = if (mercator) "Mercator" else crs_name(crs))
  }
}

crs_name <- function(crs) if (crs$Name == "unknown") "given" else crs$Name

# The largest relative error of a short distance in any direction, from the axes
# of Tissot's ellipse. It is 0 for a system that is not tied to the globe.
scale_error <- function(xy, crs) {
  metres <- axis_metres(crs)
  if (is.na(metres)) {
    return(0)
  }
  # The error is smooth, so the outline and a few points inside show it.
  inside <- round(seq(1, nrow(xy), length.out = 50))
  xy <- xy[unique(c(grDevices::chull(xy), inside)), , drop = FALSE]
  step <- 100 / metres
  moved <- rbind(
    xy, cbind(xy[, 1] + step, xy[, 2]), cbind(xy[, 1], xy[, 2] + step)
  )
  lonlat <- tryCatch(
    suppressWarnings(sf::sf_project(
      sf::st_crs(crs), sf::st_crs(wgs84), moved,
      keep = TRUE, authority_compliant = FALSE
    )),
    error = function(e) moved * NA
  )
  lonlat[!is.finite(lonlat)] <- NA
  ground <- on_ellipsoid(lonlat) / 100
  n <- nrow(xy)
  start <- ground[seq_len(n), , drop = FALSE]
  east <- ground[n + seq_len(n), , drop = FALSE] - start
  north <- ground[2 * n + seq_len(n), , drop = FALSE] - start
  middle <- rowSums(east^2 + north^2) / 2
  gap <- sqrt(rowSums(east^2 - north^2)^2 / 4 + rowSums(east * north)^2)
  axes <- sqrt(pmax(c(middle + gap, middle - gap), 0))
  max(0, abs(1 / axes[axes > 0] - 1), na.rm = TRUE)
}

# The length of a projected system's unit in metres, or NA.
axis_metres <- function(wkt) {
  pattern <- r"{(?s)PROJCRS.*?CS\[Cartesian.*?LENGTHUNIT\["[^"]*",([0-9.e-]+)}"
  as.double(regmatches(wkt, regexec(pattern, wkt, perl = TRUE))[[1]][2])
}

# Positions in space, in metres from the Earth's centre.
on_ellipsoid <- function(lonlat) {
  lon <- lonlat[, 1] / 180
  lat <- lonlat[, 2] / 180
  normal <- 1000 * equator_km / sqrt(1 - (eccentricity * sinpi(lat))^2)
  normal * cbind(
    cospi(lat) * cospi(lon), cospi(lat) * sinpi(lon),
    (1 - eccentricity^2) * sinpi(lat)
  )
}
