# The borders between classes of points on a map.

# A layer, or NULL. `classes` are whole numbers, for the points of the `space`.
border_layer <- function(space, classes) {
  samples <- unique(space$sample)
  pixels <- 250000 / length(samples)
  paths <- do.call(rbind, Map(function(ground, classes, sample) {
    paths <- if (!on_network(ground)) border_paths(ground, classes, pixels)
    if (!is.null(paths)) cbind(paths, sample)
  }, space$grounds, split(classes, factor(space$sample, samples)), samples))
  if (!is.null(paths)) {
    ggplot2::geom_path(
      ggplot2::aes(.data$x, .data$y, group = .data$ring), paths,
      colour = "grey15", linewidth = if (length(samples) > 4) 0.15 else 0.25
    )
  }
}

# Each pixel takes the class of its nearest point, unless it is outside the
# window or in a gap. A border is a contour of the share of one class nearby.
border_paths <- function(ground, classes, pixels) {
  sides <- frame_sides(ground)
  if (length(unique(classes)) == 1 || any(sides == 0)) {
    return(NULL)
  }
  window <- ground$window
  counts <- clamp(round(sides * sqrt(pixels / prod(sides))), c(8, 2000))
  x <- seq(window$xrange[1], window$xrange[2], length.out = counts[1])
  y <- seq(window$yrange[1], window$yrange[2], length.out = counts[2])
  grid <- expand.grid(x = x, y = y)
  points <- plane_points(ground)
  nearest <- spatstat.geom::nncross(plane_points(grid, window = window), points)
  spacing <- spatstat.geom::nndist(points, k = min(6, length(classes) - 1))
  reach <- stats::quantile(spacing, 0.9) * if (is_tiled(ground)) 0.65 else 1
  blank <- nearest$dist > reach |
    !spatstat.geom::inside.owin(grid$x, grid$y, window)
  lines <- unlist(lapply(unique(classes), function(class) {
    share <- blurred(matrix(classes[nearest$which] == class, counts[1]))
    share[blank] <- NA
    if (isTRUE(any(share > 0.5) && any(share < 0.5))) {
      grDevices::contourLines(x, y, share, levels = 0.5)
    }
  }), recursive = FALSE)
  if (length(lines) > 0) ring_table(lines)
}

# The mean of three by three pixels, which takes the steps out of a contour.
blurred <- function(image) {
  down <- function(x) {
    rows <- seq_len(nrow(x))
    (x[pmax(rows - 1, 1), ] + x + x[pmin(rows + 1, nrow(x)), ]) / 3
  }
  t(down(t(down(image))))
}
