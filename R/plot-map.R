# The map of significant points.

plot_test_map <- function(test, parts, rings, by_part) {
  setup <- test$setup
  ranges <- significant_ranges(test)
  z <- point_z(test)
  flags <- point_flags(test, ranges, z)
  found <- flags$above | flags$below | flags$edge
  sizes <- abs(z) * found
  mirrors <- setup_mirrors(setup, if (has_z(test)) z else found + 0)
  parts <- if (by_part) {
    map_parts(
      parts, z, mirrors,
      # Sizes only break ties.
      colSums(found) + rank(colSums(sizes, na.rm = TRUE)) / (ncol(z) + 1),
      "the most significant points"
    )
  } else {
    choose_parts(parts, colnames(z), Inf)
  }
  reach <- if (is.null(rings)) 0 else largest_distance(setup)
  space <- value_space(setup, reach)
  some_parts <- any(found) && ncol(z) - length(mirrors) > 1 &&
    (by_part || length(parts$names) < ncol(z))
  styles <- state_styles(space, some_parts)
  places <- state_places(flags, sizes, parts$names, by_part, styles)
  depths <- if (has_z(test) && any(places$significant)) z_depths(places)
  places$depth <- depths$depth
  ringed <- if (!is.null(rings)) {
    shown <- panel_ranges(ranges, setup$r, parts$names, by_part)
    ring_layers(test, space, rings, shown)
  }
  map <- value_map(space, places, under = ringed$under)
  present <- rownames(styles) %in% c(places$shade, ringed$directions)
  map$plot +
    ringed$over +
    state_scale(space, styles[present, ]) +
    depths$scale +
    test_text(test, parts, by_part, c(ringed$notes, map$notes))
}

# "edge" is a significant curve that only touches its envelope, and has no z to
# give its direction.
state_styles <- function(space, some_parts) {
  quiet <- if (is_tiled(space)) "grey90" else "grey75"
  colour <- c(
    direction_colours, edge = "grey30",
    quiet = if (on_network(space)) "white" else quiet, untested = "#009E73"
  )
  data.frame(
    colour = colour, row.names = names(colour),
    symbol = c(direction_shapes, 22, if (on_network(space)) 21 else 16, 4),
    minor = c(rep(FALSE, 4), !is_tiled(space), TRUE),
    label = c(
      direction_labels, "On its edge",
      paste0("Not significant", if (some_parts) "\nin this part"), "Not tested"
    )
  )
}

# Point by component: whether it is `above`, `below`, on the `edge`, `tested`.
point_flags <- function(test, ranges, z) {
  setup <- test$setup
  leaves <- function(direction) {
    own <- ranges[ranges$direction == direction, ]
    cells <- cbind(
      match(own$point, setup$rows), match(own$component, colnames(z))
    )
    replace(array(FALSE, dim(z), dimnames(z)), cells, TRUE)
  }
  by_curve <- function(flags) by_point(test, flags, FALSE)
  by_test <- function(flags) by_curve(rep(flags, each = joined_count(test)))
  flags <- list(
    above = leaves("above"), below = leaves("below"),
    tested = by_test(!is.na(test$results$p)) &
      by_curve(colSums(!is.na(test$central)) > 0)
  )
  outside <- flags$above | flags$below
  if (test$options$combine) outside <- rowSums(outside) > 0
  touching <- by_test(test$results$significant) & !outside
  signed <- by_test(!test$results$z %in% c(NA, 0))
  leading <- rep(test$results$leading, each = joined_count(test))
  leads <- touching & signed & by_curve(leading == colnames(z))
  flags$above <- flags$above | (leads & z > 0)
  flags$below <- flags$below | (leads & z < 0)
  flags$edge <- touching & !signed
  flags
}

# The places of `value_map()`, with the size of z as their value.
state_places <- function(flags, sizes, parts, by_part, styles) {
  in_panels <- function(x) {
    x <- x[, parts, drop = FALSE]
    if (by_part) x else cbind(all = furthest(x + 0, "greater"))
  }
  flags <- lapply(flags, function(flag) as.vector(in_panels(flag)) > 0)
  state <- flags$above + 2L * flags$below
  inside <- state == 0
  state[inside] <- (6L - flags$tested * (1L + flags$edge))[inside]
  places <- as_places(in_panels(sizes))
  places$shade <- rownames(styles)[state]
  places$symbol <- styles$symbol[state]
  places$minor <- styles$minor[state]
  places$significant <- state <= 4
  places$rank <- places$significant + pmax(places$value, 0, na.rm = TRUE)
  places
}

# Significant points deepen with the size of z. The others keep their colour.
z_depths <- function(places) {
  sizes <- places$value[places$significant]
  low <- floor(-bulk_limit(-sizes, -1e6))
  span <- max(bulk_limit(sizes) - low, 2)
  step <- ceiling(span / 4)
  breaks <- low + step * 0:round(span / step)
  limits <- range(breaks)
  labels <- axis_numbers(breaks)
  if (any(sizes > limits[2], na.rm = TRUE)) {
    labels[length(labels)] <- paste(labels[length(labels)], "or more")
  }
  list(
    depth = replace(clamp(places$value, limits), !places$significant, NA),
    scale = list(
      ggplot2::scale_alpha_continuous(
        range = c(0.4, 1), limits = limits, breaks = breaks, labels = labels,
        na.value = 1, guide = ggplot2::guide_legend(
          order = 3, override.aes = list(shape = 22, size = 2, fill = "grey15")
        )
      ),
      ggplot2::labs(alpha = "Size of z")
    )
  )
}

state_scale <- function(space, styles) {
  filled <- is_tiled(space) & !styles$minor
  keys <- list(
    shape = ifelse(filled, 22, styles$symbol), stroke = 0.4,
    size = ifelse(styles$minor, 1.6, 2.2)
  )
  if (on_network(space)) {
    keys$colour <- ifelse(styles$symbol > 20, "grey30", styles$colour)
  }
  colours <- stats::setNames(styles$colour, rownames(styles))
  key_scale(paint_of(space), colours, styles$label, keys)
}
