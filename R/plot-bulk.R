# A y axis that covers the bulk of some curves, so that no spike flattens them.

# `loose` and `covered` are lists of tables, whose first column is `component`
# and whose others are values. The axis covers the bulk of each column of the
# first, and all of the second.
with_bulk_axis <- function(plot, loose, covered) {
  names <- levels(loose[[1]]$component)
  reaches <- lapply(names, function(name) {
    columns <- function(tables) {
      do.call(c, lapply(tables, function(x) x[x$component == name, -1, FALSE]))
    }
    axis_reach(columns(loose), unlist(columns(covered), use.names = FALSE))
  })
  if (!any(vapply(reaches, `[[`, TRUE, "cut"))) {
    return(plot)
  }
  ends <- lapply(reaches, `[[`, "ends")
  frame <- data.frame(
    component = factor(rep(names, lengths(ends)), names), y = unlist(ends)
  )
  plot +
    facet_ignoring(plot$facet, seq_along(plot$layers)) +
    ggplot2::geom_blank(ggplot2::aes(y = .data$y), frame) +
    ggplot2::labs(caption = "Spikes run off the y axis.")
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

# A facet whose y axes do not stretch to hold these `layers`. No coordinate
# system of ggplot2 can zoom each panel on its own.
facet_ignoring <- function(facet, layers) {
  force(layers)
  train <- function(x_scales, y_scales, layout, data, params) {
    for (scale in y_scales) {
      # Or what is beyond the axis would be dropped, with a warning.
      if (is.null(scale$limits)) scale$oob <- function(x, ...) x
    }
    data[layers] <- lapply(data[layers], function(own) {
      own[setdiff(names(own), y_scales[[1]]$aesthetics)]
    })
    facet$train_scales(x_scales, y_scales, layout, data, params)
  }
  ggplot2::ggproto(NULL, facet, train_scales = train)
}
