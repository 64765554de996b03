# `plot()` of global curves is spatstat's, while its panels fit on the page.

#' @rdname plot.limacomp_local
#' @export
plot.limacomp_global <- function(x, ...) {
  if (inherits(x, "fv") || panels_fit(length(x))) {
    return(NextMethod())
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
