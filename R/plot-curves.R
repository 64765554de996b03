#' Plot curves
#'
#' `plot()` of local curves draws each point's curve in grey, a panel for each
#' component, with the global curve on top. `autoplot()` does the same, and also
#' draws global curves, whose `plot()` is spatstat's, unless they are too many
#' for its panels.
#'
#' The global curve has the statistic, the settings and the bandwidth of the
#' local ones, so it is smoother than the default of [mark_cor()]. The local
#' Shimatani, Isham and Schlather curves do not centre the point's own mark, so
#' their global curve is not their average: see [lima()].
#'
#' Of many curves an even sample is drawn, and the caption says so. The global
#' curve always uses all points. Of several samples, `autoplot()` draws each
#' one's global curve under the pooled one, on an axis that covers their bulk.
#'
#' @section A map at one distance:
#' With `at`, each point is coloured by its curve at that distance, divided by
#' `theo`, its value under random labelling. Where `theo` can be zero or
#' negative, as for the centred statistics or products of clr coordinates, it is
#' subtracted instead. This needs no test. For a variogram, low values mark
#' uniform regions and high ones borders.
#'
#' Values on both sides of `theo` are blue below it and orange above. If nearly
#' all are on one side, they run from dark to light. Differences whose spread
#' varies over tenfold between the panels are scaled panel by panel.
#'
#' @inheritSection plot.limacomp_test Reading and changing maps
#' @param x Curves from [lima()], [mark_cor()] or a relative.
#' @param object Local curves, or global ones from [mark_cor()], [mark_K()],
#'   [mark_nn()] or a relative.
#' @param points A vector of whole numbers: the rows of the points to highlight.
#' @inheritParams plot.limacomp_test
#' @inheritParams lima
#' @param parts A character vector: the components to show. `NULL` is all, up
#'   to 36 panels, and fewer on a map.
#' @param at A number: the distance at which the curves are mapped, in the unit
#'   of the positions or with a unit of its own. The nearest computed distance
#'   is used, or with `breaks` the class that holds it. `NULL` draws the
#'   curves.
#' @param band `TRUE` or `FALSE`: shade the confidence band of global curves?
#'   See [confint.limacomp_global()].
#' @param level A number between 0 and 1, the band's confidence level.
#' @inherit plot.limacomp_test return
#' @examples
#' curves <- lima_gamma(jura_soil, "clr", parts = "Cd", r = 1:20 / 20)
#' plot(curves, points = c(7, 30))
#' plot(curves, at = 0.2)
#' ggplot2::autoplot(mark_gamma(jura_soil, "clr", parts = "Cd"))
#' @export
plot.limacomp_local <- function(x, parts = NULL, points = NULL, ...,
                                threads = NULL, at = NULL, sample = NULL) {
  check_dots(...)
  all <- unchanged_setup(x)
  x <- upgraded(x)
  panels <- length(parts %||% all$components$names)
  x <- sample_view(
    x, sample, if (is.null(at)) Inf else most_samples(panels), points[1]
  )
  setup <- x$setup
  rows <- focal_rows(setup)
  chosen <- if (!is.null(points)) {
    unique(match_points(points, rows, setup, "points"))
  } else if (has_places(setup) && length(rows) <= length(highlight_colours)) {
    seq_along(rows)
  }
  if (!is.null(at)) {
    check_threads(threads)
    return(plot_at(x, at, parts, if (!is.null(points)) rows[chosen]))
  }
  parts <- choose_parts(parts, setup$components$names)
  shown <- parts$shown
  drawn <- evenly(seq_along(rows), min(1000, 3000 %/% length(shown)))
  global <- long_curves(setup$r, parts$names, list(
    est = matching_global(all, shown, threads),
    theo = rep(colMeans(x$theo)[shown], each = length(setup$r))
  ))
  layers <- list(
    faint_layers(local_lines(x, shown, drawn)),
    # All places share one value under random labelling.
    if (has_places(setup)) curve_layers(global, "theo", setup, expected = TRUE),
    highlight_layers(x, shown, chosen),
    curve_layers(global, "est", setup, bold = TRUE)
  )
  subtitle <- paste0(
    if (length(chosen) < length(rows)) "Grey: the" else "The", " curves of ",
    if (length(drawn) < length(rows)) {
      paste("an even sample of", big_number(length(drawn)), "of the ")
    },
    big_number(length(rows)), " ", focal_word(setup), if (length(rows) > 1) "s"
  )
  bold <- if (has_places(setup)) "All places" else "Global curve"
  curve_panels(setup, parts$names, layers, curve = bold) |>
    with_text(curves_title(x, parts$names), subtitle, c(
      global_note(all, global$est), parts$note, left_out_notes(x)
    ))
}

#' @rdname plot.limacomp_local
#' @export
autoplot.limacomp_local <- function(object, ...) plot(object, ...)

#' @rdname plot.limacomp_local
#' @export
autoplot.limacomp_global <- function(object, parts = NULL, ..., band = FALSE,
                                     level = 0.95, threads = NULL) {
  check_dots(...)
  plot_global(object, parts, band = band, level = level, threads = threads)
}

# The global curves of the components `shown`, with a local setup's settings.
matching_global <- function(setup, shown, threads) {
  setup$family <- "global"
  setup$components <- some_components(setup$components, shown)
  pooled_estimates(setup, sample_curves(setup, threads))$est
}

global_note <- function(setup, global) {
  c(
    if (all(is.na(global))) {
      "The global curve is NA."
    } else if (has_places(setup)) {
      "The bold curve pools the neighbours of all places."
    } else if (has_samples(setup$study)) {
      "The global curve pools all samples, with the same bandwidth."
    } else {
      "The global curve uses all points, with the same settings and bandwidth."
    },
    if (has_stat(setup, c("shimatani", "isham", "schlather"))) {
      "It also centres the point's own mark, so it is not their average."
    }
  )
}

local_lines <- function(x, shown, at) {
  values <- x$values[, shown, at, drop = FALSE]
  member_curves(x$setup, shown, values, focal_rows(x$setup)[at])
}

# Not orange or blue, which mean above and below.
highlight_colours <- c("#009E73", "#AA3377", "#C9A400", "#56B4E9", "#7A4B1E")

highlight_layers <- function(x, shown, chosen) {
  if (is.null(chosen)) {
    return(NULL)
  }
  curves <- local_lines(x, shown, chosen)
  rows <- focal_rows(x$setup)[chosen]
  few <- length(rows) <= length(highlight_colours)
  word <- capitalised(focal_word(x$setup))
  names <- if (few) paste(word, rows) else paste("Chosen", name_rows(rows))
  curves$name <- rep_len(names, length(rows))[match(curves$member, rows)]
  list(
    stretch_layers(curves, 0.65, ggplot2::aes(colour = .data$name)),
    ggplot2::scale_colour_manual(values = highlight_colours, limits = names),
    legend_title("colour")
  )
}
