#' How far marks are correlated
#'
#' The distance at which a global curve has levelled off, with a confidence
#' interval. More points narrow the interval. They do not lengthen the range, as
#' they lengthen the runs of [significant_ranges()].
#'
#' The curve is computed again without smoothing, in 25 classes up to its
#' largest distance, or in its own `breaks` if those give 6 classes or more. The
#' model \eqn{sill + (nugget - sill) \, m(r / range)}{
#' sill + (nugget - sill) m(r / range)} is fitted by least squares, with the
#' weights pairs / \eqn{r^2}. Its shape \eqn{m(x)} is the better of the
#' exponential, \eqn{20^{-x}}{20^-x}, and the smooth Matérn,
#' \eqn{(1 + 4.744 x) e^{-4.744 x}}{(1 + 4.744 x) exp(-4.744 x)}. At the range,
#' both have made 95% of the way to the sill. So it is the practical range,
#' three times the `range` of gstat's `"Exp"` model.
#'
#' The interval is the jackknife's, on the log of the range, with the blocks of
#' [confint.limacomp_global()]. Trust it where the range is under a quarter of
#' the window: there 95% intervals covered 88% to 99% in simulations, least with
#' clustered points. A longer range comes out too short. Always look at the
#' plot: a curve with two scales, or with a hump, fits neither shape.
#'
#' A message names the curves that have no plain range:
#'
#' | The curve | Result |
#' |---|---|
#' | cannot be told from flat | `range`, `lower` and `upper` are `NA` |
#' | is still moving at its end | `upper` is `Inf`, and `range` only a guess |
#' | is level by its second class | `lower` is 0, and `nugget` is `NA` |
#' | has fewer than 4 usable classes | all is `NA` |
#'
#' @param x Global curves from [mark_cor()] or a relative. For `plot()`, the
#'   result of `mark_range()`.
#' @inheritParams confint.limacomp_global
#' @return A data frame of class `limacomp_range`, with a row for each
#'   component: `component`, `range`, `lower`, `upper`, `nugget` (the fit at
#'   distance 0), `sill`, and `direction` if there is one. Distances are in the
#'   pattern's unit. [plot.limacomp_range()] draws it.
#' @examples
#' ranges <- mark_range(mark_gamma(jura_soil, "clr", rmax = 2))
#' ranges
#' plot(ranges)
#'
#' # Is it the same in all directions?
#' mark_range(mark_gamma(
#'   jura_soil, "clr", parts = "Ni", rmax = 2, direction = c(45, 135)
#' ))
#' @export
mark_range <- function(x, level = 0.95, ..., threads = NULL) {
  check_dots(...)
  if (missing(x)) stop_input("{.arg x} is missing: give global curves.")
  setup <- in_range_classes(unchanged_setup(x))
  level <- check_level(level, "level")
  found <- block_curves(setup, thread_count(threads))
  names <- setup$components$names
  fits <- lapply(seq_along(names), function(i) {
    list2DF(fit_range(
      setup$r, cbind(found$est[, i], found$left_out[, i, ]), found$weights[, i],
      max(found$blocks[, i]), max(setup$breaks), level
    ))
  })
  fits <- cbind(component = names, do.call(rbind, fits))
  tell_no_range(fits, setup)
  margin <- jackknife_margin(found$left_out, found$blocks, level)
  margin[is.na(margin)] <- NA
  structure(
    with_direction_column(fits[setdiff(names(fits), fit_notes)], setup),
    class = c("limacomp_range", "data.frame"),
    fit = c(fits[fit_notes], list(
      setup = without_points(setup), level = level, est = found$est,
      lo = found$est - margin, hi = found$est + margin
    ))
  )
}

fit_notes <- c("shape", "verdict")

in_range_classes <- function(setup) {
  if (setup$family != "global") {
    stop_input(c(
      switch(setup$family,
        local = "A range is fitted to global curves, and {.arg x} is local.",
        nn = "A nearest-neighbour index has no distances, and so no range.",
        "{setup$family} grows without end, so it has no range."
      ),
      i = "Use {.fn mark_cor} or a relative, with the same marks."
    ), class = "meaningless")
  }
  if (!is.null(setup$breaks) && length(setup$r) >= 6) {
    return(setup)
  }
  rmax <- largest_distance(setup)
  if (rmax == 0) {
    stop_input(c(
      "{.arg x} has only the distance 0, and so no range.",
      i = "Compute it with {.arg rmax}."
    ))
  }
  breaks <- seq(0, rmax, length.out = 26)
  update_setup(
    setup, kernel = "classes", r = class_middles(breaks), bw = NA_real_,
    breaks = breaks
  )
}

tell_no_range <- function(fits, setup) {
  rmax <- signif(max(setup$breaks), 3)
  messages <- list(
    flat = c(
      "No range for {names}: the curve cannot be told from flat.",
      i = "Any pattern is weak, or much finer than {.arg rmax} = {rmax}. Try a
           smaller {.arg rmax}, or {.fn envelope_test}, which has more power."
    ),
    long = c(
      "Only a lower bound for {names}: the curve is still moving at {.arg rmax}
       = {rmax}.",
      i = "Use a larger {.arg rmax}, up to half the window, and take out any
           trend with {.code given = ~ x + y}. It may take both."
    ),
    short = c(
      "Only an upper bound for {names}: it is level by its second class.",
      i = "Look closer, with a smaller {.arg rmax} than {rmax}."
    ),
    few = c(
      "No range for {names}: fewer than 4 classes have a value with every block
       left out.",
      i = "Use a larger {.arg rmax} or {.arg tolerance}, or join rare types."
    )
  )
  for (verdict in intersect(names(messages), fits$verdict)) {
    names <- some_of(quoted(fits$component[fits$verdict == verdict]))
    tell_user(
      messages[[verdict]], list2env(list(names = names, rmax = rmax))
    )
  }
}

#' @export
as.data.frame.limacomp_range <- function(x, ...) list2DF(lapply(x, identity))

#' @export
print.limacomp_range <- function(x, digits = 3, ...) {
  fit <- attr(x, "fit")
  if (!is.null(fit)) {
    writeLines(strwrap(sprintf(
      "%s of the %s, with %s%% intervals",
      in_brackets("Ranges", length_unit(setup_space(fit$setup))),
      setup_title(fit$setup), format(100 * fit$level)
    )))
  }
  print(as.data.frame(x), digits = digits, ...)
  invisible(x)
}
