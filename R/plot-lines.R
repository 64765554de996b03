# Panels of curves, which have gaps where they are NA.

# A panel for each of the `parts`, with the `layers`. `curve` and `null` name
# the two lines of `curve_layers()` in the legend. `...` is for `part_panels()`.
curve_panels <- function(setup, parts, layers, headings = parts,
                         curve = "Observed", null = "Random labelling", ...) {
  ggplot2::ggplot() +
    distance_axis(setup, parts) +
    layers +
    # "null" sorts last. Named values warn in a plot with no lines.
    ggplot2::scale_linetype_manual(
      values = c("solid", "22"),
      # Before ggplot2 3.5 each line is in each key, and two widths blur dashes.
      guide = ggplot2::guide_legend(
        order = 1, override.aes = list(linewidth = 0.5)
      ),
      labels = function(keys) ifelse(keys == "null", null, curve)
    ) +
    ggplot2::labs(linetype = NULL, y = curve_label(setup)) +
    ggplot2::scale_y_continuous(
      labels = axis_numbers, n.breaks = if (length(parts) > 2) 4 else 6,
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    plot_theme("bottom") +
    part_panels(parts, headings, scales = "free_y", ...)
}

# `values` is distance by component `shown` by member, such as a point or a
# subject. The members' `names` go into the column `member`.
member_curves <- function(setup, shown, values, names) {
  one <- long_curves(setup$r, setup$components$names[shown], list(value = NA))
  curves <- list2DF(lapply(one, rep, length(names)))
  curves$member <- rep(names, each = nrow(one))
  curves$value <- as.vector(values)
  known_stretches(curves, "value", setup)
}

# The rows where `column` is known, as their `value`, numbered by unbroken
# `stretch`. A row that is `alone` in its stretch makes no line.
known_stretches <- function(curves, column, setup) {
  curves$value <- curves[[column]]
  known <- !is.na(curves$value)
  starts <- !known | curves$r == setup$r[1] | !is_continuous(setup)
  curves$stretch <- cumsum(starts)
  curves <- curves[known, ]
  curves$alone <- tabulate(curves$stretch)[curves$stretch] == 1
  curves
}

# A layer in the colour of each direction, or if the `curves` have no `bearing`
# in the `plain` one.
bearing_layer <- function(geom, mapping, curves, plain = "black",
                          paint = "colour", ...) {
  style <- list(...)
  if (is.null(curves$bearing)) {
    style[[paint]] <- plain
  } else {
    mapping[[paint]] <- rlang::quo(.data$bearing)
  }
  rlang::inject(geom(mapping, curves, !!!style))
}

# From `lo` to `hi`, where `column` is known. A lone distance has a bar of this
# `width`. An infinite edge, of a one-sided test, runs to that of the panel.
band_layers <- function(curves, column, setup, plain, width, ...) {
  band <- known_stretches(curves, column, setup)
  ends <- ggplot2::aes(
    .data$r, ymin = .data$lo, ymax = .data$hi, group = .data$stretch
  )
  list(
    bearing_layer(
      ggplot2::geom_ribbon, ends, band[!band$alone, ], plain, "fill",
      show.legend = FALSE, ...
    ),
    bearing_layer(
      ggplot2::geom_linerange, ends, band[band$alone, ], plain,
      linewidth = width, show.legend = FALSE, ...
    )
  )
}

# The legend tells the `expected` curve from the other by its line type.
curve_layers <- function(curves, column, setup, expected = FALSE,
                         bold = FALSE) {
  curves <- known_stretches(curves, column, setup)
  name <- if (expected) "null" else "curve"
  colour <- if (expected) "grey35" else "black"
  list(
    if (!all(curves$alone)) {
      bearing_layer(
        ggplot2::geom_path, along_r(linetype = !!name), curves[!curves$alone, ],
        colour, linewidth = if (expected) 0.35 else if (bold) 0.85 else 0.55
      )
    },
    bearing_layer(
      ggplot2::geom_point, along_r(), curves[curves$alone, ], colour,
      shape = if (expected) 3 else 16, size = 1.5
    )
  )
}

# The more members, the fainter the line of each.
faint_layers <- function(curves, colour = "grey40") {
  alpha <- clamp(4 / sqrt(length(unique(curves$member))), c(0.12, 0.6))
  stretch_layers(curves, 0.22, colour = colour, alpha = alpha)
}

stretch_layers <- function(curves, width, mapping = NULL, ...) {
  along <- along_r(!!!mapping)
  list(
    ggplot2::geom_path(along, curves[!curves$alone, ], linewidth = width, ...),
    ggplot2::geom_point(along, curves[curves$alone, ], size = 2 * width, ...)
  )
}

along_r <- function(...) {
  ggplot2::aes(.data$r, .data$value, group = .data$stretch, ...)
}

dots_note <- function(setup, null = "random labelling") {
  if (!is_continuous(setup)) paste0("Crosses: the value under ", null, ".")
}

# The curve's name in plotmath. Only K and L have a unit that we know.
curve_label <- function(setup) {
  symbol <- as.name(curve_symbol(setup))
  label <- switch(setup$family,
    local = bquote(.(symbol)[i](r)),
    nn = bquote(.(symbol)(k)),
    bquote(.(symbol)(r))
  )
  space <- setup_space(setup)
  unit <- if (setup$normalise) length_unit(space)
  power <- c(K = 2, L = 1)[setup$family] / (1 + on_network(space))
  if (is.null(unit) || is.na(power)) {
    return(label)
  }
  if (power != 1) unit <- bquote(.(unit)^.(unname(power)))
  bquote(.(label) ~ (.(unit)))
}
