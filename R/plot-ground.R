# What every map has: panels in true aspect, with their window or network.

# A panel for each of the `parts` and each sample of a `map_space()`. `legend`
# is the height of the legend in inches.
map_of <- function(space, parts = "all", headings = parts, legend = 0) {
  window <- space$window
  limits <- if (space$zoomed) list(x = window$xrange, y = window$yrange)
  titles <- lapply(c(x = "x", y = "y"), in_brackets, length_unit(space))
  panels <- map_panels(space, parts, headings, legend > 0)
  coord <- ggplot2::coord_fixed(xlim = limits$x, ylim = limits$y)
  # A default, so that users can zoom with their own and get no message.
  coord$default <- TRUE
  # A legend that is taller than the panels needs room above and below them.
  gap <- 5 + 36 * max(0, legend - panels$height)
  # A map is in the middle of the page, however narrow, so its text is too.
  centred <- function(...) {
    ggplot2::element_text(hjust = 0.5, margin = ggplot2::margin(...))
  }
  plot <- ggplot2::ggplot() +
    Map(ground_layer, space$grounds, unique(space$sample)) +
    coord +
    map_axis(
      ggplot2::scale_x_continuous, window$xrange, panels$count,
      inset = if (panels$count > 1) 0.12 else -0.02
    ) +
    map_axis(ggplot2::scale_y_continuous, window$yrange, panels$count) +
    ggplot2::labs(x = titles$x, y = titles$y, caption = space$notes) +
    plot_theme() +
    ggplot2::theme(
      axis.line = ggplot2::element_blank(), plot.title = centred(b = 4),
      plot.subtitle = centred(b = gap), plot.caption = centred(t = gap)
    ) +
    panels$facet
  takes_sf(plot, space$crs, limits, titles)
}

# The `facet`, its `count` of panels, and their `height` on a page that is six
# inches wide.
map_panels <- function(space, parts, headings, has_legend) {
  samples <- levels(space$sample)
  sides <- frame_sides(space)
  aspect <- sides[2] / sides[1]
  count <- length(parts) * length(samples)
  grid <- panel_grid(count, aspect, c(if (has_legend) 5 else 6.4, 3.8))
  if (length(samples) == 1) {
    facet <- part_panels(parts, headings, grid)
  } else if (length(parts) == 1) {
    facet <- part_panels(samples, samples, grid, by = "sample")
  } else {
    grid <- list(rows = length(parts), columns = length(samples))
    facet <- crossed_panels(parts, headings, "sample", samples)
  }
  height <- 3.8 * aspect * grid$rows / grid$columns
  list(facet = facet, count = count, height = height)
}

# Ticks stay within the window's `range`, and an `inset` share from its ends, so
# that the numbers of two panels do not meet.
map_axis <- function(scale, range, panels, inset = -0.02) {
  axis <- scale(
    breaks = function(limits) {
      limits <- clamp(limits, range)
      few_breaks(limits + c(inset, -inset) * diff(limits), panels)
    },
    labels = spaced_numbers, expand = ggplot2::expansion(0.03),
    guide = ggplot2::guide_axis(check.overlap = TRUE)
  )
  axis$is_map_axis <- TRUE
  axis
}

ground_layer <- function(ground, sample) {
  if (on_network(ground)) {
    lines <- cbind(network_lines(ground$network), sample)
    width <- if (nrow(lines) > 5000) 0.12 else 0.3
    segment_layer(lines, colour = "grey78", linewidth = width)
  } else if (!is.null(ground$borders)) {
    outline_layer(cbind(ground$borders, sample), linewidth = 0.15)
  } else if (is_tiled(ground)) {
    # Cells reach beyond a window that was drawn through the outer points.
    outline_layer(cbind(window_rings(ground), sample), colour = NA)
  } else {
    outline_layer(cbind(window_rings(ground), sample), fill = "grey98")
  }
}

window_rings <- function(space) {
  ring_table(spatstat.geom::as.polygonal(space$window)$bdry)
}

# The x and y of all `rings`, and the number of each one's `ring`.
ring_table <- function(rings) {
  x <- lapply(rings, `[[`, "x")
  data.frame(
    x = unlist(x), y = unlist(lapply(rings, `[[`, "y")),
    ring = rep(seq_along(rings), lengths(x))
  )
}

outline_layer <- function(rings, fill = NA, colour = "grey65",
                          linewidth = 0.3) {
  ggplot2::geom_polygon(
    ggplot2::aes(.data$x, .data$y, subgroup = .data$ring), rings,
    fill = fill, colour = colour, linewidth = linewidth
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

point_layer <- function(points, ...) {
  ggplot2::geom_point(ggplot2::aes(.data$x, .data$y), points, ...)
}

# `by` names the column that gives the colour.
segment_layer <- function(lines, by = NULL, ...) {
  mapping <- ggplot2::aes(
    .data$x, .data$y, xend = .data$xend, yend = .data$yend
  )
  if (!is.null(by)) mapping$colour <- rlang::quo(.data[[by]])
  ggplot2::geom_segment(mapping, lines, lineend = "round", ...)
}
