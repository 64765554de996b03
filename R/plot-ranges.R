# The range plot: a row for each significant point.

plot_ranges <- function(test, parts, by_part) {
  setup <- test$setup
  r <- setup$r
  labels <- point_labels(setup, TRUE)
  found <- significant_ranges(test)
  found$point <- labels[table_points(found, setup$study)]
  names <- setup$components$names
  parts <- choose_parts(
    parts, names, 36, "the most significant points",
    table(factor(unique(found[c("point", "component")])$component, names))
  )
  ranges <- with_edges(panel_ranges(found, r, parts$names, by_part), setup)
  panels <- levels(ranges$component)
  significant <- test$results[test$results$significant, ]
  points <- labels[sort(unique(table_points(significant, setup$study)))]
  rows <- if (length(points) <= 40) {
    labelled_rows(ranges, points, focal_word(setup))
  } else {
    sorted_rows(ranges)
  }
  plot <- ggplot2::ggplot() +
    distance_axis(setup, panels) +
    rows$axis +
    rect_layer("direction", 0.08, rows$bars) +
    direction_scale(rows$bars$direction, "fill") +
    plot_theme("bottom") +
    part_panels(panels, grid = panel_grid(length(panels), 1.3)) +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(16, "pt"))
  with_test_text(plot, test, parts, by_part = by_part, c(
    if (nrow(ranges) > 0) {
      c(rows$notes, touching_note(setdiff(points, found$point)))
    } else {
      "There are no significant distances to draw."
    },
    left_out_notes(test)
  ))
}

touching_note <- function(points) {
  if (length(points) > 0) {
    paste0(
      "Significant, but nowhere strictly outside the envelope: ",
      name_rows(points), "."
    )
  }
}

# A bar sits above or below its point's line, so colour is not the only cue.
labelled_rows <- function(ranges, points, word) {
  rows <- rev(seq_along(points))
  row <- rows[match(ranges$point, points)]
  ranges$bottom <- row - 0.4 * (ranges$direction != "above")
  ranges$top <- row + 0.4 * (ranges$direction != "below")
  list(bars = ranges, axis = list(
    ggplot2::geom_hline(yintercept = rows, colour = "grey85", linewidth = 0.2),
    ggplot2::labs(y = capitalised(word)),
    ggplot2::scale_y_continuous(
      breaks = rows, labels = as.character(points),
      limits = c(0.5, max(rows, 1) + 0.5), expand = ggplot2::expansion(0.01),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    )
  ))
}

# More rows than a page has lines of pixels would only blur.
most_rows <- 600

sorted_rows <- function(ranges) {
  panels <- split(ranges, ranges$component)
  bars <- do.call(rbind, unname(lapply(panels, stack_rows)))
  list(
    bars = bars,
    axis = list(
      ggplot2::labs(y = "Significant points, a row each"),
      ggplot2::scale_y_continuous(
        labels = axis_numbers, expand = ggplot2::expansion(c(0, 0.02))
      )
    ),
    notes = c(
      "Each panel sorts its points by direction (above on top) and distance.",
      if (nrow(bars) < nrow(ranges)) {
        sprintf("Thinned evenly to at most %d rows in a panel.", most_rows)
      }
    )
  )
}

stack_rows <- function(ranges) {
  point <- factor(ranges$point)
  per_row <- function(x, f) vapply(split(as.double(x), point), f, 0)
  side <- per_row(ranges$direction != "below", max) -
    per_row(ranges$direction != "above", max)
  sorted <- order(side, per_row(ranges$from, min), per_row(ranges$to, max))
  shown <- evenly(sorted, most_rows)
  row <- match(as.integer(point), shown)
  height <- length(sorted) / length(shown)
  ranges$bottom <- (row - 1) * height
  ranges$top <- row * height
  ranges[!is.na(row), ]
}
