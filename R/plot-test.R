#' Plot a test
#'
#' Shows where, in which parts, at what distances and in which direction the
#' curves leave their envelopes. Orange and an upward triangle mean above the
#' envelope, and blue and a downward triangle below it. Only `"leading"` and
#' `"quadrant"` have colours of their own.
#'
#' * `"map"` has a panel for each component. A point has a direction there if
#'   its test is significant and that component's curve leaves the envelope, as
#'   in [significant_ranges()]. A significant curve that only touches its
#'   envelope takes its direction from z. The larger z is in size, the deeper
#'   the colour.
#' * `"effect"` colours every tested point by z, significant or not: the number
#'   of standard deviations between its curve and the simulated ones, at the
#'   distance where that is largest. Use it when most of the map is significant.
#'   z is evidence, and grows with the density of the points.
#' * `"departure"` shows the size of the effect instead: the curve less the mean
#'   of the simulated ones at `r_peak`, in the curve's own units.
#' * `"quadrant"` colours each significant point by its
#'   [quadrant][limacomp-results], in GeoDa's colours: red for high-high, blue
#'   for low-low, pink for high-low and pale blue for low-high.
#' * `"leading"` colours each significant point by the component whose z is
#'   furthest from 0, and by its direction: a part's excess and its lack each
#'   have a colour and a count in the legend. The other points are small grey
#'   dots. Beyond 12 such classes, the rarest share grey. Triangles and labels
#'   give the direction too:
#'     * Up is "high" and down is "low" where the curve follows the neighbouring
#'       values, as a product does under the default null. At a point whose own
#'       value is negative, a product above its envelope is "low". Labels leave
#'       out "high" if nearly all points have it.
#'     * Up is "unlike" and down is "alike" for a variogram or differentiation.
#'     * Otherwise they give the sign of z.
#'
#'   Of cells and polygons, only those of the rarer direction have a triangle.
#' * `"ranges"` has a row for each significant point, with those distances. Up
#'   to 40 points, the rows are labelled. Beyond that, each panel sorts its own
#'   rows by direction and distance.
#' * `"envelope"` shows one point's curves, or a global test's, with the
#'   envelope and the stretches outside it. The envelope is not adjusted for the
#'   other tests, so a curve can leave it and yet not be significant.
#' * `"pairs"` is for a global test of curves with `cross = TRUE`: a
#'   type-by-type matrix of z, with a triangle in each significant cell.
#'
#' `"model"` checks a stationary null, for a local or a global test. It draws
#' the fitted variogram of each coordinate over the observed one.
#'
#' A test that was saved without effect sizes has an unshaded `"map"`. Run it
#' again for `"effect"` and `"leading"`.
#'
#' Whatever is thinned to keep a large plot legible, the caption says so. Plots
#' are laid out for a page of 6 by 4.5 inches or more. For a smaller one, or to
#' join plots with 'patchwork', add `ggplot2::labs(caption = NULL)` and choose
#' few `parts`. To rearrange the panels, add
#' `ggplot2::facet_wrap("component", ncol = 2)`.
#'
#' @section Reading and changing maps:
#' * Polygons are filled. So are the cells of points on a lattice, which may be
#'   square, rectangular or hexagonal, at any angle and with gaps.
#' * Of more than nine components, a map shows the six that matter most, and
#'   the caption says how they were chosen. Two that mirror each other, such as
#'   the clr coordinates of two parts, get one panel. `parts` overrides both.
#' * A colour scale covers the bulk of the values. Those beyond it have the
#'   colour of its end, which is then labelled "or more" or "or less".
#' * Points with no test, or whose curve cannot vary, are crosses. If they are
#'   more than a fifth of all, they are pale specks under the others.
#' * Where points share a position, the most extreme is on top.
#' * [ggplot2::labs()] renames axes and legends. The colours belong to `fill`
#'   where cells or polygons are filled, and else to `colour`.
#' * Layers from [ggplot2::geom_sf()] are projected to the pattern's system, if
#'   that is known. The limits of [ggplot2::coord_sf()] are in the pattern's own
#'   x and y.
#'
#' @param x,object A test from [envelope_test()].
#' @param type A string: `"map"`, `"ranges"`, `"envelope"`, `"effect"`,
#'   `"leading"`, `"model"`, `"pairs"`, `"quadrant"` or `"departure"`. The
#'   default is `"envelope"` for a global test or when `point` is given, and
#'   else `"map"`.
#' @param point A whole number: the row of the point whose envelope is drawn.
#' @param parts A character vector: the components to show. `NULL` is all, or
#'   the strongest 36, and fewer on a map. For `"leading"`, the components that
#'   get colours of their own. For `"model"`, the coordinates to show.
#' @param rings A vector of whole numbers: the rows of the points whose
#'   significant distances are drawn on the map. In the plane they are rings. On
#'   a network they are the stretches at those shortest-path distances.
#' @param ... For `autoplot()`, the arguments of `plot()`. Otherwise it must be
#'   empty.
#' @param by_part `TRUE` or `FALSE`. `FALSE` puts all components into one panel
#'   of `"map"`, `"effect"` or `"ranges"`.
#' @param sample For a local result of several samples, a character vector:
#'   those to show, a panel each on a map. Whole numbers count along your
#'   list. `NULL` is up to 12, and fewer with several components. A point, a
#'   ring and a `"model"` belong to one sample.
#' @return A ggplot object. Restyle it with `+`, and save it with
#'   [ggplot2::ggsave()].
#' @examples
#' curves <- lima_gamma(jura_soil, "clr", parts = "Cd", neighbours = 20)
#' test <- envelope_test(curves, nsim = 199, seed = 1)
#' plot(test, rings = 7)
#' plot(test, "effect")
#' plot(test, point = 7) + ggplot2::labs(title = "Site 7")
#' @export
plot.limacomp_test <- function(x,
                               type = c("map", "ranges", "envelope", "effect",
                                        "leading", "model", "pairs", "quadrant",
                                        "departure"),
                               point = NULL, parts = NULL, rings = NULL, ...,
                               by_part = TRUE, sample = NULL) {
  check_dots(...)
  x <- upgraded(x)
  if (missing(type)) {
    type <- if (is_local(x$setup) && is.null(point)) "map" else "envelope"
  }
  type <- check_choice(type, eval(formals()$type), "type")
  by_part <- check_flag(by_part, "by_part")
  check_suits(x, type)
  refuse_idle(type, list(
    point = if (!is.null(point)) "envelope", rings = if (!is.null(rings)) "map",
    by_part = if (!by_part) c("map", "ranges", "effect")
  ))
  if (type == "model") {
    return(plot_model(x, parts, sample))
  }
  names <- x$setup$components$names
  # One panel has room for all.
  if (!by_part) parts <- parts %||% names
  panels <- if (by_part) length(parts %||% names) else 1
  x <- test_view(x, type, sample, point %||% rings[1], panels)
  switch(type,
    map = plot_test_map(x, parts, rings, by_part),
    ranges = plot_ranges(x, parts, by_part),
    envelope = plot_envelope(x, point, parts),
    pairs = plot_tested_pairs(x, parts),
    effect = plot_effect(x, parts, by_part),
    leading = plot_leading(x, parts),
    quadrant = plot_quadrants(x, parts),
    departure = plot_departure(x, parts)
  )
}

