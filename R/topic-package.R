#' limacomp: where, and at what distances, marks depend on their neighbours
#'
#' For points in the plane or on a network, each with a mark: a composition, a
#' number, a category or a curve.
#'
#' Every analysis has three steps: compute curves, test them with
#' [envelope_test()], and `plot()` the test. `vignette("limacomp")` shows them
#' for the common questions.
#'
#' @section Functions by task:
#' | Task | Help |
#' |---|---|
#' | Read a file, a table or `sf` data | [as_pattern()] |
#' | Say what the marks are | [composition()], [categories()], [functional()] |
#' | Look at the marks | [plot_marks()], [composition_summary()] |
#' | Is there dependence? | [mark_gamma()], [mark_K()], [mark_nn()] |
#' | How far, and in which direction? | [mark_range()], [mark_cor()] |
#' | How sure is a curve? | [confint.limacomp_global()] |
#' | Where are the hot spots? | [lima_tau()], or [lima()] of `"neighbour"` |
#' | Where is the map locally unusual? | [lima_gamma()], [stationary()] |
#' | Do two marks depend on each other? | [mark_iota()], [stationary()] |
#' | Which mixes of parts vary together? | [mark_factors()] |
#' | Which regions are there? | [mark_domains()] |
#' | What lies around a place? | [lima()] with `at` |
#' | What remains, given a covariate? | [mark_cor()] or [lima()] with `given` |
#' | Allow for counts with uneven totals | [similar_totals()] |
#' | Pool many images or plots | [limacomp-samples] |
#' | Do groups of them differ? | [compare_groups()] |
#' | Screen every gene of a tissue | [mark_screen()], [limacomp-tissues] |
#' | Read a test | [plot.limacomp_test()], [significant_ranges()] |
#' | Take results elsewhere | [limacomp-results], [as_global_envelope()] |
#' | Look up a formula | [limacomp-statistics], [limacomp-weights] |
#' | Test a large pattern | [limacomp-large] |
#'
#' @section Conditions:
#' Errors have the class `limacomp_error`, warnings `limacomp_warning` and
#' messages `limacomp_message`.
#'
#' @examples
#' curves <- lima_gamma(jura_soil, "clr", whole = TRUE, neighbours = 20)
#' plot(envelope_test(curves, nsim = "auto", seed = 1))
#' @importFrom spatstat.linnet as.linnet
#' @importFrom spatstat.explore fv
#' @importFrom rlang .data
#' @useDynLib limacomp, .registration = TRUE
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
