#' Make a point pattern from a table or sf points
#'
#' Turns a table with a row for each point into a spatstat pattern, in the
#' plane or on a linear network. The other columns become its marks.
#'
#' @param data A data frame or tibble, or an `sf` object of `POINT`s.
#' @param coords Two strings: the names of the x and y columns. By default they
#'   are found by their names. Not for `sf` points.
#' @param marks A character vector: the names of the mark columns. The default
#'   is every other column, and `character()` gives none.
#' @param window The study region: a [spatstat.geom::owin()], or `sf` polygons
#'   or a bounding box. The default is estimated from the points.
#' @param network A [spatstat.linnet::linnet()] or `sf` lines, for a pattern on
#'   a network. Give this or `window`, not both.
#' @param ... Must be empty.
#' @param crs The system that the coordinates are in now, if `data` does not
#'   say: an EPSG code, or anything else that `sf::st_crs()` takes. Only `4326`,
#'   longitude and latitude, works without the sf package.
#' @param unit A string such as `"m"`, or two for singular and plural: the name
#'   of the coordinates' unit of length. It converts nothing. The default comes
#'   from the coordinate system, the window or names such as `East_m`.
#'
#' @section Coordinates:
#' Columns are recognised in any letter case and with any punctuation: `x` and
#' `y`, `gx`, `Xloc`, `x_utm`, `coords.x1`, `easting` and `northing`, `East_m`,
#' `lon` and `lat`, `lng`, `longitude`, `decimalLongitude` and the like. A
#' projected pair is preferred to longitude and latitude, with a message. Two
#' pairs of the same kind are an error.
#'
#' Rows with a missing coordinate or an empty geometry are left out, with one
#' warning. Infinite coordinates are an error. Repeated locations are kept.
#'
#' @section Longitude and latitude:
#' These are projected to kilometres, by Lambert's azimuthal equal-area
#' projection centred on the points. A warning names the rows around which
#' distances are distorted by more than 1%, which happens beyond 1,790 km from
#' the centre. Projected `sf` points keep their system and unit.
#'
#' Other coordinates are used as lengths, with a warning if their values look
#' like degrees. Values alone cannot always tell, so give `crs = 4326` for
#' degrees in columns named `x` and `y`. Giving `unit` says they are lengths.
#'
#' @section Windows and networks:
#' The default window is the points' convex hull, enlarged by
#' [spatstat.geom::ripras()], or a rectangle if they enclose no area. A point
#' outside a given window is an error. `sf` polygons are merged, keep their
#' holes and are transformed to the points' system. An `owin` is taken to be in
#' the points' own coordinates, even if those are degrees.
#'
#' `sf` lines are transformed likewise, and joined only where they share a
#' vertex exactly. A `linnet` has no coordinate system, so the points must
#' already be in its coordinates, and not in degrees. Each point moves to the
#' nearest place on the network, and a message says how far.
#'
#' @section Marks:
#' Missing values, factors and text are kept. Text that is plainly numeric
#' becomes numeric, except codes such as `"007"`. Spoilt numbers such as
#' `"12,5"` or `"<0.5"` are an error in a column named in `marks`, and otherwise
#' stay text. List and matrix columns are left out, with a message, and so are
#' columns with neither a name nor a value, without one.
#'
#' Names are kept as they are, except that blank and repeated ones are made
#' distinct. On a network spatstat reserves `x`, `y`, `seg` and `tp`, so
#' `marks()` shows marks of those names as `x.1` and so on.
#'
#' @return A [spatstat.geom::ppp()], or with `network` a
#'   [spatstat.linnet::lpp()]. It remembers each point's row and original
#'   coordinates, so that results can refer to `data`.
#' @export
#' @examples
#' trees <- data.frame(
#'   East_m = c(2, 14, 9, 17, 5, 11),
#'   North_m = c(3, 1, 8, 12, 15, 19),
#'   species = c("oak", "ash", "oak", "oak", "ash", "oak"),
#'   height = c(21.5, 14, 18.2, 25, 9.7, 16)
#' )
#' as_pattern(trees)
#' as_pattern(trees, marks = "height", window = spatstat.geom::square(20))
#'
#' towns <- data.frame(
#'   lon = c(-4.02, -1.86, -2.13, -3.93),
#'   lat = c(39.86, 38.99, 40.07, 38.99),
#'   jobs = c(310, 540, 180, 260)
#' )
#' as_pattern(towns)
as_pattern <- function(data, coords = NULL, marks = NULL, window = NULL,
                       network = NULL, ..., crs = NULL, unit = NULL) {
  check_dots(...)
  if (missing(data)) {
    stop_input("{.arg data} is missing: give a data frame or sf points.")
  }
  made <- table_to_pattern(
    data, coords, marks, window, network, crs = crs, unit = unit
  )
  if (length(made$missing) > 0) {
    warn_user(
      "Left out {big_number(length(made$missing))} of {big_number(NROW(data))}
       rows for missing coordinates: {name_rows(made$missing)}.",
      class = "missing"
    )
  }
  made$pattern
}

