#' Permute among points with similar totals
#'
#' Shares from a small count are noisier than shares from a large one. Where
#' small totals lie together, as villages do, random labelling finds that noise
#' and calls it a pattern. With `strata = similar_totals()`, [envelope_test()]
#' moves a mark only to a point with about the same total.
#'
#' A point's total is the sum of its parts, or the column named in
#' `composition(total = )`. Of a list of compositions, the first that holds
#' counts gives it. The points are cut by the rank of their total into strata of
#' equal size, except that equal totals stay together.
#'
#' @param groups A whole number of strata. `NULL` is one for each 20 points, but
#'   at least 1 and at most 25.
#' @return An object for the `strata` of [envelope_test()].
#' @examples
#' # The same true shares everywhere, but the totals grow to the east
#' set.seed(1)
#' towns <- data.frame(x = runif(200, 0, 900), y = runif(200, 0, 900))
#' size <- round(10 * exp(towns$x / 150))
#' towns[c("farm", "mill", "shop")] <- t(sapply(size, rmultinom, n = 1, 1:3))
#' curves <- lima_gamma(as_pattern(towns), "centred_alpha", whole = TRUE)
#' envelope_test(curves, "auto")
#' envelope_test(curves, "auto", strata = similar_totals())
#' @export
similar_totals <- function(groups = NULL) {
  if (!is.null(groups)) groups <- check_count(groups, "groups")
  structure(list(groups = groups), class = "limacomp_similar_totals")
}

#' @export
print.limacomp_similar_totals <- function(x, ...) {
  cat(c(x$groups, if (is.null(x$groups)) "Strata" else "strata"),
      "of points with similar totals\n")
  invisible(x)
}

total_strata <- function(groups, totals) {
  if (is.null(totals)) {
    stop_input(c(
      "{.fn similar_totals} needs the totals of a composition, and these curves
       hold none.",
      i = "For other marks give the strata yourself, as in
           {.code strata = cut(rank(depth), 10)}.",
      i = "Curves that an earlier limacomp saved must be computed again."
    ), class = "total")
  }
  n <- length(totals)
  groups <- groups %||% min(max(n %/% 20, 1), 25)
  if (groups > n / 2) {
    stop_input(c(
      "{.arg groups} = {groups} leaves some of the {n} points alone in their
       stratum.",
      i = "Use at most {n %/% 2}."
    ))
  }
  if (stats::sd(totals) <= 5e-3 * abs(mean(totals))) {
    warn_user(c(
      "The totals hardly vary, so {.fn similar_totals} makes one stratum.",
      i = "Shares carry no total: give the counts as the parts."
    ), class = "ignored")
    groups <- 1
  }
  factor(ceiling(rank(totals) * groups / n))
}
