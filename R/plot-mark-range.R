#' Plot ranges
#'
#' `"fit"` draws each curve's classes as dots with their confidence band, the
#' fitted model as a line, and the range with its interval below. The directions
#' of a component share a panel. `"rose"` draws the range in each direction,
#' with north at the top. In both, an arrow marks a lower bound.
#'
#' @param x,object The result of [mark_range()], or some of its rows.
#' @param type A string: `"fit"`, or `"rose"` for curves with a `direction`.
#' @param parts A character vector: the components to show. `NULL` is all, up
#'   to 36 panels.
#' @param ... Must be empty.
#' @return A ggplot2 object.
#' @examples
#' ranges <- mark_range(mark_gamma(
#'   jura_soil, "clr", parts = "Ni", rmax = 2, direction = c(0, 45, 90, 135)
#' ))
#' plot(ranges)
#' plot(ranges, "rose")
#' @export
plot.limacomp_range <- function(x, type = "fit", parts = NULL, ...) {
  check_dots(...)
  type <- check_choice(type, c("fit", "rose"), "type")
  fit <- attr(x, "fit")
  all <- fit$setup$components
  if (!any(x$component %in% all$names) ||
        !all(c("range", "lower", "upper", "nugget", "sill") %in% names(x))) {
    stop_input(c(
      "{.arg x} has lost its curves, or all its rows.",
      i = "Plot the result of {.fn mark_range}, and choose with {.arg parts}."
    ), class = "changed")
  }
  panels <- choose_panels(parts, all, x$component)
  rows <- as.data.frame(x)[match(all$names[panels$shown], x$component), ]
  ranges <- panel_curves(0, all, panels, c(
    rows[names(rows) != "component"], list(shape = fit$shape[panels$shown])
  ))
  plot <- switch(type, fit = plot_fits, rose = plot_rose)(ranges, fit, panels)
  title <- paste("range of the", setup_title(fit$setup))
  with_text(
    plot, titled_parts(title, fit$setup$method, panels$names),
    if (nrow(ranges) == 1) range_text(ranges, fit),
    c(if (anyNA(ranges$range)) "A flat curve has no range.", panels$note)
  )
}

#' @rdname plot.limacomp_range
#' @export
autoplot.limacomp_range <- function(object, ...) plot(object, ...)

range_text <- function(range, fit) {
  text <- function(x) distance_text(x, setup_space(fit$setup))
  level <- format(100 * fit$level)
  if (is.na(range$range)) {
    "No range"
  } else if (is.infinite(range$upper)) {
    sprintf("At least %s: the curve is still moving", text(range$lower))
  } else {
    sprintf(
      "%s (%s%% interval: %s to %s)", text(range$range), level,
      short_number(range$lower), short_number(range$upper)
    )
  }
}

plot_fits <- function(ranges, fit, panels) {
  setup <- fit$setup
  rmax <- max(setup$breaks)
  bands <- lapply(fit[c("est", "lo", "hi")], function(x) x[, panels$shown])
  classes <- panel_curves(setup$r, setup$components, panels, bands)
  r <- seq(0, rmax, length.out = 101)
  models <- panel_curves(r, setup$components, panels, list(
    value = range_models(ranges, r), stretch = rep(panels$shown, each = 101)
  ))
  known <- ranges[!is.na(ranges$range), ]
  y <- under_curves(ranges, classes)[!is.na(ranges$range)]
  curve_panels(setup, panels$names, list(
    confidence_layers(classes, setup),
    bearing_layer(
      ggplot2::geom_point, ggplot2::aes(.data$r, .data$est),
      classes[!is.na(classes$est), ], size = 0.8
    ),
    bearing_layer(
      ggplot2::geom_path, along_r(), models[!is.na(models$value), ],
      linewidth = 0.55
    ),
    interval_layers(known, rmax, function(x) data.frame(x, y)),
    bearing_scale(classes)
  )) + ggplot2::labs(caption = paste(
    "Dots: distance classes. Line: the fit. Below: the range.",
    sprintf("Bands and bars: %s%% intervals.", format(100 * fit$level))
  ))
}

