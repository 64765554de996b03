# Lets a map take users' `geom_sf()` layers. Those replace its coordinate system
# with one that knows nothing of the pattern's.

# `crs` is that of the positions, `limits` those of a zoom, and either may be
# NULL. `titles` are the axes' own.
takes_sf <- function(plot, crs, limits, titles) {
  plot$map_frame <- list(crs = crs, limits = limits, titles = titles)
  class(plot) <- c("limacomp_map", class(plot))
  plot
}

#' @importFrom ggplot2 ggplot_build
#' @method ggplot_build limacomp_map
#' @export
ggplot_build.limacomp_map <- function(plot, ...) {
  if (inherits(plot$coordinates, "CoordSf")) {
    plot$coordinates <- plane_coord(plot$coordinates, plot$map_frame)
    plot <- with_sf_axes(plot)
  }
  NextMethod()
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
  if (isTRUE(coord$default)) copy$limits <- frame$limits %||% coord$limits
  copy
}

# `coord_sf()` finds its own ticks. With a datum they are in another system,
# such as degrees, so the map's numbers and units do not apply.
with_sf_axes <- function(plot) {
  plot$scales <- plot$scales$clone()
  for (name in c("x", "y")) {
    scale <- plot$scales$get_scales(name)
    if (!isTRUE(scale$is_map_axis)) next
    scale$breaks <- ggplot2::waiver()
    if (!is.null(plot$coordinates$datum)) {
      scale$labels <- ggplot2::waiver()
      title <- plot$map_frame$titles[[name]]
      if (identical(plot$labels[[name]], title)) scale$name <- NULL
    }
  }
  plot
}
