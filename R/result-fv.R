#' Curves as spatstat function tables
#'
#' Gives one point's curves \eqn{c_i(r)}, or a test's curves with their
#' envelope, as spatstat's `fv`, for its `plot()`, `with()` and `eval.fv()`.
#' Global curves are `fv` objects already, and come back as they are.
#'
#' @param x Curves from [lima()] or [mark_cor()], or a test from
#'   [envelope_test()].
#' @param point For a local result, a whole number: the point's row in your
#'   pattern or table.
#' @param ... Must be empty.
#' @param sample For a result of several samples, a string with one's name, or a
#'   whole number, its place in your list. A local result needs it, unless the
#'   samples come from one table. Global curves are pooled without it.
#' @return An [fv][spatstat.explore::fv.object] with the columns `r`, `theo` and
#'   `est`, and for a test also `lo` and `hi`. For several components, an
#'   `anylist` of those.
#' @examples
#' curves <- lima_gamma(jura_soil, "clr", parts = "Cd")
#' plot(as_fv(curves, point = 7))
#' plot(as_fv(envelope_test(curves, points = 7, seed = 1)))
#' @export
as_fv <- function(x, point = NULL, ..., sample = NULL) {
  check_dots(...)
  if (missing(x)) stop_input("{.arg x} is missing: give curves or a test.")
  x <- in_sample(x, sample, point)
  setup <- setup_of(x)
  if (inherits(x, "limacomp_global")) {
    refuse_points(point, "point")
    return(x)
  }
  if (inherits(x, "limacomp_test")) {
    at <- match_point(point, x$points, setup)
    columns <- lapply(c(est = "obs", lo = "lo", hi = "hi"), point_band, x, at)
  } else {
    at <- match_point(point, focal_rows(setup), setup)
    columns <- list(est = matrix(x$values[, , at], length(setup$r)))
  }
  theo <- if (is_local(setup)) {
    outer(rep(1, length(setup$r)), x$theo[at, ])
  } else {
    x$theo
  }
  curves <- fv_list(setup, c(list(theo = theo), columns))
  if (length(curves) == 1) curves[[1]] else as_anylist(curves)
}
