# Directions, which share the panel of their part, and confidence bands.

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
