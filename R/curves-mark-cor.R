#' Global mark correlation curves
#'
#' A curve for each component, which shows how the marks of two points relate at
#' each distance, over the whole pattern. Test the curves with
#' [envelope_test()]. [lima()] gives a curve for each point.
#'
#' The curve is a weighted mean over the ordered pairs of points,
#' \deqn{c(r) = \frac{\sum_i \sum_k w_{ik}(r) \, t(a_i, b_k)}
#'   {\sum_i \sum_k w_{ik}(r)},}{
#'   c(r) = sum_ik w_ik(r) t(a_i, b_k) / sum_ik w_ik(r),}
#' with the weights \eqn{w_{ik}} of [lima()]. Unlike
#' [spatstat.explore::markcorr()] it does not bin the distances, and it uses the
#' pairs just beyond `rmax` too.
#'
#' | Function | `stat` | \eqn{t(a, b)} | Under random labelling |
#' |---|---|---|---|
#' | `mark_tau()` | `"product"` | \eqn{ab} | \eqn{\mu_a \mu_b} |
#' | `mark_kappa()` | the same, normalised | | 1 |
#' | `mark_gamma()` | `"variogram"` | \eqn{(a - b)^2 / 2} | the variance |
#' | `mark_iota()` | `"shimatani"` | \eqn{(a - \mu_a)(b - \mu_b)} | 0 |
#'
#' [limacomp-statistics] defines all the statistics and their normalisers, and
#' [limacomp-weights] the kernels, defaults, corrections and intensities.
#'
#' With one component, these functions can be the summary function of
#' [spatstat.explore::envelope()]. That has a `transform` of its own, so pass
#' ours in `funargs`. It also asks for `correction = "best"` unless you give
#' another.
#'
#' @inheritParams lima
#' @param ... For the functions named after a statistic, the other arguments of
#'   `mark_cor()`. Otherwise it takes only `zerocor`, which spatstat's
#'   `envelope()` passes and which has no effect.
#' @return For one component, a spatstat [fv][spatstat.explore::fv.object] with
#'   the columns `r`, `theo` (the value under random labelling) and `est`. For
#'   several, an `anylist` of those. The curves of several
#'   [samples][limacomp-samples] are pooled. See also [limacomp-results].
#' @references Eckardt, M., Myllymäki, M. and Greven, S. (2025). On spatial
#'   point processes with composition-valued marks. arXiv:2501.16049.
#'
#'   Moradi, M. and Eckardt, M. (2025). Inhomogeneous mark correlation functions
#'   for general marked point processes. arXiv:2505.24501.
#' @examples
#' whole <- mark_gamma(jura_soil, "clr", whole = TRUE)
#' plot(whole)
#' envelope_test(whole, seed = 1)
#'
#' # Cadmium at a site with zinc around it
#' mark_iota(jura_soil, "clr", parts = c("Cd", "Cd:Zn"))
#'
#' # As the summary function of spatstat's envelope()
#' spatstat.explore::envelope(
#'   jura_soil, mark_gamma, nsim = 5, verbose = FALSE,
#'   simulate = expression(spatstat.random::rlabel(jura_soil)),
#'   funargs = list(transform = "clr", whole = TRUE, correction = "none")
#' )
#' @export
mark_cor <- function(X, stat = "product", transform = NULL, ...,
                     parts = NULL, cross = FALSE, whole = FALSE,
                     normalise = FALSE, r = NULL, rmax = NULL, bw = NULL,
                     kernel = "gaussian", correction = "none", lambda = NULL,
                     types = NULL, from = NULL, to = NULL, threads = NULL,
                     breaks = NULL, neighbours = NULL,
                     direction = NULL, tolerance = NULL, given = NULL,
                     data = NULL) {
  check_transform_dots(..., .transform = transform, .passed = "zerocor")
  threads <- thread_count(threads)
  setup <- curve_setup(
    "global", X, stat, transform, parts, cross, whole, normalise,
    correction, lambda, types, from, to, given, data
  )
  setup <- with_directions(setup, direction, tolerance)
  setup <- with_distances(
    setup, r, rmax, bw, kernel, threads, breaks, neighbours
  )
  global_curves(setup, threads)
}

#' @rdname mark_cor
#' @export
mark_tau <- function(X, transform = NULL, ...) {
  check_shortcut(...)
  mark_cor(X, stat = "product", transform = transform, ...)
}

#' @rdname mark_cor
#' @export
mark_kappa <- function(X, transform = NULL, ...) {
  check_shortcut(...)
  kappa_of(X, transform, ..., .curves = mark_cor)
}

#' @rdname mark_cor
#' @export
mark_gamma <- function(X, transform = NULL, ...) {
  check_shortcut(...)
  mark_cor(X, stat = "variogram", transform = transform, ...)
}

#' @rdname mark_cor
#' @export
mark_iota <- function(X, transform = NULL, ...) {
  check_shortcut(...)
  mark_cor(X, stat = "shimatani", transform = transform, ...)
}
