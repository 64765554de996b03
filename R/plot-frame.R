# A map's axes and coordinate system. They are completed at drawing, because
# `geom_sf()` replaces the system with one that knows nothing of the pattern's.

# The `frame` has the window's `x` and `y` ranges, whether it is `zoomed` to
# them, the `crs` of the positions or NULL, the number of `panels`, and the
# axes' own `titles`.
framed_map <- function(plot, frame) {
  with_sf <- inherits(plot$coordinates, "CoordSf")
  if (with_sf) plot$coordinates <- plane_coord(plot$coordinates, frame)
  # The user may ask for axes in another system, such as degrees.
  foreign <- with_sf && !is.null(plot$coordinates$datum)
  axes <- list(x = ggplot2::scale_x_continuous, y = ggplot2::scale_y_continuous)
  unset <- ggplot2::waiver()
  plot$scales <- plot$scales$clone()
  for (name in Filter(Negate(plot$scales$has_scale), names(axes))) {
    stale <- foreign && identical(plot$labels[[name]], frame$titles[[name]])
    breaks <- frame_breaks(frame[[name]], frame$panels)
    plot$scales$add(axes[[name]](
      name = if (!stale) unset, labels = if (foreign) unset else axis_numbers,
      # `coord_sf()` finds its own.
      breaks = if (with_sf) unset else breaks,
      expand = ggplot2::expansion(0.03),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ))
  }
  plot
}

# No ticks beside what lies outside the frame, such as a colour bar.
frame_breaks <- function(range, panels) {
  range <- range + c(-1, 1) * diff(range) / 50
  force(panels)
  function(limits) few_breaks(pmin(pmax(limits, range[1]), range[2]), panels)
}

# A copy of `coord` that draws sf layers in the system of the positions, or the
# positions in the system that the user chose.
plane_coord <- function(coord, frame) {
  plane <- if (!is.null(frame$crs)) sf::st_crs(frame$crs)
  copy <- ggplot2::ggproto(NULL, coord)
  if (is.null(coord$crs)) {
    copy$crs <- plane
    # The axes stay in the unit that their titles name.
    if (isTRUE(coord$datum == sf::st_crs(4326))) copy$datum <- NULL
  } else {
    copy$default_crs <- coord$default_crs %||% plane
  }
  if (frame$zoomed && isTRUE(coord$default)) copy$limits <- frame[c("x", "y")]
  copy
}
