# The map of significant points.

plot_test_map <- function(test, parts, rings, by_part) {
  setup <- test$setup
  ranges <- significant_ranges(test)
  states <- point_states(test, ranges, parts$names, by_part)
  panels <- colnames(states)
  drawn <- thin_states(states)
  at <- (drawn$cells - 1) %% nrow(states) + 1
  points <- data.frame(
    point = setup$rows[at], x = setup$space$x[at], y = setup$space$y[at],
    component = factor(panels, panels)[(drawn$cells - 1) %/% nrow(states) + 1],
    state = factor(states[drawn$cells], seq_len(6), rownames(state_styles()))
  )
  ringed <- if (!is.null(rings)) {
    shown <- panel_ranges(ranges, setup$r, parts$names, by_part)
    ring_layers(test, rings, shown)
  }
  size <- symbol_size(length(setup$rows), length(panels))
  space <- zoom_to_points(setup$space, if (is.null(rings)) 0 else max(setup$r))
  map_of(space, length(panels)) +
    ringed$under +
    ggplot2::geom_point(
      ggplot2::aes(
        .data$x, .data$y, colour = .data$state, fill = .data$state,
        shape = .data$state, size = .data$state
      ),
      points, stroke = min(0.4, size / 5), show.legend = TRUE
    ) +
    ringed$over +
    state_scales(
      c(levels(droplevels(points$state)), ringed$directions), size,
      some_parts = nrow(ranges) > 0 && length(setup$components$names) > 1 &&
        (by_part || !identical(parts$names, setup$components$names))
    ) +
    map_panels(space, panels) +
    test_text(test, parts, by_part, c(
      ringed$notes, drawn$note, space$view_note
    ))
}

# "edge" is a significant curve that, through ties, only touches its envelope.
state_styles <- function() {
  colour <- c(direction_colours, edge = "grey30", quiet = "grey72",
              untested = "#009E73")
  data.frame(
    colour = colour, shape = c(direction_shapes, 22, 16, 4),
    size = c(1, 1, 1, 1, 0.7, 0.8), row.names = names(colour),
    label = c(direction_labels, "On its edge", "Not significant", "Not tested")
  )
}

# Point by panel, as row numbers of `state_styles()`.
point_states <- function(test, ranges, parts, by_part) {
  setup <- test$setup
  names <- setup$components$names
  none <- matrix(FALSE, length(setup$rows), length(names))
  leaves <- function(direction) {
    own <- ranges[ranges$direction == direction, ]
    cells <- cbind(match(own$point, setup$rows), match(own$component, names))
    replace(none, cells, TRUE)
  }
  # `flags` are by component, then by tested point.
  spread_out <- function(flags) {
    none[match(test$points, setup$rows), ] <- t(matrix(flags, length(names)))
    none
  }
  by_test <- function(flags) spread_out(rep(flags, each = joined_count(test)))
  flags <- list(
    above = leaves("above"), below = leaves("below"),
    tested = by_test(!is.na(test$results$p)) &
      spread_out(colSums(!is.na(test$central)) > 0)
  )
  outside <- flags$above | flags$below
  if (test$options$combine) outside <- rowSums(outside) > 0
  flags$edge <- by_test(test$results$significant) & !outside
  flags <- lapply(flags, function(flag) {
    flag <- flag[, match(parts, names), drop = FALSE]
    if (by_part) flag else cbind(rowSums(flag) > 0)
  })
  states <- flags$above + 2L * flags$below
  inside <- states == 0
  states[inside] <- (6L - flags$tested * (1L + flags$edge))[inside]
  colnames(states) <- if (by_part) parts else "all"
  states
}

# The cells to draw, the significant ones last and so on top. The two kinds are
# thinned apart, so that a few significant points among many all stay.
thin_states <- function(states) {
  most <- symbol_budget %/% ncol(states)
  cells <- function(flags) {
    unlist(lapply(seq_len(ncol(flags)), function(panel) {
      (panel - 1) * nrow(flags) + evenly(which(flags[, panel]), most)
    }))
  }
  significant <- states <= 4
  kinds <- c("significant", "other")[
    c(max(colSums(significant)), max(colSums(!significant))) > most
  ]
  list(
    cells = c(cells(!significant), cells(significant)),
    note = if (length(kinds) > 0) {
      sprintf(
        "Thinned evenly to at most %s in a panel.",
        paste(big_number(most), kinds, "points", collapse = " and ")
      )
    }
  )
}

state_scales <- function(present, size, some_parts) {
  styles <- state_styles()
  if (some_parts) styles["quiet", "label"] <- "Not significant\nin this part"
  styles <- styles[rownames(styles) %in% present, ]
  scale <- function(aesthetic, values) {
    ggplot2::scale_discrete_manual(
      aesthetic, name = NULL, values = values, limits = rownames(styles),
      labels = styles$label
    )
  }
  list(
    scale("colour", styles$colour), scale("fill", styles$colour),
    scale("shape", styles$shape), scale("size", styles$size * size),
    ggplot2::guides(size = ggplot2::guide_legend(
      override.aes = list(size = 2.2 * styles$size, stroke = 0.5)
    ))
  )
}
