#' Mark-weighted K and L functions
#'
#' Ripley's K with each pair weighted by its marks. It needs no bandwidth, and
#' it mixes the clustering of the points with the dependence of the marks.
#' [envelope_test()] separates the two, since it keeps the points where they
#' are.
#'
#' \deqn{K(r) = \frac{1}{|W|} \sum_i \sum_{k \ne i} \frac{t(a_i, b_k) \, e_{ik}
#'   \, 1\{d_{ik} \le r\}}{\lambda_i \lambda_k},
#'   \qquad L(r) = \sqrt{K(r) / \pi},}{
#'   K(r) = sum_ik t(a_i, b_k) e_ik 1(d_ik <= r) / (lambda_i lambda_k |W|),
#'   L(r) = sqrt(K(r) / pi),}
#' divided by the statistic's global normaliser. \eqn{|W|} is the window's area
#' or the network's length, and \eqn{\lambda} is \eqn{n / |W|} by default, as in
#' [spatstat.explore::Kmark()]. On a network, constant marks therefore give
#' [spatstat.linnet::linearK()] times \eqn{(n - 1) / n}.
#'
#' L is `NA` where K is negative, and a test of L leaves out the distances where
#' any simulated curve is.
#'
#' `theo` is the value for a Poisson pattern with random labels: \eqn{\pi r^2},
#' or \eqn{r} on a network, times the statistic's own `theo`. With `from` and
#' `to`, a default or estimated intensity is scaled by each side's share of the
#' points, while one that you give is used as it is.
#'
#' @inheritParams lima
#' @param ... For `mark_L()`, the other arguments of `mark_K()`. Otherwise it
#'   takes only `zerocor`, which spatstat's `envelope()` passes and which has no
#'   effect.
#' @inherit mark_cor return
#' @examples
#' k <- mark_K(jura_soil, "variogram", "clr", whole = TRUE)
#' envelope_test(k, nsim = 199, seed = 1)
#' plot(mark_L(jura_soil, "product", "identity", parts = "Cd"))
#' @export
mark_K <- function(X, stat = "product", # nolint: object_name_linter.
                   transform = NULL, ...,
                   parts = NULL, cross = FALSE, whole = FALSE, normalise = TRUE,
                   r = NULL, rmax = NULL, correction = "best", lambda = NULL,
                   types = NULL, from = NULL, to = NULL, threads = NULL) {
  check_transform_dots(..., .transform = transform, .passed = "zerocor")
  threads <- thread_count(threads)
  setup <- curve_setup(
    "K", X, stat, transform, parts, cross, whole, normalise,
    correction, lambda, types, from, to
  )
  over_samples(setup, refuse_no_area)
  setup <- with_distances(setup, r, rmax, NULL, "cumulative", threads)
  global_curves(setup, threads)
}

refuse_no_area <- function(setup) {
  if (space_size(setup_space(setup)) == 0) {
    stop_input(c(
      "K divides by the size of the window, but that of {.arg X} has no area.",
      i = "Give {.arg X} a wider window, or use {.fn mark_cor} with
           {.code kernel = \"cumulative\"}."
    ))
  }
}

#' @rdname mark_K
#' @export
mark_L <- function(X, stat = "product", # nolint: object_name_linter.
                   transform = NULL, ...) {
  k <- mark_K(X, stat, transform, ...)
  curves <- curves_by_sample(k)
  curves[c("est", "theo")] <- lapply(curves[c("est", "theo")], k_to_l)
  as_global_curves(update_setup(attr(k, "setup"), family = "L"), curves)
}
