#' Confidence bands of global curves
#'
#' How far a curve could lie from that of the process that made the pattern. A
#' band is the uncertainty of the curve, where the envelope of
#' [envelope_test()] is that of the null. It holds at each distance on its own,
#' so it is no test.
#'
#' The points are cut into 25 compact blocks of equal size. Each of the
#' \eqn{J} blocks is left out in turn, with every pair that touches it, and the
#' curve is computed again with its means and its normaliser. The band is the
#' curve \eqn{\pm} a \eqn{t} quantile on \eqn{J - 1} degrees of freedom times
#' the jackknife's standard error,
#' \deqn{se^2 = \frac{J - 1}{J} \sum_j (c_j - \bar c)^2.}{
#'   se^2 = (J - 1) / J sum_j (c_j - mean(c))^2.}
#' The distances, the bandwidth, the intensity, the edge weights, the residuals
#' of `given` and each point's nearest neighbours stay as they were.
#'
#' With 8 or more [samples][limacomp-samples], the samples are the blocks, and
#' they are taken as independent. Fewer are each cut into blocks, so the band
#' is then for those samples, and ignores how others might differ.
#'
#' Blocks must be nearly independent. Where marks are correlated over more than
#' a quarter of the window, the band is too narrow. Those of [mark_K()] and
#' [mark_L()] in one pattern are too wide, since the blocks leave holes in the
#' window.
#'
#' @param object Global curves from [mark_cor()], [mark_K()], [mark_nn()] or a
#'   relative.
#' @param parm A character vector: the components. The default is all.
#' @param level A number between 0 and 1, the confidence level.
#' @param ... Must be empty.
#' @inheritParams lima
#' @return A data frame of `r`, `component`, `est`, `lo` and `hi`, and
#'   `direction` if there is one. The band is `NA` where one block holds all
#'   that the curve rests on.
#' @seealso [mark_range()], and [plot.limacomp_global()] to draw the band.
#' @examples
#' curves <- mark_gamma(jura_soil, "clr", parts = c("Cd", "Ni"))
#' head(confint(curves))
#' plot(curves, band = TRUE)
#' @importFrom stats confint
#' @export
confint.limacomp_global <- function(object, parm, level = 0.95, ...,
                                    threads = NULL) {
  check_dots(...)
  setup <- unchanged_setup(object)
  names <- setup$components$names
  shown <- seq_along(names)
  if (!missing(parm)) shown <- match_components(parm, names, "parm")
  band <- curve_band(object, setup, shown, level, threads)
  data.frame(
    r = rep(setup$r, length(shown)),
    component = rep(names[shown], each = length(setup$r)),
    lapply(band, as.vector)
  ) |> with_direction_column(setup)
}

#' @export
confint.limacomp_local <- function(object, parm, level, ...) {
  stop_input(c(
    "One point's curve has no confidence band.",
    i = "Use the global curves of {.fn mark_cor}, or test the local ones with
         {.fn envelope_test}."
  ), class = "meaningless")
}

# The numbers of the `chosen` among the `names`, in the order of those.
match_components <- function(chosen, names, arg) {
  if (is.character(chosen)) chosen <- printable(chosen)
  which(names %in% check_names(chosen, names, arg, "components"))
}

# `est`, `lo` and `hi`, as distance by component `shown`.
curve_band <- function(x, setup, shown, level, threads) {
  level <- check_level(level, "level")
  threads <- thread_count(threads)
  curves <- if (has_samples(setup$study)) curves_by_sample(x)
  found <- block_curves(setup, threads, curves)
  margin <- jackknife_margin(found$left_out, found$blocks, level)
  est <- global_column(x, "est")
  lapply(list(est = est, lo = est - margin, hi = est + margin), function(x) {
    replace(x, is.na(x), NA)[, shown, drop = FALSE]
  })
}

# Half the width of the intervals. The last index of `left_out` is the block.
jackknife_margin <- function(left_out, blocks, level) {
  dims <- length(dim(left_out)) - 1
  centred <- left_out - c(rowMeans(left_out, dims = dims))
  se <- sqrt((blocks - 1) / blocks * rowSums(centred^2, dims = dims))
  stats::qt((1 + level) / 2, replace(blocks - 1, blocks < 2, NA)) * se
}
