# Coordinate systems and units of length. A system is held as a string, or NULL
# if unknown, so that plain longitude and latitude need no sf.

wgs84 <- "EPSG:4326"

is_sf <- function(x) inherits(x, c("sf", "sfc", "sfg", "bbox"))

check_crs <- function(crs) {
  if (is.null(crs)) {
    return(NULL)
  }
  if (is.atomic(crs) && isTRUE(toupper(crs) %in% c("4326", wgs84))) {
    return(wgs84)
  }
  check_installed("sf", "for a `crs` other than 4326")
  wkt <- tryCatch(
    suppressWarnings(sf::st_crs(crs)$wkt),
    error = function(e) NULL
  )
  if (!is_string(wkt)) {
    stop_input(c(
      "{.arg crs} must be a coordinate system, not {describe(crs)}.",
      i = "Give an EPSG code, as in {.code crs = 25830}."
    ), class = "crs")
  }
  refuse_geocentric(wkt)
}

crs_of <- function(x) {
  check_installed("sf", "to read sf objects")
  crs <- sf::st_crs(x)
  # A GeoPackage must name a system, so it has two that mean none.
  undefined <- "^\\w+\\[\"(GCS_)?undefined"
  if (!is.na(crs) && !grepl(undefined, crs$wkt, ignore.case = TRUE)) {
    refuse_geocentric(crs$wkt)
  }
}

refuse_geocentric <- function(wkt) {
  if (grepl("geocentricX", wkt, fixed = TRUE)) {
    stop_input(c(
      "The system {.val {sf::st_crs(wkt)$Name}} is geocentric: its X and Y pass
       through the Earth, and give no distances on the ground.",
      i = "Bring the data to the surface with
           {.code sf::st_transform(data, 4326)}."
    ), class = "crs")
  }
  wkt
}

# Under `sf::st_axis_order(TRUE)`, sf holds the northing or latitude first in
# the systems that are defined so. We always hold it second.
is_north_first <- function(geometry) {
  sf::st_axis_order() && isTRUE(sf::st_crs(geometry)$yx)
}

# From sf's order of the axes to ours, or back.
swap_if_north_first <- function(geometry) {
  if (!is_north_first(geometry)) {
    return(geometry)
  }
  sf::st_set_crs(sf::st_zm(geometry) * rbind(0:1, 1:0), sf::st_crs(geometry))
}

same_crs <- function(a, b) identical(a, b) || sf::st_crs(a) == sf::st_crs(b)

is_degrees <- function(crs) {
  !is.null(crs) && (crs == wgs84 || isTRUE(sf::st_crs(crs)$IsGeographic))
}

change_crs <- function(xy, from, to) {
  if (nrow(xy) == 0 || same_crs(from, to)) {
    return(xy)
  }
  moved <- tryCatch(
    suppressWarnings(sf::sf_project(
      sf::st_crs(from), sf::st_crs(to), xy, authority_compliant = FALSE
    )),
    error = function(e) NA
  )
  if (!all(is.finite(moved))) {
    stop_input(c(
      "Coordinates in {.val {sf::st_crs(from)$Name}} cannot be transformed to
       {.val {sf::st_crs(to)$Name}}.",
      i = "Check with {.fn sf::st_crs} that each input has the right system."
    ), class = "crs")
  }
  moved
}

check_unit <- function(unit) {
  if (is.null(unit)) {
    return(NULL)
  }
  if (!is.character(unit) || !length(unit) %in% 1:2 || anyNA(unit)) {
    stop_input(
      "{.arg unit} must be a name such as {.val m}, or its singular and plural,
       not {describe(unit)}."
    )
  }
  if (grepl("^deg", unit[1], ignore.case = TRUE)) {
    stop_input(c(
      "{.arg unit} must be a unit of length.",
      i = "For longitude and latitude, use {.code crs = 4326}."
    ), class = "degrees")
  }
  printable(unit)
}

# The singular and plural of a unit that is known in up to two ways.
agreed_unit <- function(stated, known, source) {
  if (isTRUE(unit_row(stated) != unit_row(known))) {
    stop_input(c(
      "The points' unit is {.val {stated[1]}}, but that of {source} is
       {.val {known[1]}}.",
      i = "Lengths are not converted. Put all inputs in one unit, and
           {.fn spatstat.geom::rescale} the pattern if you want another."
    ), class = "crs")
  }
  unit <- known %||% stated
  row <- unit_row(unit)
  if (is.na(row)) unit else c(unit_names$singular[row], unit_names$plural[row])
}

crs_unit <- function(crs) {
  unit <- if (!is.null(crs)) sf::st_crs(crs)$units_gdal
  if (is_string(unit) && unit != "unknown") unit
}

# A window or network keeps its own unit, and otherwise takes the points'.
with_unit <- function(space, unit, what) {
  own <- space_unit(space)
  unit <- agreed_unit(unit, own, what)
  if (is.null(own) && !is.null(unit)) {
    spatstat.geom::unitname(space) <- unit
  }
  space
}