#' @rdname plot.limacomp_test
#' @importFrom ggplot2 autoplot
#' @export
autoplot.limacomp_test <- function(object, ...) plot(object, ...)

# The samples that a plot of this `type` shows, with so many `panels` for each.
test_view <- function(test, type, sample, point, panels) {
  most <- switch(type,
    ranges = Inf, leading = most_samples(1), most_samples(panels)
  )
  view <- if (is_local(test$setup)) {
    alone <- type == "envelope" || !is.null(point)
    sample_view(test, sample, most, point, alone)
  } else {
    in_sample(test, sample)
  }
  # These describe the whole test, whatever part of it is shown.
  view$within <- within_text(test)
  view$among <- nrow(test$results)
  view
}

# `given` holds, for each argument that was given, the types that use it.
refuse_idle <- function(type, given) {
  idle <- Filter(function(types) !is.null(types) && !type %in% types, given)
  if (length(idle) > 0) {
    stop_input(c(
      "{.arg {names(idle)[1]}} has no effect on the type {.val {type}}.",
      i = "Leave it out, or use {.code type = \"{idle[[1]][1]}\"}."
    ))
  }
}

check_suits <- function(test, type) {
  if (is_local(test$setup) && type == "pairs") {
    stop_input(c(
      "A local test has no one z for a pair, so {.arg type} cannot be
       {.val pairs}.",
      i = "Test the curves of {.fn mark_cor} or a relative."
    ))
  }
  if (!is_local(test$setup) && !type %in% c("envelope", "model", "pairs")) {
    stop_input(c(
      "A global test has no points, so {.arg type} cannot be {.val {type}}.",
      i = "Leave it out, or test the curves of {.fn lima}."
    ))
  }
  # Tests that were made have a z, unless all their simulated curves tie.
  lacks_z <- !has_z(test) && any(test$results$p < 1, na.rm = TRUE)
  if (lacks_z && type %in% c("effect", "leading", "pairs", "departure")) {
    stop_input(c(
      "{.arg x} holds no effect sizes, so {.arg type} cannot be {.val {type}}.",
      i = "A test saved by an earlier limacomp has none. Run
           {.fn envelope_test} again."
    ), class = "format")
  }
}
