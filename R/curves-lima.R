#' Local mark correlation curves (LIMA)
#'
#' A curve for each point and component, which shows how the point's mark
#' relates to the marks at each distance from it. Test the curves with
#' [envelope_test()]. [mark_cor()] gives the global curves.
#'
#' The curve of point \eqn{i} is a weighted mean over its neighbours \eqn{k},
#' \deqn{c_i(r) = \frac{\sum_k w_{ik}(r) \, t(a_i, b_k)}{\sum_k w_{ik}(r)},
#'   \qquad w_{ik}(r) = K\left(\frac{d_{ik} - r}{bw}\right)
#'   \frac{e_{ik}}{\lambda_i \lambda_k}.}{
#'   c_i(r) = sum_k w_ik(r) t(a_i, b_k) / sum_k w_ik(r), where
#'   w_ik(r) = K((d_ik - r) / bw) e_ik / (lambda_i lambda_k).}
#' Here \eqn{a_i} is a coordinate of the focal mark and \eqn{b_k} one of the
#' neighbour's, \eqn{d_{ik}} is their distance (on a network, the shortest
#' path), \eqn{e_{ik}} the edge correction and \eqn{\lambda} the intensity. Two
#' points at one location are neighbours at distance 0. Where no neighbour has
#' weight, the curve is `NA`.
#'
#' | Function | `stat` | \eqn{t(a, b)} | A high value means |
#' |---|---|---|---|
#' | `lima_tau()` | `"product"` | \eqn{ab} | marks that are large together |
#' | `lima_kappa()` | the same, normalised | | the same, with 1 as neutral |
#' | `lima_gamma()` | `"variogram"` | \eqn{(a - b)^2 / 2} | unlike neighbours |
#' | `lima_iota()` | `"shimatani"` | \eqn{a (b - \mu_{-i})} | see below |
#'
#' \eqn{\mu_{-i}} is the mean of the other points' marks. For \eqn{a > 0}, a
#' high iota means neighbours above that mean.
#'
#' [limacomp-statistics] defines all the statistics and their normalisers, and
#' [limacomp-weights] the kernels, defaults, corrections and intensities.
#'
#' @section Places:
#' `lima(X, at = places)` gives the mean mark at each distance from a smelter, a
#' vessel or any other place that has no mark. All points of `X` are neighbours,
#' `theo` is their mean, and `point` in the results is the row of `at`. The
#' default distances and bandwidth are those of `X` alone. [envelope_test()]
#' permutes all marks, within any `strata`, and takes no other `null`. It asks
#' whether the marks around a place differ from marks taken at random, so on a
#' map with patches, many a place inside one is significant.
#'
#' A data frame has its positions in columns that [as_pattern()] would find,
#' such as `x` and `y`, in the system that the data of `X` came in. Longitude
#' and latitude, and `sf` data, are projected as `X` was. Places must lie in the
#' window of `X`, and on a network they move to its nearest point. For several
#' samples give a list that is named by sample, or add a column `sample`.
#' Samples with no place are left out.
#'
#' @param X A marked point pattern: a spatstat `ppp` or `lpp`, or an `sf` data
#'   frame of points. [as_pattern()] makes one from a table. Points with a
#'   missing mark are left out, with a warning. Curves also take a list of
#'   patterns, one for each [sample][limacomp-samples].
#' @param stat A string naming one of the [statistics][limacomp-statistics], or
#'   a vectorised function of two numeric vectors, `function(a, b)`, for up to
#'   5,000 points.
#' @param transform What the marks are: a string naming a method of
#'   [composition()], such as `"clr"`; a [composition()]; a named list of
#'   compositions; [categories()], or the string `"categories"`; or a
#'   [functional()]. `NULL` is for one mark, a number or a factor.
#' @param ... For the functions named after a statistic, the other arguments of
#'   `lima()`. Otherwise it must be empty, so that a misspelt argument is an
#'   error.
#' @param parts A character vector: the components to compute, such as `"Cd"`,
#'   or `"Cd:Zn"` for Cd at the focal point and Zn at its neighbours. `NULL` is
#'   all.
#' @param cross `TRUE` or `FALSE`: give every ordered pair of coordinates?
#' @param whole `TRUE` or `FALSE`: give one curve, `whole`, the sum over the
#'   coordinates? For log-ratios that is the curve in Aitchison geometry, the
#'   same for clr, lr and every ilr basis.
#' @param normalise `TRUE` or `FALSE`: divide by the
#'   [normaliser][limacomp-statistics], which for most statistics is the value
#'   under random labelling? The string `"sd"` divides a centred statistic by
#'   the two marks' standard deviations, which keeps the sign of a cross curve.
#' @param r An increasing numeric vector of distances. `NULL` is 129 even steps
#'   from 0 to `rmax`.
#' @param rmax A positive number, the largest distance. `NULL` is the end of
#'   `r`, or else at most a quarter of the window's width: see
#'   [limacomp-weights].
#' @param bw A positive number, the standard deviation of the kernel. `NULL` is
#'   Silverman's rule. The cumulative kernel does not use it.
#' @param kernel A string: `"gaussian"`, `"epanechnikov"`, `"rectangular"` or
#'   `"cumulative"`.
#' @param breaks An increasing numeric vector: the ends of distance classes, for
#'   unsmoothed curves such as the classical variogram. It takes the place of
#'   `r`, `rmax`, `bw` and `kernel`.
#' @param neighbours A whole number, such as 30: look as far as a typical point
#'   has that many neighbours, in five distance classes. It takes the place of
#'   `breaks`, and makes local tests much faster. See [limacomp-weights].
#' @param direction A numeric vector of degrees clockwise from north, which is
#'   up the y axis. Each gives its own component, such as `Ni 90°`, from the
#'   pairs that lie that way, as in gstat. A local curve looks from its point,
#'   so 0 and 180 are two directions. For a global curve they are one. Not on a
#'   network.
#' @param tolerance A number: how many degrees a pair may lie to either side of
#'   a `direction`. `NULL` is 90 over the number of directions, or for local
#'   curves 180, so that evenly spaced ones share out all pairs. Two points at
#'   one location count for every direction.
#' @param correction A string, the edge correction: `"none"`, `"translate"` or
#'   `"isotropic"` in the plane, `"none"` or `"Ang"` on a network. `"best"` is
#'   `"isotropic"` or `"Ang"`. spatstat's spellings, such as `"Ripley"`, work.
#' @param lambda The intensity, to weigh dense and sparse regions alike: a
#'   numeric vector with a value for each point, an `im` or `linim`, a function
#'   of x and y, a fitted spatstat model, or the string `"kernel"`, `"uniform"`
#'   or `"voronoi"`. `NULL` is constant.
#' @param types A string naming a mark column, or a factor with a value for each
#'   point. Tests then move marks only within a type, so it cannot be the mark
#'   itself: for [categories()], use `parts` and `from`.
#' @param from,to Character vectors: the types of the focal points and of the
#'   neighbours. `NULL` is all types. Without `types`, `from` can name
#'   [categories()] of the mark: see "One type around another" there.
#' @param given A one-sided formula of covariates, such as `~ zone +
#'   log(depth)`. Each coordinate becomes its least-squares residual plus its
#'   mean: see [limacomp-given]. It may name `x` and `y`, what is in `data`, and
#'   mark columns, which are then no part of the mark.
#' @param data For `given`: a data frame with a row for each point, or a named
#'   list of spatstat images.
#' @param at Places that have no mark, to use as the focal points: a data frame
#'   of positions, a `ppp` or `sf` points. `stat` is then `"neighbour"`. See the
#'   section on places.
#' @param threads A whole number. `NULL` is the option `limacomp.threads`, or
#'   else [parallelly::availableCores()]. Results do not depend on it.
#' @return An object of class `limacomp_local`. See [limacomp-results] for its
#'   tables and [as_fv()] for one point's curves.
#' @references Eckardt, M. and Moradi, M. (2024). Local indicators of mark
#'   association for spatial marked point processes. arXiv:2411.01065.
#'
#'   Baldzuhn and Eckardt (2026). Uncovering local heterogeneity: local summary
#'   characteristics for spatial point processes with composition-valued marks.
#'   arXiv:2605.11766.
#' @examples
#' curves <- lima_gamma(jura_soil, "clr")
#' curves
#' head(as.data.frame(curves))
#'
#' # One curve for the whole composition at each point
#' lima_gamma(jura_soil, "clr", whole = TRUE)
#'
#' # Cadmium around two places
#' lima(jura_soil, "neighbour", "clr", parts = "Cd",
#'      at = data.frame(x = c(2, 4), y = c(2, 3)))
#'
#' # Your own statistic
#' lima(jura_soil, function(a, b) abs(a - b), "clr", parts = "Cd")
#' @export
lima <- function(X, stat = "product", transform = NULL, ...,
                 parts = NULL, cross = FALSE, whole = FALSE, normalise = FALSE,
                 r = NULL, rmax = NULL, bw = NULL, kernel = "gaussian",
                 correction = "none", lambda = NULL,
                 types = NULL, from = NULL, to = NULL, threads = NULL,
                 breaks = NULL, neighbours = NULL,
                 direction = NULL, tolerance = NULL, given = NULL,
                 data = NULL, at = NULL) {
  check_transform_dots(..., .transform = transform)
  if (!is.null(at)) {
    stat <- statistic_at_places(if (!missing(stat)) stat, cross, from)
  }
  threads <- thread_count(threads)
  setup <- curve_setup(
    "local", X, stat, transform, parts, cross, whole, normalise,
    correction, lambda, types, from, to, given, data
  )
  setup <- with_directions(setup, direction, tolerance)
  setup <- with_distances(
    setup, r, rmax, bw, kernel, threads, breaks, neighbours
  )
  local_curves(with_places(setup, at), threads)
}

