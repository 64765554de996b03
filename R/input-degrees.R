# Keeps degrees from being taken for lengths, and lengths for degrees.

# Longitude may also run from 0 to 360.
off_globe <- function(xy) xy[, 1] < -180 | xy[, 1] > 360 | abs(xy[, 2]) > 90

fit_globe <- function(xy) !any(off_globe(xy))

check_degrees <- function(points) {
  xy <- points$xy
  off <- which(off_globe(xy))
  if (length(off) == 0) {
    return(invisible())
  }
  swapped <- xy[, 2:1, drop = FALSE]
  stop_input(c(
    "{.val {points$labels}} should be longitude and latitude, but are out of
     range in {name_rows(points$rows[off])}.",
    x = "Row {points$rows[off[1]]} has {xy[off[1], 1]} and {xy[off[1], 2]}.",
    i = if (fit_globe(swapped)) {
      "They seem to be swapped. Exchange the columns, or their names."
    } else if (length(off) > nrow(xy) / 2) {
      "If they are projected, give their system, as in {.code crs = 25830},
       or their unit, as in {.code unit = \"m\"}. That overrules a file too.
       For an sf object, use {.fn sf::st_set_crs}."
    } else {
      "Correct them, or set them to NA to leave those points out."
    }
  ), class = "degrees")
}

# A plot is measured from a corner of its own, and coarsely. Degrees are given
# to many decimals, and lie far from their origin for the area that they cover.
resemble_degrees <- function(xy) {
  if (nrow(xy) < 2 || all(abs(xy) <= 1) || all(xy == trunc(xy))) {
    return(FALSE)
  }
  # Quantiles, so that a few stray points do not hide the rest.
  box <- apply(xy, 2, stats::quantile, c(0.05, 0.95), names = FALSE, type = 1)
  if (!fit_globe(box) && !fit_globe(box[, 2:1])) {
    return(FALSE)
  }
  span <- max(box[2, ] - box[1, ])
  gap <- sqrt(sum(pmax(box[1, ], -box[2, ], 0)^2))
  span > 0 && gap > remoteness_needed(xy) * span
}

remoteness_needed <- function(xy) {
  fine <- mean(abs(xy - round(xy, 2)) > 1e-9) > 0.5
  if (!fine || nrow(xy) < 5) {
    30
  } else if (all(xy >= 0 & xy <= 100) || any(abs(xy) > 180)) {
    4
  } else {
    0.5
  }
}

warn_if_degrees <- function(points) {
  if (resemble_degrees(points$xy)) {
    warn_user(c(
      "The coordinates {.val {points$labels}} look like degrees, but are being
       used as lengths.",
      i = "If they are longitude and latitude, in that order, use
           {.code as_pattern(data, crs = 4326)} or {.fn sf::st_set_crs}.",
      i = "If they are lengths, name their unit:
           {.code as_pattern(data, unit = \"m\")}."
    ), class = "degrees")
  }
}
