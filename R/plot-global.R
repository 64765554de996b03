#' Plot global curves, with their confidence bands
#'
#' `plot()` of global curves is spatstat's [plot.fv][spatstat.explore::plot.fv].
#' With `band = TRUE`, or for several directions, it is `autoplot()`, which
#' gives a ggplot2 object. There the directions of a component share a panel.
#' So many curves that spatstat's panels do not fit are drawn by it too.
#'
#' @param x Global curves from [mark_cor()] or a relative.
#' @param ... The arguments of spatstat's plot, or else those of
#'   [autoplot()][plot.limacomp_local], such as `parts` and `level`.
#' @param band `TRUE` or `FALSE`: shade the band of
#'   [confint()][confint.limacomp_global]?
#' @return A ggplot2 object, or what spatstat's plot returns.
#' @examples
#' plot(mark_gamma(jura_soil, "clr", whole = TRUE), band = TRUE)
#' plot(mark_gamma(jura_soil, "clr", parts = "Ni", direction = c(45, 135)))
#' @export
plot.limacomp_global <- function(x, ..., band = FALSE) {
  directions <- unique(attr(x, "setup")$components$direction)
  if (check_flag(band, "band") || length(directions) > 1) {
    return(plot_global(x, ..., band = band))
  }
  if (inherits(x, "fv") || panels_fit(length(x))) {
    arguments <- list(...)
    if (!"main" %in% names(arguments)) {
      name <- substitute(x)
      name <- if (is.language(name)) strtrim(deparse1(name), 60) else ""
      arguments$main <- name
    }
    class(x) <- setdiff(class(x), "limacomp_global")
    # spatstat finds the variables of a plot formula in the caller's frame.
    return(invisible(do.call(
      plot, c(list(x), arguments), quote = TRUE, envir = parent.frame()
    )))
  }
  idle <- setdiff(...names() %||% character(...length()), "parts")
  if (length(idle) > 0) {
    warn_user(c(
      "{length(x)} curves do not fit in spatstat's panels, so they are drawn by
       {.fn autoplot}, which takes only {.arg parts}.",
      i = "For spatstat's arguments, plot a few, as in {.code plot(x[1:4])}."
    ), class = "ignored")
  }
  print(plot_global(x, list(...)[["parts"]], band = FALSE))
  invisible(NULL)
}

# The margins of one of spatstat's panels take nearly an inch.
panels_fit <- function(count) {
  all(grDevices::dev.size() / ceiling(sqrt(count)) >= 1.1) || count <= 4
}

plot_global <- function(x, parts = NULL, ..., band, level = 0.95,
                        threads = NULL) {
  check_dots(...)
  setup <- unchanged_setup(x)
  directed <- !is.null(setup$components$direction)
  plain <- !check_flag(band, "band") && !directed
  columns <- lapply(c(est = "est", theo = "theo"), global_column, x = x)
  panels <- if (plain) {
    choose_parts(
      parts, setup$components$names, 36, "the widest gap to random labelling",
      colMeans(abs(columns$est - columns$theo), na.rm = TRUE)
    )
  } else {
    choose_panels(parts, setup$components)
  }
  shown <- panels$shown
  columns <- lapply(columns, function(column) column[, shown])
  if (band) {
    columns[c("est", "lo", "hi")] <- curve_band(x, setup, shown, level, threads)
  }
  curves <- panel_curves(setup$r, setup$components, panels, columns)
  # The same dashes drawn for each direction would blur.
  once <- !duplicated(curves[c("component", "r")])
  theo <- curves[once, c("component", "r", "theo")]
  pooled <- has_samples(setup$study)
  by_sample <- pooled && plain
  samples <- if (by_sample) {
    values <- curves_by_sample(x)$est[, shown, , drop = FALSE]
    member_curves(setup, shown, values, names(setup$study$samples))
  }
  plot <- curve_panels(setup, panels$names, list(
    if (band) confidence_layers(curves, setup),
    if (by_sample) faint_layers(samples),
    curve_layers(theo, "theo", setup, expected = TRUE),
    curve_layers(curves, "est", setup, bold = by_sample),
    bearing_scale(curves), if (directed) ggplot2::guides(linetype = "none")
  ), curve = if (pooled) "Pooled" else "Observed")
  if (by_sample) {
    plot <- with_bulk_axis(
      plot, loose = list(samples[c("component", "value")]),
      covered = list(curves[c("component", "est", "theo")])
    )
  }
  with_text(plot, curves_title(list(setup = setup), panels$names), notes = c(
    global_curve_notes(setup, if (band) level, by_sample), panels$note
  ))
}

# `level` is that of the band, or NULL.
global_curve_notes <- function(setup, level, by_sample) {
  c(
    sprintf(
      "Shaded: %s%% confidence band of the curve, at each distance on its own.",
      format(100 * level)
    ),
    if (!is.null(setup$components$direction) && is_continuous(setup)) {
      "Dashed: the value under random labelling."
    },
    if (is_cumulated(setup)) {
      "The value under random labelling is that of a Poisson pattern."
    },
    if (by_sample) "Grey: each sample's curve.",
    dots_note(setup)
  )
}
