# Colours and their scales. All stay apart for colour-blind readers. No scale
# has a name, since that would outrank the user's `labs()`.

direction_colours <- c(above = "#E8710A", below = "#1F63A8", both = "#2A1F2D")
direction_shapes <- c(above = 24, below = 25, both = 23)
direction_labels <- c(
  above = "Above envelope", below = "Below envelope", both = "Above and below"
)

legend_title <- function(aesthetic, title = NULL) {
  do.call(ggplot2::labs, stats::setNames(list(title), aesthetic), quote = TRUE)
}

# A legend of the named `colours`, if any. `keys` are aesthetics of its keys.
key_scale <- function(aesthetic, colours, labels, keys = list(), title = NULL) {
  if (length(colours) > 0) {
    list(
      ggplot2::scale_discrete_manual(
        aesthetic, values = colours, limits = names(colours),
        labels = unname(labels),
        guide = ggplot2::guide_legend(order = 2, override.aes = keys)
      ),
      legend_title(aesthetic, title)
    )
  }
}

# One legend for those of the directions that are `drawn`.
direction_scale <- function(drawn, aesthetic) {
  present <- intersect(names(direction_colours), drawn)
  key_scale(
    aesthetic, direction_colours[present], direction_labels[present],
    list(shape = unname(direction_shapes[present]))
  )
}

# How far the bulk of `sizes` reaches, so that a few huge ones set no scale.
bulk_limit <- function(sizes, least = 0) {
  sizes <- sizes[is.finite(sizes)]
  if (length(sizes) == 0) {
    return(least)
  }
  at <- stats::quantile(sizes, c(0.25, 0.75, 0.98), names = FALSE, type = 1)
  fence <- at[2] + 2.5 * (at[2] - at[1])
  max(least, if (at[2] > at[1]) min(at[3], fence) else at[3])
}

# Shades say how values are drawn. They are a list of:
# * `points`, with a row for each value: see `point_map()`;
# * `scale`, a function of the aesthetic that carries the colour;
# * `height`, the inches that the legend takes;
# * `note`, if any, for the caption.

# Blue below `centre` and orange above. Each side has its own reach, from
# `least` to `most`, because z and ratios are skewed.
two_sided_shades <- function(values, title, centre = 0, least = 0, most = Inf) {
  excess <- as.vector(values) - centre
  reach <- c(bulk_limit(-excess[excess < 0]), bulk_limit(excess[excess > 0]))
  reach <- clamp(reach, c(least, most))
  reach <- if (any(reach > 0)) pmax(reach, max(reach) / 10) else c(1, 1)
  limits <- centre + c(-1, 1) * signif(reach, 2)
  middle <- (centre - limits[1]) / diff(limits)
  colours <- c(
    "#0B3566", direction_colours[["below"]], "#8DB6DC", "grey95", "#F8BE85",
    direction_colours[["above"]], "#8A3500"
  )
  stops <- c(middle * 0:3 / 3, middle + (1 - middle) * 1:3 / 3)
  rank <- pmax(-excess / reach[1], excess / reach[2])
  bar_shades(values, title, limits, colours, stops, rank)
}

# The peak of a curve that is only noise often reaches 3.
z_shades <- function(z) two_sided_shades(z, "z", least = 4)

# From dark to light.
ordered_shades <- function(values, title) {
  limits <- c(-bulk_limit(-values, -Inf), bulk_limit(values, -Inf))
  if (!all(is.finite(limits))) limits <- c(0, 1)
  # The scale is cut only where that gains much, and never to nothing.
  ends <- range(values, limits, finite = TRUE)
  far <- diff(limits) > 0 & abs(ends - limits) > diff(limits) / 4
  if (diff(ends) <= 1e-9 * max(abs(ends))) {
    ends <- ends + c(-1, 1) * max(abs(ends) / 2, all(ends == 0))
  }
  limits <- ifelse(far, round(limits, 1 - floor(log10(diff(limits)))), ends)
  rank <- abs(as.vector(values) - stats::median(values, na.rm = TRUE))
  bar_shades(values, title, limits, viridis_colours, NULL, rank)
}

viridis_colours <- c(
  "#440154", "#414487", "#2A788E", "#22A884", "#7AD151", "#F1E51D"
)

# An end of the colour bar beyond which there are `values` says so.
bar_shades <- function(values, title, limits, colours, stops, rank) {
  open <- c(
    any(values < limits[1], na.rm = TRUE), any(values > limits[2], na.rm = TRUE)
  )
  breaks <- pretty(limits, 5)
  room <- limits + c(1, -1) * open * diff(limits) / 8
  breaks <- breaks[breaks >= room[1] & breaks <= room[2]]
  ends <- paste(axis_numbers(limits), c("or less", "or more"))
  scale <- function(paint) {
    list(
      ggplot2::scale_fill_gradientn(
        colours = colours, values = stops, limits = limits, aesthetics = paint,
        breaks = c(limits[1][open[1]], breaks, limits[2][open[2]]),
        labels = c(ends[1][open[1]], axis_numbers(breaks), ends[2][open[2]])
      ),
      legend_title(paint, title),
      ggplot2::theme(legend.key.size = ggplot2::unit(16, "pt"))
    )
  }
  points <- data.frame(shade = clamp(as.vector(values), limits), rank)
  list(points = points, scale = scale, height = 1.5)
}

# Rectangles, filled by `column`. An outline hides the seams between them.
rect_layer <- function(column, linewidth, data = NULL) {
  mapping <- paint_mapping(
    "fill", column, xmin = .data$left, xmax = .data$right, ymin = .data$bottom,
    ymax = .data$top
  )
  ggplot2::geom_rect(mapping, data, linewidth = linewidth)
}

# Maps `column` to `paint`. The other of colour and fill follows it, so that
# there is one scale and one legend.
paint_mapping <- function(paint, column, ...) {
  mapping <- ggplot2::aes(...)
  mapping[[paint]] <- rlang::quo(.data[[!!column]])
  mapping[[setdiff(c("colour", "fill"), paint)]] <-
    rlang::quo(ggplot2::after_scale(.data[[!!paint]]))
  mapping
}
