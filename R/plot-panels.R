# A panel for each component. Their names are only ever the levels of a factor.

# `aspect` is a panel's height over its width, and `legend` the inches that a
# legend takes at the side. A heading has room for at least `letters` in a line.
# `by` names the column that holds the panels.
part_panels <- function(names, headings = names, aspect = 0.75, legend = 0,
                        scales = "fixed", letters = 12, by = "component") {
  if (length(names) == 1) {
    return(NULL)
  }
  headings <- wrap_heading(headings, max(letters, 52 %/% sqrt(length(names))))
  facet <- ggplot2::facet_wrap(
    by, scales = scales, drop = FALSE,
    labeller = function(panels) list(headings[match(panels[[1]], names)])
  )
  # The grid is chosen at drawing, since only then is the page known.
  fit_page <- function(data, params) {
    params$ncol <- best_columns(length(names), aspect, legend)
    facet$setup_params(data, params)
  }
  fitted <- ggplot2::ggproto(NULL, facet, setup_params = fit_page)
  list(fitted, if (length(names) > 12) {
    ggplot2::theme(
      strip.text = ggplot2::element_text(size = ggplot2::rel(0.7)),
      axis.text = ggplot2::element_text(size = ggplot2::rel(0.6)),
      panel.spacing = ggplot2::unit(6, "pt")
    )
  })
}

# The number of columns that gives the largest panels.
best_columns <- function(panels, aspect, legend) {
  # Inches that titles and axes take.
  room <- pmax(page_size() / page_scale() - c(0.6 + legend, 1.4), 1)
  columns <- seq_len(panels)
  rows <- ceiling(panels / columns)
  which.max(pmin(room[1] / columns, (room[2] / rows - 0.2) / aspect))
}

# Column names often have no spaces, so lines also break after _ . / and :.
wrap_heading <- function(x, width) {
  pattern <- sprintf(
    "(?=[^\n]{%d})([^\n]{1,%d}[ _./:](?![0-9])|[^\n]{%d})",
    width + 1, width - 1, width
  )
  gsub(pattern, "\\1\n", x, perl = TRUE)
}

# Distance by component matrices as one long table.
long_curves <- function(r, parts, columns) {
  data.frame(
    component = factor(rep(parts, each = length(r)), parts),
    r = rep(r, length(parts)), lapply(columns, as.vector)
  )
}

# `values` is distance by component `shown` by layer, such as a point or a
# subject. The layers' `names` go into the column `by`. With `values`, only
# their known stretches are kept.
layered_curves <- function(setup, shown, values, by, names) {
  one <- long_curves(setup$r, setup$components$names[shown], list(value = NA))
  curves <- list2DF(lapply(one, rep, length(names)))
  curves[[by]] <- rep(names, each = nrow(one))
  if (is.null(values)) {
    return(curves)
  }
  curves$value <- as.vector(values)
  known_stretches(curves, "value", setup)
}

# Holds every panel open over all distances, also where nothing is drawn.
distance_frame <- function(r, parts) {
  ggplot2::geom_blank(
    ggplot2::aes(x = .data$r),
    data.frame(component = factor(rep(parts, each = 2), parts), r = range(r))
  )
}

distance_label <- function(family, unit) {
  if (identical(family, "nn")) {
    return("Order k of the neighbour")
  }
  in_brackets("Distance r", unit)
}

distance_axis <- function(setup, panels) {
  scale <- ggplot2::scale_x_continuous(
    breaks = if (setup$family == "nn") {
      evenly(setup$r, 10)
    } else {
      function(limits) few_breaks(limits, panels)
    },
    labels = axis_numbers, expand = ggplot2::expansion(0.02),
    guide = ggplot2::guide_axis(check.overlap = TRUE)
  )
  label <- distance_label(setup$family, length_unit(setup$space))
  list(scale, ggplot2::labs(x = label))
}

# Round numbers within `limits`: at least two, and fewer in smaller panels.
few_breaks <- function(limits, panels) {
  most <- if (panels > 12) 2 else if (panels > 2) 3 else 6
  options <- lapply(6:1, function(n) {
    breaks <- pretty(limits, n)
    breaks[breaks >= limits[1] & breaks <= limits[2]]
  })
  counts <- lengths(options)
  options[[which.min(pmax(counts - most, 10 * (2 - counts), 0))]]
}

axis_numbers <- function(x) {
  format(x, big.mark = ",", scientific = 8, trim = TRUE, drop0trailing = TRUE,
         digits = 12)
}

# The curve's name in plotmath. Only K and L have a unit that we know.
curve_label <- function(setup) {
  symbol <- as.name(curve_symbol(setup))
  label <- switch(setup$family,
    local = bquote(.(symbol)[i](r)),
    nn = bquote(.(symbol)(k)),
    bquote(.(symbol)(r))
  )
  unit <- if (setup$normalise) length_unit(setup$space)
  power <- c(K = 2, L = 1)[setup$family] / (1 + on_network(setup$space))
  if (is.null(unit) || is.na(power)) {
    return(label)
  }
  if (power != 1) unit <- bquote(.(unit)^.(unname(power)))
  bquote(.(label) ~ (.(unit)))
}
