# Curves as lines, with gaps where they are NA.

# Nearest-neighbour indices have nothing between one k and the next.
is_continuous <- function(setup) setup$family != "nn" && length(setup$r) > 1

# The rows where `column` is known, numbered by unbroken `stretch`. A row that
# is `alone` in its stretch makes no line.
known_stretches <- function(curves, column, setup) {
  known <- !is.na(curves[[column]])
  starts <- !known | curves$r == setup$r[1] | !is_continuous(setup)
  curves$stretch <- cumsum(starts)
  curves <- curves[known, ]
  curves$alone <- tabulate(curves$stretch)[curves$stretch] == 1
  curves
}

# The legend tells the `expected` curve from the other by its line type.
curve_layers <- function(curves, column, setup, expected = FALSE,
                         linewidth = 0.55) {
  curves <- known_stretches(curves, column, setup)
  curves$value <- curves[[column]]
  name <- if (expected) "null" else "curve"
  colour <- if (expected) "grey35" else "black"
  list(
    if (!all(curves$alone)) {
      line_layer(
        curves, ggplot2::aes(linetype = !!name), colour = colour,
        linewidth = if (expected) 0.35 else linewidth
      )
    },
    ggplot2::geom_point(
      ggplot2::aes(.data$r, .data$value), curves[curves$alone, ],
      colour = colour, shape = if (expected) 3 else 16, size = 1.5
    )
  )
}

line_layer <- function(curves, mapping = NULL, ...) {
  base <- ggplot2::aes(.data$r, .data$value, group = .data$stretch)
  base[names(mapping)] <- mapping
  ggplot2::geom_path(base, curves[!curves$alone, ], ...)
}

# `curve` and `null` name the two lines in the legend.
curve_style <- function(setup, parts, headings = parts, curve = "Observed",
                        null = "Random labelling") {
  list(
    # "null" sorts last. Named values warn in a plot with no lines.
    ggplot2::scale_linetype_manual(
      values = c("solid", "22"),
      # Before ggplot2 3.5 each line is in each key, and two widths blur dashes.
      guide = ggplot2::guide_legend(
        order = 1, override.aes = list(linewidth = 0.5)
      ),
      labels = function(keys) ifelse(keys == "null", null, curve)
    ),
    ggplot2::labs(linetype = NULL, y = curve_label(setup)),
    distance_axis(setup, length(parts)),
    ggplot2::scale_y_continuous(
      labels = axis_numbers, n.breaks = if (length(parts) > 2) 4 else 6,
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ),
    plot_theme("bottom"),
    part_panels(parts, headings, scales = "free_y"),
    if (!is_continuous(setup)) {
      ggplot2::expand_limits(x = range(cell_edges(setup$r)))
    }
  )
}

dots_note <- function(setup, null = "random labelling") {
  if (!is_continuous(setup)) paste0("Crosses: the value under ", null, ".")
}
