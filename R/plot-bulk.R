# A y axis that covers the bulk of some curves, so that no spike flattens them.

# `loose` and `covered` are lists of tables, whose first column is `component`
# and whose others are values. The axis covers the bulk of each column of the
# first, and all of the second. The result has the `layers`, which may now leave
# their panel, and a `note` for the caption.
bulk_axis <- function(layers, loose, covered) {
  names <- levels(loose[[1]]$component)
  reaches <- lapply(names, function(name) {
    columns <- function(tables) {
      do.call(c, lapply(tables, function(x) x[x$component == name, -1, FALSE]))
    }
    axis_reach(columns(loose), unlist(columns(covered), use.names = FALSE))
  })
  if (!any(vapply(reaches, `[[`, TRUE, "cut"))) {
    return(list(layers = layers))
  }
  ends <- lapply(reaches, `[[`, "ends")
  frame <- data.frame(
    component = factor(rep(names, lengths(ends)), names), y = unlist(ends)
  )
  list(
    layers = list(
      lapply(unlist(layers), off_axis),
      ggplot2::geom_blank(ggplot2::aes(y = .data$y), frame)
    ),
    note = "Spikes run off the y axis."
  )
}

# The values that the axis has to hold, its `ends`, and whether it is `cut`. A
# side is cut only where it would add over half to the axis.
axis_reach <- function(columns, covered) {
  values <- c(unlist(columns, use.names = FALSE), covered)
  values <- values[is.finite(values)]
  if (length(values) == 0) {
    return(list(cut = FALSE))
  }
  bulks <- lapply(columns, function(x) {
    c(-bulk_limit(-x, -Inf), bulk_limit(x, -Inf))
  })
  bulk <- range(bulks, covered, finite = TRUE)
  far <- diff(bulk) > 0 & c(-1, 1) * (range(values) - bulk) > diff(bulk) / 2
  ends <- ifelse(far, bulk, range(values))
  # A user's logarithmic axis starts at the least positive value.
  inside <- values[values > max(0, ends[1]) & values < ends[2]]
  list(ends = c(ends, inside[which.min(inside)]), cut = any(far))
}

off_axis <- function(layer) {
  if (inherits(layer, "Layer")) layer$off_axis <- TRUE
  layer
}

# The y scales learn nothing from layers that are off the axis. Their data stay
# true, so a wider axis shows the rest.
with_bulk_axis <- function(plot) {
  off <- vapply(plot$layers, function(layer) isTRUE(layer$off_axis), TRUE)
  if (!any(off)) {
    return(plot)
  }
  plot$scales <- plot$scales$clone()
  scale <- plot$scales$get_scales("y")
  # Or what is beyond the axis would be dropped, with a warning.
  if (!is.null(scale) && is.null(scale$limits)) scale$oob <- function(x, ...) x
  facet <- plot$facet
  train <- function(x_scales, y_scales, layout, data, params) {
    data[off] <- lapply(data[off], function(own) {
      own[setdiff(names(own), y_scales[[1]]$aesthetics)]
    })
    facet$train_scales(x_scales, y_scales, layout, data, params)
  }
  plot$facet <- ggplot2::ggproto(NULL, facet, train_scales = train)
  plot
}
