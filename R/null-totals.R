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
#' equal size, except that equal totals stay together. A warning names points
#' whose totals are under a tenth of the largest in their stratum, if they stand
#' apart from the rest or hold much of the counting noise.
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
#' X <- as_pattern(towns)
#' curves <- lima_gamma(X, "centred_alpha", whole = TRUE, neighbours = 20)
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

# The function may come without its brackets.
is_similar_totals <- function(x) {
  identical(x, similar_totals) || inherits(x, "limacomp_similar_totals")
}

# With the user's `rows`, it warns of totals that no stratum suits.
total_strata <- function(groups, totals, rows = NULL) {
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
  strata <- factor(ceiling(rank(totals) * groups / n))
  if (!is.null(rows)) warn_if_tiny_totals(totals, strata, rows)
  strata
}

# A share's counting noise is in proportion to 1 / total. Noisy points that
# share a stratum with far larger totals matter if they hold much of that noise,
# or if no totals lie in between.
warn_if_tiny_totals <- function(totals, strata, rows) {
  sizes <- pmax(totals, 1)
  noise <- 1 / sizes
  in_stratum <- function(f) stats::ave(sizes, factor(strata), FUN = f)
  largest <- in_stratum(max)
  next_up <- in_stratum(function(x) sort(x)[rank(x, ties.method = "max") + 1])
  tiny <- sizes < largest / 10 & noise > mean(noise)
  apart <- any(tiny & sizes < next_up / 10)
  if (apart || sum(noise[tiny]) > sum(noise) / 10) {
    # Leaving out only the mixed ones would mix the next.
    rows <- rows[totals <= max(totals[tiny])]
    warn_user(c(
      "The total is at most {short_number(max(totals[tiny]))} in
       {name_rows(rows)}, but up to {short_number(max(largest[tiny]))} in
       the same stratum.",
      "!" = "Such shares are so noisy that they can decide a test, and make
             marks with no pattern significant.",
      i = "Leave those points out, or give them {.arg strata} of their own."
    ), class = "total")
  }
}
