# Global curves with confidence bands. The directions of a part share a panel.

bearing_colours <- c(
  "#009E73", "#AA3377", "#C9A400", "#3A7FC1", "#7A4B1E", "#555555"
)

# As `choose_parts()`, and a part stands for all its directions. `shown` numbers
# the components, and `names` are those of the panels.
choose_panels <- function(parts, components, among = components$names) {
  panels <- components$part %||% components$names
  offered <- components$names %in% among
  if (is.null(parts)) {
    chosen <- choose_parts(NULL, unique(panels[offered]))
  } else {
    names <- unique(c(panels[offered], components$names[offered]))
    chosen <- choose_parts(parts, names)
  }
  shown <- which(
    offered & (panels %in% chosen$names | components$names %in% chosen$names)
  )
  list(shown = shown, names = unique(panels[shown]), note = chosen$note)
}

# As `long_curves()`, with each curve's panel as `component`, and its `bearing`.
panel_curves <- function(r, components, panels, columns) {
  shown <- panels$shown
  curves <- long_curves(r, components$names[shown], columns)
  if (!is.null(components$direction)) {
    each <- function(x) rep(x[shown], each = length(r))
    curves$component <- factor(each(components$part), panels$names)
    names <- degrees(components$direction)
    curves$bearing <- factor(each(names), unique(names))
  }
  curves
}

# `layer(mapping, ...)` in the colour of each direction, or else in `plain`.
by_bearing <- function(curves, layer, aesthetic = "colour", plain = "black") {
  named <- function(x) stats::setNames(list(x), aesthetic)
  if (is.null(curves$bearing)) {
    rlang::inject(layer(NULL, !!!named(plain)))
  } else {
    layer(ggplot2::aes(!!!named(quote(.data$bearing))))
  }
}

bearing_scale <- function(curves) {
  count <- nlevels(curves$bearing)
  if (count == 0) {
    return(NULL)
  }
  colours <- bearing_colours
  if (count > length(colours)) colours <- grDevices::hcl.colors(count, "Dark 3")
  ggplot2::scale_colour_manual(
    "Direction", values = colours, limits = levels(curves$bearing),
    aesthetics = c("colour", "fill")
  )
}

confidence_layers <- function(curves, setup) {
  band <- known_stretches(curves, "lo", setup)
  alpha <- 0.3 / sqrt(max(1, nlevels(curves$bearing)))
  ends <- ggplot2::aes(.data$r, ymin = .data$lo, ymax = .data$hi)
  list(
    by_bearing(band, aesthetic = "fill", plain = "grey50", \(mapping, ...) {
      ggplot2::geom_ribbon(
        ggplot2::aes(!!!ends, group = .data$stretch, !!!mapping),
        band[!band$alone, ], alpha = alpha, show.legend = FALSE, ...
      )
    }),
    by_bearing(band, plain = "grey50", function(mapping, ...) {
      ggplot2::geom_linerange(
        ggplot2::aes(!!!ends, !!!mapping), band[band$alone, ], alpha = alpha,
        linewidth = 2, show.legend = FALSE, ...
      )
    })
  )
}

confidence_note <- function(level) {
  sprintf(
    "Shaded: %s%% confidence band of the curve, at each distance on its own.",
    format(100 * level)
  )
}

bearing_layers <- function(curves, setup) {
  known <- function(curves, column) {
    known_stretches(cbind(curves, value = curves[[column]]), "value", setup)
  }
  # The same dashes drawn twice would blur.
  once <- curves[!duplicated(curves[c("component", "r")]), ]
  colour <- ggplot2::aes(colour = .data$bearing)
  list(
    line_layer(
      known(once, "theo"), colour = "grey35", linetype = "22", linewidth = 0.35
    ),
    stretch_layers(known(curves, "est"), 0.55, colour), bearing_scale(curves)
  )
}

plot_bands <- function(x, parts = NULL, ..., band, level = 0.95,
                       threads = NULL) {
  check_dots(...)
  setup <- unchanged_setup(x)
  panels <- choose_panels(parts, setup$components)
  columns <- lapply(c(est = "est", theo = "theo"), function(name) {
    global_column(x, name)[, panels$shown]
  })
  if (band) {
    found <- curve_band(x, setup, panels$shown, level, threads)
    columns[names(found)] <- found
  }
  curves <- panel_curves(setup$r, setup$components, panels, columns)
  lines <- if (is.null(curves$bearing)) {
    list(
      curve_layers(curves, "theo", setup, expected = TRUE),
      curve_layers(curves, "est", setup)
    )
  } else {
    bearing_layers(curves, setup)
  }
  plot <- curve_panels(
    setup, panels$names,
    list(if (band) confidence_layers(curves, setup), lines),
    curve = if (has_samples(setup$study)) "Pooled" else "Observed"
  )
  with_text(plot, curves_title(list(setup = setup), panels$names), notes = c(
    if (band) confidence_note(level),
    if (is.null(curves$bearing)) {
      dots_note(setup)
    } else if (is_continuous(setup)) {
      "Dashed: the value under random labelling."
    },
    panels$note
  ))
}
