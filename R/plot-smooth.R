# The intensity beside the local mean and variance. A ggplot has one fill scale,
# so each panel is scaled to 0-1 and carries its own colour bar.

plot_smooth <- function(view, parts, bw) {
  space <- setup_space(view$setup)
  parts <- choose_parts(parts, colnames(view$setup$coordinates), 1)
  bw <- smoothing_bandwidth(space, bw)
  smoother <- if (on_network(space)) network_smoother else plane_smoother
  smoother <- smoother(space, bw)
  fields <- smooth_fields(
    smoother, view$setup$coordinates[, parts$names, drop = FALSE], bw
  )
  names(fields)[1] <- intensity_heading(space)
  panels <- factor(names(fields), names(fields))
  cells <- do.call(rbind, unname(Map(function(panel, value) {
    cells <- cbind(smoother$places, component = panel, value = value)
    cells$shade <- unit_range(value, value)
    cells[!is.na(value), ]
  }, panels, fields)))
  plot <- map_of(map_space(view, Inf, tiled = FALSE), names(fields)) +
    smoother$layers(cells) +
    colour_bars(space, panels, fields) +
    ggplot2::scale_fill_gradientn(
      colours = viridis_colours, aesthetics = c("colour", "fill"),
      limits = c(0, 1), guide = "none"
    )
  title <- plot_title("intensity and smoothed marks", view, parts$names)
  subtitle <- paste0(
    "Gaussian kernel with standard deviation ", distance_text(bw, space),
    if (on_network(space)) " in a straight line"
  )
  with_text(plot, title, subtitle, c(
    if (anyNA(fields[[2]])) "Blank: too far from any point.", parts$note
  ))
}

smoothing_bandwidth <- function(space, bw) {
  if (!is.null(bw)) {
    return(check_one_length(bw, space, "bw"))
  }
  bw <- as.double(spatstat.explore::bw.scott.iso(plane_points(space)))
  # Points on a line have no spread across it.
  if (isTRUE(bw > 0)) bw else max(frame_sides(space)) / 10
}

intensity_heading <- function(space) {
  unit <- space_unit(space$window)[1] %||% "unit"
  paste0("Intensity (per ", unit, if (!on_network(space)) "\u00b2", ")")
}

smooth_fields <- function(smoother, values, bw) {
  total <- smoother$sum(rep(1, nrow(values)))
  # Beyond three bandwidths from any point, the ratios soon become noise.
  total[total * 2 * pi * bw^2 < exp(-4.5)] <- NA
  fields <- list(intensity = pmax(smoother$intensity, 0))
  for (name in colnames(values)) {
    # Centred first, or a huge mean would swamp a small spread.
    centred <- drop(centre_columns(values[, name, drop = FALSE]))
    shift <- smoother$sum(centred) / total
    of <- if (ncol(values) > 1) paste(" of", name)
    fields[[paste0("Local mean", of)]] <- mean(values[, name]) + shift
    fields[[paste0("Local variance", of)]] <-
      pmax(smoother$sum(centred^2) / total - shift^2, 0)
  }
  fields
}

# Square pixels, 200 along the longer side.
pixel_grid <- function(space) {
  sides <- frame_sides(space)
  rev(pmax(round(200 * sides / max(sides)), 4))
}

kernel_image <- function(space, bw, window, weights = NULL, edge = FALSE) {
  spatstat.explore::density.ppp(
    plane_points(space, window = window), sigma = bw, weights = weights,
    edge = edge, dimyx = pixel_grid(space)
  )
}

# A smoother has `places`, and at those the `intensity` and the kernel `sum` of
# any weights. Its `layers` draw values at the places.
plane_smoother <- function(space, bw) {
  frame <- spatstat.geom::Frame(space$window)
  image <- kernel_image(space, bw, space$window, edge = TRUE)
  inside <- which(!is.na(image$v))
  list(
    places = data.frame(
      x = image$xcol[col(image$v)[inside]], y = image$yrow[row(image$v)[inside]]
    ),
    intensity = image$v[inside],
    sum = function(weights) kernel_image(space, bw, frame, weights)$v[inside],
    layers = function(cells) {
      list(
        ggplot2::geom_raster(
          ggplot2::aes(.data$x, .data$y, fill = .data$shade), cells
        ),
        outline_layer(window_rings(space))
      )
    }
  )
}

network_smoother <- function(space, bw) {
  sides <- frame_sides(space)
  frame <- spatstat.geom::grow.rectangle(
    spatstat.geom::Frame(space$window), max(sides) / 100
  )
  lines <- network_lines(space$network)
  lengths <- segment_lengths(space)
  count <- pmax(ceiling(150 * lengths / max(sides)), 1)
  each <- rep(seq_along(count), count)
  end <- sequence(count) / count[each]
  places <- line_pieces(lines[each, ], end - 1 / count[each], end)
  middles <- space
  middles$x <- (places$x + places$xend) / 2
  middles$y <- (places$y + places$yend) / 2
  sum <- function(weights, points = space) {
    kernel_image(points, bw, frame, weights)[middles[c("x", "y")], drop = FALSE]
  }
  list(
    places = places, sum = sum,
    # Smoothed points over smoothed length.
    intensity = sum(NULL) / sum((lengths / count)[each], middles),
    layers = function(cells) {
      segment_layer(
        cells, "shade", linewidth = if (nrow(lines) > 5000) 0.25 else 0.8
      )
    }
  )
}

# Where `x` lies in the range of `values`, from 0 to 1.
unit_range <- function(x, values) {
  limits <- field_range(values)
  if (diff(limits) > 0) (x - limits[1]) / diff(limits) else x * 0 + 0.5
}

field_range <- function(values) {
  if (all(is.na(values))) c(0, 0) else range(values, na.rm = TRUE)
}

# A bar over each map, under its heading.
colour_bars <- function(space, panels, fields) {
  x <- space$window$xrange
  step <- max(frame_sides(space)) / 25
  y <- space$window$yrange[2] + step
  shade <- (seq_len(64) - 0.5) / 64
  bars <- data.frame(
    component = rep(panels, each = 64), shade = shade, y = y + step / 2,
    x = x[1] + shade * diff(x)
  )
  ticks <- do.call(rbind, unname(Map(function(panel, values) {
    limits <- field_range(values)
    at <- if (diff(limits) > 0) few_breaks(limits, 3) else limits[1]
    along <- unit_range(at, values)
    data.frame(
      component = panel, label = axis_numbers(at), x = x[1] + along * diff(x),
      y = y + step, hjust = 0.5 + (along > 0.93) / 2 - (along < 0.07) / 2
    )
  }, panels, fields)))
  list(
    ggplot2::geom_tile(
      ggplot2::aes(.data$x, .data$y, fill = .data$shade, colour = .data$shade),
      bars, width = diff(x) / 64, height = step
    ),
    segment_layer(
      cbind(ticks, xend = ticks$x, yend = ticks$y + step / 3),
      colour = "grey30", linewidth = 0.25
    ),
    ggplot2::geom_text(
      ggplot2::aes(
        .data$x, .data$y + step / 2, label = .data$label, hjust = .data$hjust
      ),
      ticks, vjust = 0, size = 2.5, colour = "grey20", check_overlap = TRUE
    ),
    ggplot2::expand_limits(y = y + 3 * step)
  )
}
