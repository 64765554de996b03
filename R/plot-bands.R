# Global curves, with their samples' curves or their confidence bands. The
# directions of a part share a panel.

bearing_colours <- c(
  "#009E73", "#AA3377", "#C9A400", "#3A7FC1", "#7A4B1E", "#555555"
)

# As `choose_parts()`, and a part stands for all its directions. `shown` numbers
# the components, and `names` are those of the panels.
choose_panels <- function(parts, components, among = components$names) {
  panels <- components$part %||% components$names
  offered <- components$names %in% among
  names <- c(panels[offered], if (!is.null(parts)) components$names[offered])
  chosen <- choose_parts(parts, unique(names))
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
  alpha <- 0.3 / sqrt(max(1, nlevels(curves$bearing)))
  band_layers(curves, "lo", setup, "grey50", 2, alpha = alpha)
}

plot_global <- function(x, parts = NULL, ..., band, level = 0.95,
                        threads = NULL) {
  check_dots(...)
  setup <- unchanged_setup(x)
  directed <- !is.null(setup$components$direction)
  plain <- !check_flag(band, "band") && !directed
  columns <- lapply(c(est = "est", theo = "theo"), global_column, x = x)
  panels <- if (plain) {
    choose_parts(
      parts, setup$components$names, 36, "the widest gap to random labelling",
      colMeans(abs(columns$est - columns$theo), na.rm = TRUE)
    )
  } else {
    choose_panels(parts, setup$components)
  }
  shown <- panels$shown
  columns <- lapply(columns, function(column) column[, shown])
  if (band) {
    columns[c("est", "lo", "hi")] <- curve_band(x, setup, shown, level, threads)
  }
  curves <- panel_curves(setup$r, setup$components, panels, columns)
  # The same dashes drawn for each direction would blur.
  once <- !duplicated(curves[c("component", "r")])
  theo <- curves[once, c("component", "r", "theo")]
  pooled <- has_samples(setup$study)
  samples <- if (pooled && plain) {
    values <- curves_by_sample(x)$est[, shown, , drop = FALSE]
    member_curves(setup, shown, values, names(setup$study$samples))
  }
  plot <- curve_panels(setup, panels$names, list(
    if (band) confidence_layers(curves, setup),
    if (pooled && plain) faint_layers(samples),
    curve_layers(theo, "theo", setup, expected = TRUE),
    curve_layers(curves, "est", setup, bold = pooled && plain),
    bearing_scale(curves), if (directed) ggplot2::guides(linetype = "none")
  ), curve = if (pooled) "Pooled" else "Observed")
  if (pooled && plain) {
    plot <- with_bulk_axis(
      plot, loose = list(samples[c("component", "value")]),
      covered = list(curves[c("component", "est", "theo")])
    )
  }
  with_text(plot, curves_title(list(setup = setup), panels$names), notes = c(
    if (band) {
      paste0(
        "Shaded: ", format(100 * level),
        "% confidence band of the curve, at each distance on its own."
      )
    },
    if (directed && is_continuous(setup)) {
      "Dashed: the value under random labelling."
    },
    if (is_cumulated(setup)) {
      "The value under random labelling is that of a Poisson pattern."
    },
    if (pooled && plain) "Grey: each sample's curve.",
    dots_note(setup), panels$note
  ))
}