# Distance by component.
range_models <- function(ranges, r) {
  vapply(seq_len(nrow(ranges)), function(i) {
    own <- ranges[i, ]
    m <- 0 * r
    if (!is.na(own$shape)) m <- range_shapes[[own$shape]](r / own$range)
    own$sill + (own$nugget - own$sill) * m
  }, r)
}

# For each range, a height of its own below its panel's curves.
under_curves <- function(ranges, classes) {
  values <- c(classes$est, classes$lo, classes$hi, ranges$nugget)
  panel <- c(rep(classes$component, 3), ranges$component)
  known <- !is.na(values)
  end <- function(f) tapply(values[known], panel[known], f)[ranges$component]
  step <- as.integer(ranges$bearing %||% 1)
  as.vector(end(min) - (end(max) - end(min)) * 0.05 * step)
}

# Each range with its interval. `position` gives the x and y of their distances.
# An interval that goes beyond the `edge` ends there in an arrow.
interval_layers <- function(ranges, edge, position) {
  bars <- cbind(ranges, position(pmin(ranges$lower, 0.98 * edge)))
  bars[c("xend", "yend")] <- position(pmin(ranges$upper, edge))
  dots <- cbind(ranges, position(ranges$range))[is.finite(ranges$upper), ]
  ends <- ggplot2::aes(.data$x, .data$y, xend = .data$xend, yend = .data$yend)
  bar <- function(rows, arrow) {
    bearing_layer(
      ggplot2::geom_segment, ends, bars[rows, ], linewidth = 0.6,
      arrow = arrow, show.legend = FALSE
    )
  }
  open <- ranges$upper > edge
  list(
    bar(!open, NULL),
    bar(open, ggplot2::arrow(length = ggplot2::unit(4, "pt"))),
    bearing_layer(
      ggplot2::geom_point, ggplot2::aes(.data$x, .data$y), dots, size = 2.6,
      shape = 18, show.legend = FALSE
    )
  )
}

plot_rose <- function(ranges, fit, panels) {
  if (is.null(ranges$bearing)) {
    stop_input(c(
      "A rose shows the range in each direction, and these curves have none.",
      i = "Compute them with {.code direction = c(0, 45, 90, 135)}."
    ))
  }
  rmax <- max(fit$setup$breaks)
  edge <- min(rmax, 1.05 * max(ranges$upper, 0, na.rm = TRUE))
  if (edge == 0) edge <- rmax
  towards <- function(distance, direction) {
    angle <- direction / 180
    data.frame(x = distance * sinpi(angle), y = distance * cospi(angle))
  }
  # A global curve takes each pair both ways.
  both <- rbind(ranges, replace(ranges, "direction", ranges$direction + 180))
  spokes <- cbind(both, towards(edge, both$direction))
  both <- both[!is.na(both$range), ]
  radii <- setdiff(few_breaks(c(0, edge), 3), 0)
  rings <- expand.grid(direction = 0:120 * 3, radius = radii)
  rings <- cbind(rings, towards(rings$radius, rings$direction))
  names <- cbind(ranges, towards(1.25 * edge, ranges$direction))
  unit <- length_unit(setup_space(fit$setup))
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_path(
      ggplot2::aes(group = .data$radius), rings[-1], colour = "grey85"
    ) +
    ggplot2::geom_segment(
      data = spokes, xend = 0, yend = 0, colour = "grey85"
    ) +
    ggplot2::geom_text(ggplot2::aes(label = .data$bearing), names, size = 2.8) +
    ggplot2::geom_blank(data = towards(1.38 * edge, 0:3 * 90)) +
    interval_layers(both, edge, function(r) towards(r, both$direction)) +
    bearing_scale(ranges) +
    ggplot2::scale_x_continuous(
      in_brackets("Range", unit), breaks = c(-rev(radii), 0, radii),
      labels = function(x) spaced_numbers(abs(x)),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::scale_y_continuous(NULL, breaks = NULL) +
    ggplot2::coord_fixed() +
    plot_theme("none") +
    ggplot2::theme(axis.line.y = ggplot2::element_blank()) +
    part_panels(panels$names, grid = panel_grid(length(panels$names), 1)) +
    ggplot2::labs(caption = sprintf(
      "Bars: %s%% intervals. An arrow goes on beyond the plot.",
      format(100 * fit$level)
    ))
}
