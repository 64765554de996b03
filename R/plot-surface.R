#' Plot the r-by-t surface of a function-valued mark
#'
#' Draws \eqn{c(r, t)} as a cell for each distance and each \eqn{t}, reaching
#' halfway to the next. Where the value under random labelling is the same
#' throughout, as for a normalised curve, orange is above it and blue below.
#'
#' @param x,object A surface from [mark_surface()].
#' @param difference `TRUE` or `FALSE`. `TRUE` draws the value less its value
#'   under random labelling, which helps when that changes with \eqn{t}.
#' @inheritParams plot.limacomp_test
#' @inherit plot.limacomp_test return
#' @examples
#' set.seed(1)
#' days <- as.Date("2024-05-01") + c(0:6, 9, 14, 21)
#' sites <- data.frame(x = runif(150), y = runif(150))
#' sites <- cbind(sites, day = outer(sites$x, 0:9) + rnorm(150 * 10))
#' surface <- mark_surface(mark_gamma(as_pattern(sites), functional(days)))
#' plot(surface)
#' plot(surface, difference = TRUE)
#' @export
plot.limacomp_surface <- function(x, ..., difference = FALSE) {
  check_dots(...)
  difference <- check_flag(difference, "difference")
  if (!all(c("r", "t", "value", "theo") %in% names(x)) || nrow(x) == 0) {
    stop_input(c(
      "{.arg x} needs rows, and the columns r, t, value and theo.",
      i = "Pass the result of {.fn mark_surface}."
    ), class = "changed")
  }
  about <- attributes(x)
  cells <- surface_cells(x)
  if (difference) cells$value <- cells$value - cells$theo
  centre <- if (difference) 0 else unique(stats::na.omit(cells$theo))
  name <- call(
    about$symbol %||% "c",
    if (identical(about$family, "nn")) quote(k) else quote(r), quote(t)
  )
  if (difference) name <- "Difference"
  shades <- if (length(centre) == 1) {
    two_sided_shades(cells$value, name, centre)
  } else {
    ordered_shades(cells$value, name)
  }
  cells$shade <- shades$points$shade
  plot <- ggplot2::ggplot(cells[!is.na(cells$value), ]) +
    rect_layer("shade", 0.35) +
    ggplot2::geom_blank(ggplot2::aes(.data$t, .data$r), cells) +
    whole_breaks(cells$t) +
    ggplot2::coord_cartesian(expand = FALSE) +
    ggplot2::labs(
      x = if (is.numeric(cells$t)) "t" else "Date t",
      y = distance_label(about$family, about$unit)
    ) +
    plot_theme() +
    shades$scale("fill")
  title <- c(about$title %||% "surface", "by t")
  if (!is.null(about$point)) title <- c(title, "at point", about$point)
  subtitle <- if (difference) {
    "Difference from the value under random labelling"
  } else if (length(centre) == 1) {
    paste("The value under random labelling is", short_number(centre))
  }
  with_text(plot, paste(title, collapse = " "), subtitle, c(
    if (anyNA(cells$value)) {
      "White: no value (no pair in reach, or a zero normaliser)."
    }
  ))
}

#' @rdname plot.limacomp_surface
#' @export
autoplot.limacomp_surface <- function(object, ...) plot(object, ...)

surface_cells <- function(surface) {
  # Adding to `x` keeps dates as dates.
  edge <- function(x, side) {
    at <- as.double(x)
    values <- sort(unique(at))
    x + (cell_edges(values)[match(at, values) + side] - at)
  }
  data.frame(
    r = surface$r, t = surface$t, value = surface$value, theo = surface$theo,
    left = edge(surface$t, 0), right = edge(surface$t, 1),
    bottom = pmax(edge(surface$r, 0), 0), top = edge(surface$r, 1)
  )
}

# Months or years get no tick at 2.5.
whole_breaks <- function(t) {
  if (is_whole(t)) {
    ggplot2::scale_x_continuous(breaks = unique(round(pretty(t))))
  }
}
