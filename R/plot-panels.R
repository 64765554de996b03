# Panels and their axes. Their names are only ever the levels of a factor.

# The `columns` and `rows` that give the largest panels in a `room` of so many
# inches, and their `width` there. `aspect` is a panel's height over its width.
panel_grid <- function(count, aspect = 0.75, room = c(6, 3.35)) {
  rows <- ceiling(count / seq_len(count))
  widths <- pmin(room[1] / seq_len(count), (room[2] / rows - 0.2) / aspect)
  best <- which.max(widths)
  list(columns = best, rows = rows[best], width = widths[best])
}

# `by` names the column that holds the panels, and `size` is that of their
# headings, relative to other text.
part_panels <- function(names, headings = names,
                        grid = panel_grid(length(names)), scales = "fixed",
                        by = "component", size = NULL) {
  if (length(names) == 1) {
    return(NULL)
  }
  size <- size %||% c(0.9, 0.75, 0.62)[1 + sum(length(names) > c(4, 12))]
  headings <- wrap_heading(headings, max(12, (10 * grid$width) %/% size))
  list(
    ggplot2::facet_wrap(
      by, ncol = grid$columns, scales = scales, drop = FALSE,
      labeller = function(panels) list(headings[match(panels[[1]], names)])
    ),
    ggplot2::theme(
      strip.text = ggplot2::element_text(size = ggplot2::rel(size)),
      axis.text = ggplot2::element_text(size = ggplot2::rel(min(size, 0.8)))
    )
  )
}

# Distance by component matrices as one long table.
long_curves <- function(r, parts, columns) {
  data.frame(
    component = factor(rep(parts, each = length(r)), parts),
    r = rep(r, length(parts)), lapply(columns, as.vector)
  )
}

distance_label <- function(family, unit) {
  if (identical(family, "nn")) {
    return("Order k of the neighbour")
  }
  in_brackets("Distance r", unit)
}

# Every panel spans all distances, also where nothing is drawn.
distance_axis <- function(setup, parts) {
  unit <- length_unit(setup_space(setup))
  ends <- range(if (is_continuous(setup)) setup$r else cell_edges(setup$r))
  list(
    ggplot2::geom_blank(
      ggplot2::aes(x = .data$r), long_curves(ends, parts, list(value = NA))
    ),
    ggplot2::scale_x_continuous(
      breaks = if (setup$family == "nn") {
        evenly(setup$r, 10)
      } else {
        function(limits) few_breaks(limits, length(parts))
      },
      labels = spaced_numbers, expand = ggplot2::expansion(0.02),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ),
    ggplot2::labs(x = distance_label(setup$family, unit))
  )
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

# Nearest-neighbour indices have nothing between one k and the next.
is_continuous <- function(setup) setup$family != "nn" && length(setup$r) > 1

# Components down, and across the levels of the column `by`.
crossed_panels <- function(parts, headings, by, levels, titles = levels,
                           scales = "fixed") {
  headings <- wrap_heading(headings, 18)
  titles <- wrap_heading(titles, max(10, 56 %/% length(levels)))
  labeller <- function(panels) {
    list(if (names(panels) == by) {
      titles[match(panels[[1]], levels)]
    } else {
      headings[match(panels[[1]], parts)]
    })
  }
  list(
    ggplot2::facet_grid(
      if (length(parts) > 1) ggplot2::vars(!!rlang::sym("component")),
      ggplot2::vars(!!rlang::sym(by)),
      scales = scales, labeller = labeller, drop = FALSE
    ),
    ggplot2::theme(strip.text.y = ggplot2::element_text(
      angle = 0, hjust = 0, face = "plain", margin = ggplot2::margin(0, 0, 0, 5)
    ))
  )
}
