# Builds the pattern of one sample, and records where its points came from.

sample_pattern <- function(points, columns, window, network) {
  X <- if (is.null(network)) {
    planar_pattern(points, window %||% polygon_window(points), columns)
  } else {
    network_pattern(points, network, columns)
  }
  final <- spatstat.geom::coords(X)
  source <- list(
    rows = points$rows, x = final$x, y = final$y, original = points$xy,
    crs = points$crs, columns = as.character(names(columns)),
    chosen = points$chosen, n_rows = points$n_rows
  )
  source$plane_crs <- plane_crs(points)
  source$shapes <- polygon_shapes(points)
  source$names <- table_point_names(points)
  if (length(points$summaries) > 0) source$summaries <- points$summaries
  attr(X, "limacomp_source") <- source
  X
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