# The pattern, and the rows left out of it, which the caller must report.
table_to_pattern <- function(data, coords = NULL, marks = NULL, window = NULL,
                             network = NULL, ..., crs = NULL, unit = NULL) {
  check_dots(...)
  check_table(data)
  check_space(window, network)
  read <- if (is_sf(data)) sf_locations else table_locations
  places <- read(data, coords, check_crs(crs))
  check_finite(places$xy, places$labels)
  located <- stats::complete.cases(places$xy)
  places$rows <- which(located)
  places$xy <- places$xy[located, , drop = FALSE]
  columns <- table_marks(places, marks)

  places <- settle_system(places, check_unit(unit), window %||% network)
  if (places$degrees && inherits(network, "linnet")) {
    stop_no_common_system("network")
  }
  places <- project_places(places)
  X <- if (is.null(network)) {
    planar_pattern(places, window, columns)
  } else {
    network_pattern(places, network, columns)
  }
  final <- spatstat.geom::coords(X)
  attr(X, "limacomp_source") <- list(
    rows = places$rows, x = final$x, y = final$y, original = places$xy,
    crs = places$crs, columns = as.character(names(columns)),
    chosen = !is.null(marks), n_rows = length(located)
  )
  list(pattern = X, missing = which(!located))
}

check_table <- function(data) {
  if (!inherits(data, c("data.frame", "sfc"))) {
    stop_input(c(
      "{.arg data} must be a data frame or sf points, not {describe(data)}.",
      i = if (inherits(data, c("ppp", "lpp"))) {
        "It is a point pattern already, and can be used as it is."
      } else if (is_string(data)) {
        "Read a file first, with {.fn read.csv} or {.fn sf::st_read}."
      } else {
        "Convert it with {.fn as.data.frame} or {.fn sf::st_as_sf}."
      }
    ))
  }
}

check_space <- function(window, network) {
  if (!is.null(window) && !is.null(network)) {
    stop_input(c(
      "{.arg window} and {.arg network} cannot both be given.",
      i = "A network is its own study region, so leave {.arg window} out."
    ))
  }
  fits <- function(x, class) is.null(x) || inherits(x, class) || is_sf(x)
  if (!fits(window, "owin")) {
    stop_input(c(
      "{.arg window} must be an owin or sf polygons, not {describe(window)}.",
      i = "For a rectangle, use {.code spatstat.geom::owin(xrange, yrange)}."
    ), class = "window")
  }
  if (!fits(network, "linnet")) {
    stop_input(
      "{.arg network} must be a linnet or sf lines, not {describe(network)}.",
      class = "network"
    )
  }
  # A linnet read from a file arrives without its methods.
  if (!is.null(network)) loadNamespace("spatstat.linnet")
}
