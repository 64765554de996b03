#' The r-by-t surface of a function-valued mark
#'
#' The curves of a [functional()] mark are integrals over \eqn{t}. This gives
#' what is under the integral, \eqn{c(r, t)}: the curve of the real mark at each
#' \eqn{t}, with the same settings. It shows *when* the marks depend on their
#' neighbours.
#'
#' @param x Curves of a [functional()] mark, or their test.
#' @inheritParams as_fv
#' @inheritParams lima
#' @return A data frame of class `limacomp_surface` with the columns `r`, `t`,
#'   `value` and `theo` (the value under random labelling). `plot()` draws it.
#' @examples
#' # Simulated curves that depend on place only late in the year
#' set.seed(1)
#' sites <- data.frame(x = runif(150), y = runif(150))
#' sites <- cbind(sites, month = outer(sites$x, 0:11) + rnorm(150 * 12))
#' curves <- mark_gamma(as_pattern(sites), functional(), normalise = TRUE)
#' surface <- mark_surface(curves)
#' head(surface)
#' plot(surface)
#' @export
mark_surface <- function(x, point = NULL, ..., threads = NULL, sample = NULL) {
  check_dots(...)
  if (missing(x)) stop_input("{.arg x} is missing: give curves or a test.")
  x <- in_sample(x, sample, point)
  setup <- check_has_points(setup_of(x))
  threads <- thread_count(threads)
  t <- setup$t
  if (is.null(t)) {
    stop_input(c(
      "{.arg x} has no t, since its marks are not curves.",
      i = "Compute it with {.code transform = functional()}."
    ))
  }
  # As elsewhere, a test of one point needs no `point`.
  if (inherits(x, "limacomp_test") && is_local(setup)) {
    if (length(x$points) == 1) point <- point %||% x$points
  }
  at <- match_point(point, focal_rows(setup), setup)
  every <- seq_along(t)
  setup$components <- in_sectors(
    components(colnames(setup$coordinates), every, every),
    only_sector(setup$components)
  )
  check_memory(
    c(input_memory(setup), r = 10 * curve_size(setup)), "This surface"
  )
  curves <- if (is_local(setup)) {
    values <- pair_values(setup)
    focal <- which(setup$from)[at]
    list(
      est = local_values(engine_problem(setup, values, focal), focal, threads),
      theo = rep(local_theo(values, focal), each = length(setup$r))
    )
  } else {
    pooled_estimates(setup, sample_curves(setup, threads))
  }
  surface <- data.frame(
    r = rep(setup$r, length(t)), t = rep(t, each = length(setup$r)),
    value = as.vector(curves$est), theo = as.vector(curves$theo)
  )
  structure(
    surface, class = c("limacomp_surface", "data.frame"),
    title = setup_title(setup), symbol = curve_symbol(setup),
    unit = length_unit(setup_space(setup)), family = setup$family,
    point = if (is_local(setup)) focal_rows(setup)[at]
  )
}
