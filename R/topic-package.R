#' limacomp: where, and at what distances, marks depend on their neighbours
#'
#' For points in the plane or on a network, each with a mark: a composition, a
#' number or a curve.
#'
#' 1. Make a pattern with [as_pattern()], or bring a spatstat `ppp` or `lpp`.
#' 2. Say what the marks are: `"clr"`, a [composition()] or a [functional()].
#' 3. Compute curves: [mark_cor()] for the whole pattern, [lima()] for each
#'    point.
#' 4. Test them with [envelope_test()].
#' 5. Read the result with `plot()` and [significant_ranges()].
#'
#' `vignette("limacomp")` goes through these steps.
#'
#' @section Conditions:
#' Errors have the class `limacomp_error`, warnings `limacomp_warning` and
#' messages `limacomp_message`.
#'
#' @examples
#' curves <- lima_gamma(jura_soil, "clr", whole = TRUE)
#' envelope_test(curves, seed = 1)
#' @importFrom spatstat.linnet as.linnet
#' @importFrom spatstat.explore fv
#' @importFrom rlang .data
#' @useDynLib limacomp, .registration = TRUE
#' @keywords internal
"_PACKAGE"

#' Heavy metals in the topsoil of the Swiss Jura
#'
#' Concentrations of seven metals at 359 sites.
#' The first 259 points are the survey's prediction set and the last
#' 100 its validation set.
#'
#' @format A spatstat `ppp` with coordinates in kilometres, in the window that
#'   [spatstat.geom::ripras()] estimates. Its marks are `Cd`, `Co`, `Cr`, `Cu`,
#'   `Ni`, `Pb` and `Zn`, in mg per kg.
#' @source `jura.pred` and `jura.val` in the R package gstat (GPL >= 2),
#'   prepared by David Rossiter and Edzer Pebesma.
#'   The survey is by Atteia, Dubois and Webster, and Pierre Goovaerts published
#'   the data with his book.
#' @references Atteia, O., Dubois, J.-P. and Webster, R. (1994). Geostatistical
#'   analysis of soil contamination in the Swiss Jura. *Environmental Pollution*
#'   86, 315-327.
#'
#'   Goovaerts, P. (1997). *Geostatistics for Natural Resources Evaluation*.
#'   Oxford University Press.
#' @examples
#' jura_soil
#' composition_summary(jura_soil)
"jura_soil"
