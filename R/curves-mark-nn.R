#' Nearest-neighbour mark indices
#'
#' How a point's mark relates to that of its k-th nearest neighbour, however far
#' away that is. Test the index with [envelope_test()].
#'
#' \deqn{c(k) = \frac{1}{n} \sum_i t(a_i, b_{z_k(i)}),}{
#'   c(k) = sum_i t(a_i, b_z) / n, with z = z_k(i),}
#' where \eqn{z_k(i)} is the k-th nearest neighbour of \eqn{i}. Equally near
#' ones are averaged, and a point that has no k-th neighbour does not count. The
#' normaliser is the global one. With `lambda`, the mean weighs each pair by
#' \eqn{1 / (\lambda_i \lambda_z)}.
#'
#' @inheritParams lima
#' @param ... Takes only what spatstat's `envelope()` passes: `r`, which stands
#'   for `k`, and `zerocor`, which has no effect.
#' @param k An increasing vector of whole numbers: 1 is the nearest neighbour,
#'   and `1:5` gives an index for each of the five nearest.
#' @param correction A string. `"border"`, in the plane only, leaves out the
#'   points that are nearer the window's edge than that neighbour, as
#'   [spatstat.explore::nncorr()] does. `"none"` keeps all.
#' @return As for [mark_cor()], with k in the column `r`.
#'   `ggplot2::autoplot()` draws it, also for a single k.
#' @examples
#' index <- mark_nn(jura_soil, "variogram", "clr", whole = TRUE, k = 1:5)
#' index
#' envelope_test(index, seed = 1)
#' @export
mark_nn <- function(X, stat = "product", transform = NULL, ..., k = 1,
                    parts = NULL, cross = FALSE, whole = FALSE,
                    normalise = FALSE, correction = "none", lambda = NULL,
                    types = NULL, from = NULL, to = NULL, threads = NULL) {
  check_transform_dots(..., .transform = transform, .passed = c("zerocor", "r"))
  k <- neighbour_orders(k, !missing(k), list(...)[["r"]])
  threads <- thread_count(threads)
  setup <- curve_setup(
    "nn", X, stat, transform, parts, cross, whole, normalise,
    correction, lambda, types, from, to
  )
  most <- max(unlist(over_samples(setup, function(own) {
    sum(own$to) - all(own$to[own$from])
  })))
  if (!is_whole(k) || is.unsorted(k, strictly = TRUE) || k[1] < 1 ||
        max(k) > most) {
    stop_input(c(
      "{.arg k} must be increasing whole numbers from 1 up to the number of
       possible neighbours, not {describe(k)}.",
      i = "A point has at most {most} neighbour{?s} here."
    ))
  }
  setup <- update_setup(setup, kernel = "none", r = as.double(k), bw = NA_real_)
  check_memory(curve_memory(setup), "These indices")
  global_curves(setup, threads)
}

# `envelope()` hands the observed curve's first column back as `r`.
neighbour_orders <- function(k, given, r) {
  if (is.null(r)) {
    return(k)
  }
  if (!is_whole(r) || (given && !(is_whole(k) && setequal(k, r)))) {
    stop_input(c(
      "A nearest-neighbour index has no distances {.arg r}.",
      i = "Choose the neighbours with {.arg k} alone."
    ))
  }
  r
}