#' @rdname lima
#' @export
lima_tau <- function(X, transform = NULL, ...) {
  check_shortcut(...)
  lima(X, stat = "product", transform = transform, ...)
}

#' @rdname lima
#' @export
lima_kappa <- function(X, transform = NULL, ...) {
  check_shortcut(...)
  kappa_of(X, transform, ..., .curves = lima)
}

#' @rdname lima
#' @export
lima_gamma <- function(X, transform = NULL, ...) {
  check_shortcut(...)
  lima(X, stat = "variogram", transform = transform, ...)
}

#' @rdname lima
#' @export
lima_iota <- function(X, transform = NULL, ...) {
  check_shortcut(...)
  lima(X, stat = "shimatani", transform = transform, ...)
}

statistic_at_places <- function(stat, cross, from) {
  faults <- c(
    stat = !identical(stat %||% "neighbour", "neighbour"),
    cross = isTRUE(cross), from = !is.null(from)
  )
  if (any(faults)) {
    stop_input(c(
      "The places in {.arg at} have no mark or type, so this
       {.arg {names(which(faults))[1]}} has no meaning there.",
      i = "Use {.code lima(X, \"neighbour\", at = )}, the mean mark around them.
           {.arg parts} and {.arg to} choose the marks and the neighbours."
    ), class = "meaningless")
  }
  "neighbour"
}

check_shortcut <- function(...) {
  if ("stat" %in% ...names()) {
    stop_input(c(
      "This function has its statistic in its name, so {.arg stat} does not
       apply.",
      i = "Use {.fn lima} or {.fn mark_cor} to choose one."
    ))
  }
}

kappa_of <- function(X, transform, ..., normalise = TRUE, .curves) {
  if (!isTRUE(normalise)) {
    stop_input(c(
      "Kappa is the normalised product, so {.arg normalise} can only be TRUE.",
      i = "The unnormalised one is tau: {.fn lima_tau} or {.fn mark_tau}."
    ))
  }
  .curves(X, stat = "product", transform = transform, ..., normalise = TRUE)
}
