#' Kernels, distances, edge corrections and intensities
#'
#' How [lima()], [mark_cor()] and their relatives weigh a pair of points
#' \eqn{i} and \eqn{k} at the distance \eqn{r}:
#' \deqn{w_{ik}(r) = K\left(\frac{d_{ik} - r}{bw}\right)
#'   \frac{e_{ik}}{\lambda_i \lambda_k}.}{
#'   w_ik(r) = K((d_ik - r) / bw) e_ik / (lambda_i lambda_k).}
#' Every pair within the kernel's reach counts, also beyond `rmax`. On a network
#' distances are shortest paths, and points that no path joins are no pair.
#'
#' @section Kernels:
#' `bw` is the kernel's standard deviation, as in [stats::density()].
#'
#' | `kernel` | \eqn{K(u)} | where |
#' |---|---|---|
#' | `"gaussian"` | \eqn{exp(-u^2 / 2)} | \eqn{u^2 \le 16} |
#' | `"epanechnikov"` | \eqn{1 - u^2 / 5} | \eqn{u^2 \le 5} |
#' | `"rectangular"` | 1 | \eqn{u^2 \le 3} |
#' | `"cumulative"` | 1 | \eqn{d_{ik} \le r} |
#'
#' With `breaks` there is no kernel: \eqn{K} is 1 for the pairs in a class
#' \eqn{(lower, upper]}, the first class holds its lower end too, and `r` is the
#' class's midpoint. [mark_gamma()] is then the classical variogram, as in
#' gstat.
#'
#' `neighbours = m` makes five such classes of equal width. They end at the
#' median distance from a focal point to its `m`-th neighbour, over all samples.
#' So the scale is the same everywhere, and a point in a dense place has more
#' than `m` neighbours. Classes with no pair, as on a grid, are dropped. Local
#' tests of such curves are much faster: see [limacomp-large].
#'
#' A distance that is at the end of this support, but for the rounding of the
#' coordinates, is at its end. So a change of unit or origin moves no pair in or
#' out, even on a grid.
#'
#' @section Defaults:
#' * `r` is 129 even steps from 0 to `rmax`. Finer steps cost more and hardly
#'   ever change a decision.
#' * `rmax` is the smaller of \eqn{(1000 A / (\pi n))^{1/2}}, for a window of
#'   area \eqn{A}, and a quarter of the shorter side of its frame, as in
#'   spatstat. On a network \eqn{A} is the frame's area, and the second value is
#'   a quarter of its diagonal. Where that leaves too few pairs for a default
#'   `bw`, as on a transect, `rmax` is a quarter of the diagonal in the plane
#'   too, and a message says so.
#' * `bw` for a global curve is [stats::bw.nrd0()] of the distances up to
#'   `rmax`, over ordered pairs, as in [spatstat.explore::markcorr()]. It is
#'   found without holding those distances in memory.
#' * `bw` for local curves is that times \eqn{n^{1/5}}, since one point has
#'   \eqn{1/n} of the pairs. All points share it. With `from` and `to`, the
#'   pairs are those between them, and \eqn{n} counts the focal points.
#'
#' `summary(curves)` gives the values used. A warning names a better value if
#' most points have no neighbour within reach, if a tight cluster makes the
#' default `bw` too narrow for the steps in `r`, or if the distances go beyond
#' the window's diameter (on a network, beyond its length).
#'
#' @section Units:
#' Plain numbers in `r`, `rmax` and `bw` are in the pattern's unit, which is the
#' kilometre for longitude and latitude. A length that has a unit, such as the
#' result of `sf::st_distance()` or `units::set_units(500, "m")`, is converted
#' to it. That is an error if the pattern's unit is unknown: name it in
#' `as_pattern(unit = )`.
#'
#' @section Edge corrections:
#' \eqn{e_{ik}} is 1 for `"none"`. The curves are ratios, so a correction
#' usually changes them little. It matters for [mark_K()].
#'
#' * `"translate"` is [spatstat.explore::edge.Trans()], and `"isotropic"` is
#'   [spatstat.explore::edge.Ripley()] with the circle centred on \eqn{i}. Both
#'   work in rectangles, polygons and masks, and are capped at 100.
#' * `"Ang"`, on a network, is 1 over the number of network locations at the
#'   distance \eqn{d_{ik}} from \eqn{i}.
#'
#' @section Intensity:
#' Without `lambda`, crowded regions hold most pairs and dominate a curve.
#' Dividing by the intensity \eqn{\lambda} lets every region count by its size.
#' A constant \eqn{\lambda} changes no curve but K and L. The estimators are
#' spatstat's, and use the points that were not left out:
#'
#' * `"kernel"` is the Jones-Diggle estimate at the points, each point included.
#'   Its bandwidth is [spatstat.explore::bw.CvL()]. On a network it is
#'   [spatstat.linnet::densityQuick.lpp()], with Scott's isotropic bandwidth.
#' * `"uniform"` is the same with the uniform edge correction.
#' * `"voronoi"` is the resample-smoothed Voronoi estimate, with `f = 0.2` and
#'   `nrep = 200`. It draws from R's generator.
#'
#' An intensity that is zero, negative or missing at a point is an error. In an
#' image, a point inside the window whose pixel is centred outside it takes the
#' value of the next pixel.
#'
#' @references Ang, Q. W., Baddeley, A. and Nair, G. (2012). Geometrically
#'   corrected second order analysis of events on a linear network.
#'   *Scandinavian Journal of Statistics* 39, 591-617.
#'
#'   Moradi, M. and Eckardt, M. (2025). Inhomogeneous mark correlation functions
#'   for general marked point processes. arXiv:2505.24501.
#' @examples
#' curve <- mark_gamma(
#'   jura_soil, "clr", whole = TRUE, lambda = "kernel", correction = "translate"
#' )
#' summary(curve)$bw
#' @name limacomp-weights
NULL
