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
  print(autoplot.limacomp_global(x, parts = list(...)[["parts"]]))
  invisible(NULL)
}

# The margins of one of spatstat's panels take nearly an inch.
panels_fit <- function(count) {
  all(grDevices::dev.size() / ceiling(sqrt(count)) >= 1.1) || count <= 4
}
