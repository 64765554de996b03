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

# A legend of the named `colours`. `keys` are aesthetics of its keys.
key_scale <- function(aesthetic, colours, labels, keys = list(), title = NULL) {
  list(
    ggplot2::scale_discrete_manual(
      aesthetic, values = colours, limits = names(colours),
      labels = unname(labels),
      guide = ggplot2::guide_legend(order = 2, override.aes = keys)
    ),
    legend_title(aesthetic, title)
  )
}

# One legend for those of the directions that are `drawn`.
direction_scale <- function(drawn, aesthetic, shapes = FALSE) {
  present <- intersect(names(direction_colours), drawn)
  if (length(present) > 0) {
    key_scale(
      aesthetic, direction_colours[present], direction_labels[present],
      if (shapes) list(shape = unname(direction_shapes[present])) else list()
    )
  }
}

diverging_scale <- function(aesthetics, ...) {
  ggplot2::scale_fill_gradient2(
    low = direction_colours[["below"]], mid = "grey92",
    high = direction_colours[["above"]], na.value = "transparent",
    aesthetics = aesthetics, ...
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

clamp <- function(x, limits) pmin(pmax(x, limits[1]), limits[2])

# Shades are a list: each value's `shade`, its drawing `rank`, and the `scale`.

# Blue below `centre` and orange above. Each side has its own reach, of at
# least `least`, because z and ratios are skewed.
two_sided_shades <- function(values, centre, paint, least = 0) {
  excess <- values - centre
  reach <- c(
    bulk_limit(-excess[excess < 0], least),
    bulk_limit(excess[excess > 0], least)
  )
  reach <- if (any(reach > 0)) pmax(reach, max(reach) / 10) else c(1, 1)
  limits <- centre + c(-1, 1) * signif(reach, 2)
  middle <- (centre - limits[1]) / diff(limits)
  colours <- c(
    "#0B3566", direction_colours[["below"]], "#8DB6DC", "grey95", "#F8BE85",
    direction_colours[["above"]], "#8A3500"
  )
  stops <- c(middle * 0:3 / 3, middle + (1 - middle) * 1:3 / 3)
  list(
    shade = clamp(values, limits),
    rank = pmax(-excess / reach[1], excess / reach[2]),
    scale = colour_bar(colours, stops, limits, values, paint)
  )
}

# From dark to light.
ordered_shades <- function(values, paint) {
  limits <- c(-bulk_limit(-values, -Inf), bulk_limit(values, -Inf))
  if (!all(is.finite(limits))) limits <- c(0, 1)
  if (diff(limits) <= 1e-9 * max(abs(limits))) {
    limits <- limits + c(-1, 1) * max(abs(limits) / 2, all(limits == 0))
  }
  limits <- round(limits, 1 - floor(log10(diff(limits))))
  colours <- grDevices::hcl.colors(12, "Inferno")[1:11]
  list(
    shade = clamp(values, limits), rank = values,
    scale = colour_bar(colours, NULL, limits, values, paint)
  )
}

# An end beyond which there are `values` says so.
colour_bar <- function(colours, stops, limits, values, paint) {
  open <- c(
    any(values < limits[1], na.rm = TRUE), any(values > limits[2], na.rm = TRUE)
  )
  breaks <- pretty(limits, 5)
  room <- limits + c(1, -1) * open * diff(limits) / 8
  breaks <- breaks[breaks >= room[1] & breaks <= room[2]]
  ends <- paste(axis_numbers(limits), c("or less", "or more"))
  ggplot2::scale_fill_gradientn(
    colours = colours, values = stops, limits = limits, aesthetics = paint,
    breaks = c(limits[1][open[1]], breaks, limits[2][open[2]]),
    labels = c(ends[1][open[1]], axis_numbers(breaks), ends[2][open[2]])
  )
}
