# The range plot: a row for each significant point.

plot_ranges <- function(test, parts, by_part) {
  r <- test$setup$r
  ranges <- panel_ranges(significant_ranges(test), r, parts$names, by_part)
  ranges <- with_edges(ranges, r)
  panels <- levels(ranges$component)
  points <- sort(unique(test$results$point[test$results$significant]))
  rows <- if (length(points) <= 40) {
    labelled_rows(ranges, points)
  } else {
    sorted_rows(ranges)
  }
  ggplot2::ggplot() +
    distance_frame(r, panels) +
    rows$axis +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$left, xmax = .data$right, ymin = .data$bottom,
        ymax = .data$top, fill = .data$direction,
        # An outline hides the seams between rows.
        colour = .data$direction
      ),
      rows$bars, linewidth = 0.08
    ) +
    direction_scales(rows$bars$direction, c("fill", "colour")) +
    distance_axis(test$setup, length(panels)) +
    plot_theme("bottom") +
    part_panels(panels, aspect = 1.3) +
    ggplot2::theme(legend.key.size = ggplot2::unit(10, "pt")) +
    test_text(test, parts, by_part, if (nrow(ranges) > 0) {
      rows$notes
    } else {
      "There are no significant distances to draw."
    })
}

# A bar sits above or below its point's line, so colour is not the only cue.
labelled_rows <- function(ranges, points) {
  place <- rev(seq_along(points))
  row <- place[match(ranges$point, points)]
  ranges$bottom <- row - 0.4 * (ranges$direction != "above")
  ranges$top <- row + 0.4 * (ranges$direction != "below")
  list(bars = ranges, axis = list(
    ggplot2::geom_hline(yintercept = place, colour = "grey85", linewidth = 0.2),
    ggplot2::scale_y_continuous(
      "Point", breaks = place, labels = as.character(points),
      limits = c(0.5, max(place, 1) + 0.5), expand = ggplot2::expansion(0.01),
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
    axis = ggplot2::scale_y_continuous(
      "Significant points, a row each", labels = axis_numbers,
      expand = ggplot2::expansion(c(0, 0.02))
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
  by_point <- function(x, f) vapply(split(as.double(x), point), f, 0)
  side <- by_point(ranges$direction != "below", max) -
    by_point(ranges$direction != "above", max)
  sorted <- order(side, by_point(ranges$from, min), by_point(ranges$to, max))
  shown <- evenly(sorted, most_rows)
  row <- match(as.integer(point), shown)
  height <- length(sorted) / length(shown)
  ranges$bottom <- (row - 1) * height
  ranges$top <- row * height
  ranges[!is.na(row), ]
}
