#' The statistics and their normalisers
#'
#' What the argument `stat` of [lima()], [mark_cor()], [mark_K()] and
#' [mark_nn()] can be. A curve is a weighted mean of the test function
#' \eqn{t(a, b)}, where \eqn{a} is a coordinate of the focal point's mark and
#' \eqn{b} one of a neighbour's. `normalise = TRUE` divides it by the
#' normaliser.
#'
#' Below, \eqn{\mu} is a mean over all points, and \eqn{s^2} and \eqn{cov}
#' divide by \eqn{n - 1}. \eqn{\mu_{-i}} is the mean of \eqn{b} without the
#' focal point. \eqn{\mu_a(r)} and \eqn{\mu_b(r)} are the global `"focal"` and
#' `"neighbour"` curves at the same bandwidth.
#'
#' @section Global curves:
#' | `stat` | \eqn{t(a, b)} | Normaliser |
#' |---|---|---|
#' | `"product"` | \eqn{ab} | \eqn{\mu_a \mu_b} |
#' | `"variogram"` | \eqn{(a - b)^2 / 2} | \eqn{V} |
#' | `"cross_variogram"` | \eqn{(a_i - a_k)(b_i - b_k) / 2} | \eqn{s_a s_b} |
#' | `"shimatani"`, `"moran"` | \eqn{(a - \mu_a)(b - \mu_b)} | \eqn{cov} |
#' | `"schlather"` | \eqn{(a - \mu_a(r))(b - \mu_b(r))} | \eqn{cov} |
#' | `"isham"` | \eqn{ab - \mu_a \mu_b} | \eqn{cov} |
#' | `"beisbart"` | \eqn{a + b} | \eqn{\mu_a + \mu_b} |
#' | `"focal"` | \eqn{a} | \eqn{\mu_a} |
#' | `"neighbour"` | \eqn{b} | \eqn{\mu_b} |
#' | `"differentiation"` | \eqn{1 - min(a, b) / max(a, b)} | \eqn{T} |
#' | a function | \eqn{f(a, b)} | \eqn{T} |
#'
#' Here \eqn{V = (s_a^2 + s_b^2 + (\mu_a - \mu_b)^2) / 2}, and \eqn{T} is the
#' mean of \eqn{t} over all \eqn{n^2} pairs. Differentiation needs positive
#' marks. The product is \eqn{\tau}, or \eqn{\kappa} once normalised; the
#' variogram is \eqn{\gamma}, and Shimatani's I is \eqn{\iota}.
#'
#' @section Local curves:
#' The test function is the global one, and the normaliser is its mean over all
#' \eqn{n - 1} other points. The exceptions:
#'
#' | `stat` | \eqn{t(a, b)} | Normaliser |
#' |---|---|---|
#' | `"shimatani"`, `"isham"` | \eqn{a (b - \mu_{-i})} | none |
#' | `"schlather"` | \eqn{a (b - \mu_b(r))} | none |
#' | `"moran"` | \eqn{(a - \mu_a)(b - \mu_b)} | \eqn{cov} |
#' | `"cross_variogram"` | as the global one | \eqn{s_a s_b} |
#'
#' `"focal"` has no local curve, which would be the point's own mark throughout.
#'
#' @section Cross curves:
#' With `breaks`, the variogram of one part is gstat's. That of two parts, such
#' as `"Cd:Zn"`, is not: it is the papers' \eqn{(a_i - b_k)^2 / 2}, which
#' compares one part at the focal point \eqn{i} with the other at its neighbour
#' \eqn{k}, and so moves with their means and units. gstat's is
#' `"cross_variogram"`, which multiplies the two parts' differences. It is
#' positive where they rise and fall together, the same for `"Zn:Cd"`, and for
#' one part the variogram.
#'
#' A centred cross curve divided by \eqn{cov} changes sign if that is negative,
#' and explodes if it is near 0. `normalise = "sd"` divides by \eqn{s_a s_b}
#' instead, which gives a correlation. It works for the four centred statistics,
#' local and global. For the cross variogram it is the same as `TRUE`.
#'
#' @section The value under random labelling:
#' `theo` is 0 for the four centred statistics: Shimatani's, Moran's,
#' Schlather's and Isham's. For the cross variogram it is \eqn{cov}, or the
#' correlation once normalised; locally, the mean of \eqn{t} over the other
#' points takes the place of \eqn{cov}. For the others it is the normaliser, or
#' 1 once normalised.
#'
#' A zero normaliser gives `NA`, and one that is within two standard errors of
#' zero makes the curve unstable. Either gives a warning. A clr coordinate often
#' has a mean near 0, so prefer \eqn{\tau} to \eqn{\kappa} there.
#'
#' @section Whole compositions:
#' `whole = TRUE` sums the curves of all coordinates, and normalises by their
#' summed normalisers. clr, ilr in any basis and lr (whose sum is divided by the
#' number of parts) give the same curve. alr does not keep distances, and is
#' refused. A whole curve exists for the product, the variograms and the centred
#' statistics.
#'
#' @section Types:
#' With `from` and `to`, the moments of \eqn{a} are over the points of type
#' `from`, and those of \eqn{b} over the points of type `to`. If these differ,
#' \eqn{s_a s_b} stands in for \eqn{cov}.
#'
#' @references Eckardt, M., Myllymäki, M. and Greven, S. (2025). On spatial
#'   point processes with composition-valued marks. arXiv:2501.16049.
#'
#'   Eckardt, M. and Moradi, M. (2024). Local indicators of mark association for
#'   spatial marked point processes. arXiv:2411.01065.
#' @examples
#' mark_cor(jura_soil, "schlather", "clr", whole = TRUE, normalise = TRUE)
#' lima(jura_soil, "differentiation", "identity", parts = "Cd")
#' @name limacomp-statistics
NULL
