# The ground of every map: the window or the network, in true aspect.

map_of <- function(space, panels = 1) {
  window <- space$window
  zoomed <- !is.null(space$view_note)
  coord <- ggplot2::coord_fixed(
    xlim = if (zoomed) window$xrange, ylim = if (zoomed) window$yrange
  )
  titles <- lapply(c(x = "x", y = "y"), in_brackets, length_unit(space))
  plot <- new_plot()
  plot$map_frame <- list(
    x = window$xrange, y = window$yrange, zoomed = zoomed,
    crs = space$plane_crs, panels = panels, titles = titles
  )
  plot +
    ground_layer(space) +
    # A default, so that users can zoom with their own and get no message.
    ggplot2::ggproto(NULL, coord, default = TRUE) +
    ggplot2::labs(x = titles$x, y = titles$y) +
    plot_theme() +
    ggplot2::theme(axis.line = ggplot2::element_blank())
}

ground_layer <- function(space) {
  if (!is.null(space$grounds)) {
    sample_grounds(space)
  } else if (on_network(space)) {
    network_layer(space)
  } else if (!is.null(space$borders)) {
    outline_layer(space$borders, fill = NA, linewidth = 0.15)
  } else if (is_tiled(space)) {
    # Cells reach beyond a window that was drawn through the outer points.
    window_layer(space, fill = NA, colour = NA)
  } else {
    window_layer(space)
  }
}

# Points often fill one corner of a city's network. The window then shrinks to
# them and to `reach` around them.
zoom_to_points <- function(space, reach = 0) {
  margin <- max(reach, diff(range(space$x)) / 10, diff(range(space$y)) / 10)
  around <- function(x, frame) {
    pmin(pmax(range(x) + c(-margin, margin), frame[1]), frame[2])
  }
  x <- around(space$x, space$window$xrange)
  y <- around(space$y, space$window$yrange)
  share <- diff(x) * diff(y) / prod(frame_sides(space))
  if (on_network(space) && isTRUE(share > 0 && share < 0.5)) {
    space$window <- spatstat.geom::owin(
      x, y, unitname = spatstat.geom::unitname(space$window)
    )
    space$view_note <- "Only the part of the network with points is shown."
  }
  space
}

window_layer <- function(space, fill = "grey98", ...) {
  rings <- spatstat.geom::as.polygonal(space$window)$bdry
  x <- lapply(rings, `[[`, "x")
  outline <- data.frame(
    x = unlist(x), y = unlist(lapply(rings, `[[`, "y")),
    ring = rep(seq_along(rings), lengths(x))
  )
  outline_layer(outline, fill, ...)
}

outline_layer <- function(rings, fill, colour = "grey65", linewidth = 0.3) {
  ggplot2::geom_polygon(
    ggplot2::aes(.data$x, .data$y, subgroup = .data$ring), rings,
    fill = fill, colour = colour, linewidth = linewidth
  )
}

network_layer <- function(space) {
  lines <- network_lines(space$network)
  segment_layer(
    lines, colour = "grey78", linewidth = if (nrow(lines) > 5000) 0.12 else 0.3
  )
}

network_lines <- function(net) {
  data.frame(
    x = net$x[net$from], y = net$y[net$from],
    xend = net$x[net$to], yend = net$y[net$to]
  )
}

# The part of each line between the fractions `start` and `end` of its length.
line_pieces <- function(lines, start, end) {
  dx <- lines$xend - lines$x
  dy <- lines$yend - lines$y
  data.frame(
    x = lines$x + start * dx, y = lines$y + start * dy,
    xend = lines$x + end * dx, yend = lines$y + end * dy
  )
}

# `by` names the column that gives the colour.
segment_layer <- function(lines, by = NULL, ...) {
  mapping <- ggplot2::aes(
    .data$x, .data$y, xend = .data$xend, yend = .data$yend
  )
  if (!is.null(by)) mapping$colour <- rlang::quo(.data[[by]])
  ggplot2::geom_segment(mapping, lines, lineend = "round", ...)
}

map_panels <- function(space, names, headings = names) {
  if (!is.null(space$grounds)) {
    return(sample_panels(space, names, headings))
  }
  sides <- frame_sides(space)
  part_panels(names, headings, aspect = sides[2] / sides[1], legend = 1.3)
}
