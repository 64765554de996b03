# The map of significant points.

plot_test_map <- function(test, parts, rings, by_part) {
  setup <- test$setup
  ranges <- significant_ranges(test)
  z <- by_point(test, test$z)
  flags <- point_flags(test, ranges, z)
  found <- flags$above | flags$below | flags$edge
  mirrors <- setup_mirrors(setup, if (has_z(test)) z else found + 0)
  parts <- found_parts(parts, found, z, mirrors)
  reach <- if (is.null(rings)) 0 else largest_distance(setup)
  space <- map_space(test, reach)
  some_parts <- any(found) && ncol(z) - length(mirrors) > 1 &&
    (by_part || length(parts$names) < ncol(z))
  ringed <- if (!is.null(rings)) {
    shown <- panel_ranges(ranges, setup$r, parts$names, by_part)
    ring_layers(test, space, rings, shown)
  }
  sizes <- in_panels(abs(z) * found, parts, by_part)
  shades <- state_shades(
    lapply(flags, in_panels, parts, by_part), sizes,
    state_styles(space, some_parts), ringed$directions, is.na(space$rows)
  )
  plot <- point_map(space, sizes, shades, under = ringed$under) + ringed$over
  with_test_text(plot, test, parts, ringed$notes, by_part)
}

# "edge" is a significant curve that only touches its envelope, and has no z to
# give its direction.
state_styles <- function(space, some_parts) {
  quiet <- if (is_tiled(space)) "grey90" else "grey75"
  colour <- c(
    direction_colours, edge = "grey30",
    quiet = if (on_network(space)) "white" else quiet, untested = "#009E73",
    faint = faint_colour
  )
  symbol <- c(direction_shapes, 22, if (on_network(space)) 21 else 16, 4, 16)
  minor <- c(rep(FALSE, 4), !is_tiled(space), TRUE, TRUE)
  filled <- is_tiled(space) & !minor
  data.frame(
    colour, symbol, minor, row.names = names(colour),
    label = c(
      direction_labels, "On its edge",
      paste0("Not significant", if (some_parts) "\nin this part"),
      "Not tested", "Not tested"
    ),
    key_shape = ifelse(filled, 22, symbol),
    key_size = ifelse(filled, 3.6, ifelse(minor, 1.6, 2.2)),
    key_edge = ifelse(on_network(space) & symbol > 20, "grey35", colour)
  )
}

untested_style <- function(untested) {
  if (would_swamp(untested)) "faint" else "untested"
}

# Point by component: whether it is `above`, `below`, on the `edge`, `tested`.
point_flags <- function(test, ranges, z) {
  leaves <- function(direction) {
    own <- ranges[ranges$direction == direction, ]
    cells <- cbind(
      table_points(own, test$setup$study), match(own$component, colnames(z))
    )
    replace(array(FALSE, dim(z), dimnames(z)), cells, TRUE)
  }
  spread <- function(flags) by_point(test, flags, FALSE)
  flags <- list(
    above = leaves("above"), below = leaves("below"),
    tested = spread(is_counted(test)) &
      spread(colSums(!is.na(test$central)) > 0)
  )
  outside <- flags$above | flags$below
  if (test$options$combine) outside <- rowSums(outside) > 0
  touching <- spread(test$results$significant) & !outside
  signed <- spread(!test$results$z %in% c(NA, 0))
  leading <- rep(test$results$leading, each = joined_count(test))
  leads <- touching & signed & spread(leading == colnames(z))
  flags$above <- flags$above | (leads & z > 0)
  flags$below <- flags$below | (leads & z < 0)
  flags$edge <- touching & !signed
  flags
}

# `sizes` are those of z. The legend also has the directions of any `rings`.
# Points of the `ground` have no state.
state_shades <- function(flags, sizes, styles, rings, ground) {
  flags <- lapply(flags, as.vector)
  sizes <- as.vector(sizes)
  state <- flags$above + 2L * flags$below
  inside <- state == 0
  state[inside] <- (6L - flags$tested * (1L + flags$edge))[inside]
  state[ground] <- NA
  untested <- untested_style(state[!ground] == 6)
  styles <- styles[c(rownames(styles)[1:5], untested), ]
  depths <- z_depths(replace(sizes, state > 4, NA))
  styled_shades(state, sizes, styles, rings, depths)
}

# Each `state` is a row of `styles`, whose first four are significant. The
# legend has those that occur, and those that are `listed`.
styled_shades <- function(state, sizes, styles, listed, depths = NULL) {
  significant <- state <= 4
  # Among specks, the points that were tested must stand out.
  if ("faint" %in% rownames(styles) && styles["quiet", "colour"] == "grey75") {
    styles["quiet", c("colour", "key_edge")] <- "grey50"
  }
  points <- data.frame(
    shade = rownames(styles)[state], symbol = styles$symbol[state],
    minor = styles$minor[state], significant,
    faint = rownames(styles)[state] == "faint",
    rank = significant + pmax(as.vector(sizes), 0, na.rm = TRUE) * significant
  )
  points$depth <- depths$depth
  styles <- styles[rownames(styles) %in% c(points$shade, listed), ]
  colours <- stats::setNames(styles$colour, rownames(styles))
  keys <- list(
    shape = styles$key_shape, size = styles$key_size, colour = styles$key_edge,
    stroke = 0.4
  )
  scale <- function(paint) {
    list(key_scale(paint, colours, styles$label, keys), depths$scale)
  }
  list(points = points, scale = scale, height = 1.4 + nrow(styles) / 6)
}

# Significant points deepen with the size of z. The others keep their colour.
z_depths <- function(sizes) {
  if (all(is.na(sizes))) {
    return(NULL)
  }
  low <- floor(-bulk_limit(-sizes, -1e6))
  span <- max(bulk_limit(sizes) - low, 2)
  step <- ceiling(span / 4)
  breaks <- low + step * 0:round(span / step)
  limits <- range(breaks)
  labels <- axis_numbers(breaks)
  if (any(sizes > limits[2], na.rm = TRUE)) {
    labels[length(labels)] <- paste(labels[length(labels)], "or more")
  }
  greys <- grDevices::grey(seq(0.6, 0, length.out = length(breaks)))
  keys <- list(shape = 22, size = 3.6, stroke = 0, fill = greys, alpha = 1)
  guide <- ggplot2::guide_legend(order = 3, override.aes = keys)
  list(depth = clamp(sizes, limits), scale = list(
    ggplot2::scale_alpha_continuous(
      range = c(0.4, 1), limits = limits, breaks = breaks, labels = labels,
      na.value = 1, guide = guide
    ),
    ggplot2::labs(alpha = "Size of z")
  ))
}
