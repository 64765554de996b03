# The significant distances of chosen points, drawn on the map.

# Layers to go `under` and `over` the points, with their notes.
ring_layers <- function(test, space, rings, ranges) {
  setup <- test$setup
  rows <- unique(test$points[match_points(rings, test$points, setup, "rings")])
  ranges <- ranges[ranges$point %in% rows, ]
  if (!is.null(setup$breaks)) {
    ranges[c("from", "to")] <- with_edges(ranges, setup)[c("left", "right")]
  }
  ranges$at <- match(ranges$point, setup$study$rows)
  bare <- setdiff(rows, ranges$point)
  shapes <- if (nrow(ranges) > 0) {
    draw <- if (on_network(space)) network_rings else plane_rings
    draw(space$grounds[[1]], ranges)
  }
  list(
    under = shapes$layer, directions = ranges$direction,
    over = numbered_points(space, rows),
    notes = c(shapes$note, if (length(bare) > 0) {
      paste0("No significant distances here for point ", some_of(bare), ".")
    })
  )
}

plane_rings <- function(space, ranges) {
  angle <- seq(0, 2 * pi, length.out = 121)
  each <- rep(seq_len(nrow(ranges)), each = 2 * length(angle))
  rings <- ranges[each, ]
  rings$ring <- each
  rings$outer <- rep(c(TRUE, FALSE), each = length(angle))
  radius <- ifelse(rings$outer, rings$to, rings$from)
  rings$x <- space$x[rings$at] + radius * cos(angle)
  rings$y <- space$y[rings$at] + radius * sin(angle)
  outlines <- c(above = "solid", below = "42", both = "12")
  mapping <- paint_mapping(
    paint_of(space), "direction", .data$x, .data$y, group = .data$ring,
    subgroup = .data$outer, linetype = .data$direction
  )
  # On filled cells an outline in their own colour would be lost.
  if (is_tiled(space)) {
    mapping$colour <- rlang::quo(ggplot2::after_scale("black"))
  }
  list(
    layer = list(
      ggplot2::geom_polygon(
        mapping, rings, alpha = 0.22, linewidth = 0.3, show.legend = FALSE
      ),
      ggplot2::scale_linetype_manual(values = outlines, guide = "none")
    ),
    note = "Rings: significant distances, solid if above and dashed if below."
  )
}

network_rings <- function(space, ranges) {
  stretches <- lapply(split(ranges, ranges$at), function(own) {
    arms <- network_arms(space, own$at[1], max(own$to))
    do.call(rbind, lapply(seq_len(nrow(own)), function(i) {
      start <- pmax(own$from[i] - arms$near, 0)
      end <- pmin(own$to[i] - arms$near, arms$rise)
      hit <- which(start <= end)
      length <- arms$length[hit]
      cbind(
        line_pieces(arms[hit, ], start[hit] / length, end[hit] / length),
        own[rep(i, length(hit)), c("point", "component", "direction")]
      )
    }))
  })
  list(
    layer = segment_layer(
      do.call(rbind, stretches), "direction", show.legend = FALSE,
      linewidth = if (length(space$network$from) > 5000) 0.4 else 0.7
    ),
    note = "Lines: significant shortest-path distances from numbered points."
  )
}

# Each segment within `reach` of point `at`, once from either end. The distance
# from the point is `near` at that end, and grows for a length of `rise`.
network_arms <- function(space, at, reach) {
  net <- space$network
  own <- space$seg[at]
  # The point becomes a vertex that splits its segment.
  source <- length(net$x) + 1
  ends <- cbind(
    c(net$from[-own], source, source),
    c(net$to[-own], net$from[own], net$to[own])
  )
  space$network <- net <- list(
    x = c(net$x, space$x[at]), y = c(net$y, space$y[at]),
    from = c(ends), to = c(ends[, 2:1])
  )
  length <- segment_lengths(space)
  distance <- vertex_distances(net, length, source, reach)
  near <- distance[net$from]
  rise <- pmin(length, (distance[net$to] + length - near) / 2)
  arms <- cbind(network_lines(net), length, near, rise = pmax(rise, 0))
  arms[near <= reach & length > 0, ]
}

# Bellman-Ford from the vertices that last improved; Inf beyond `reach`.
vertex_distances <- function(net, length, source, reach) {
  distance <- replace(rep(Inf, length(net$x)), source, 0)
  leaving <- split(seq_along(net$from), factor(net$from, seq_along(net$x)))
  front <- source
  while (length(front) > 0) {
    edges <- unlist(leaving[front], use.names = FALSE)
    offer <- distance[net$from[edges]] + length[edges]
    better <- which(offer < distance[net$to[edges]] & offer <= reach)
    # The last assignment to a vertex wins, so the shortest goes last.
    better <- better[order(offer[better], decreasing = TRUE)]
    distance[net$to[edges[better]]] <- offer[better]
    front <- unique(net$to[edges[better]])
  }
  distance
}
