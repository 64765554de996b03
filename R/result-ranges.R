#' The distances at which significant curves leave their envelopes
#'
#' For each significant test, the maximal runs of distances \eqn{r} over which
#' the curve is strictly outside its envelope: \eqn{c(r) > hi(r)} or
#' \eqn{c(r) < lo(r)}. A test is significant when its adjusted p-value is at
#' most `alpha`. The envelope is that test's own, at level `alpha`.
#'
#' For a variogram, `"below"` means that neighbours at those distances are more
#' alike than under random labelling, and `"above"` that they differ more.
#'
#' A run's length measures the test's power: it grows with the number of points.
#' To say how far marks are correlated, use [mark_range()].
#'
#' @param test A test from [envelope_test()], or for `significant_ranges()` also
#'   a comparison from [compare_groups()].
#' @param ... Must be empty.
#' @return A data frame with a row for each run: `point` (`NA` for a global
#'   test), `component`, `from` and `to` (the first and last distance of the
#'   run) and `direction` (`"above"` or `"below"`). A local test of several
#'   samples adds `sample`, and a comparison `group`: the group, or the tested
#'   level or term. A significant comparison that never leaves its envelope has
#'   the runs over which it touches it.
#' @examples
#' test <- envelope_test(mark_gamma(jura_soil, "clr"), seed = 1)
#' significant_ranges(test)
#' @export
significant_ranges <- function(test, ...) {
  check_dots(...)
  if (!missing(test) && inherits(test, "limacomp_comparison")) {
    return(comparison_ranges(test))
  }
  test <- upgraded_test(test)
  setup <- test$setup
  names <- setup$components$names
  runs <- significant_runs(test, joined_count(test))
  table <- data.frame(
    point = test$points[runs$layer], component = names[runs$column], runs$ranges
  )
  with_sample_column(table, setup$study, test$focal[runs$layer])
}

# The `ranges` of the tests, which each join `joined` curves, and for each the
# `column` and the `layer` of its curve in the bands.
significant_runs <- function(test, joined) {
  curves <- which(rep(test$results$significant, each = joined))
  blocks <- split(curves, seq_along(curves) %/% 10000)
  runs <- do.call(rbind, c(
    list(matrix(0, 0, 4)), lapply(unname(blocks), outside_runs, test)
  ))
  r <- test$setup$r
  list(
    column = (runs[, 1] - 1) %% ncol(test$obs) + 1,
    layer = (runs[, 1] - 1) %/% ncol(test$obs) + 1,
    ranges = data.frame(
      from = r[runs[, 2]], to = r[runs[, 3]],
      direction = c("below", "above")[(runs[, 4] > 0) + 1]
    )
  )
}

# A row for each run: its curve, its first and last distance, and 1 or -1.
outside_runs <- function(curves, test) {
  rows <- nrow(test$obs)
  cells <- stretches(curves, rows)
  obs <- test$obs[cells]
  side <- matrix((obs > test$hi[cells]) - (obs < test$lo[cells]), rows)
  side[is.na(side)] <- 0L
  first <- which(side != 0 & side != rbind(0L, side[-rows, , drop = FALSE])) - 1
  last <- which(side != 0 & side != rbind(side[-1, , drop = FALSE], 0L)) - 1
  cbind(
    curves[first %/% rows + 1], first %% rows + 1, last %% rows + 1,
    side[first + 1]
  )
}

comparison_ranges <- function(comparison) {
  setup <- setup_of(comparison, "test")
  groups <- joined_names(comparison)
  runs <- significant_runs(with_touches(comparison), length(groups))
  data.frame(
    point = rep(NA_integer_, length(runs$layer)),
    component = setup$components$names[runs$layer], runs$ranges,
    group = groups[runs$column]
  )
}

# With tied values a significant curve may only touch its envelope. The edge
# then gives way by a hair, so that tables and plots show where.
with_touches <- function(comparison) {
  size <- prod(dim(comparison$obs)[1:2])
  for (test in which(comparison$results$significant)) {
    cells <- stretches(test, size)
    cells <- cells[which(comparison$hi[cells] > comparison$lo[cells])]
    obs <- comparison$obs[cells]
    width <- comparison$hi[cells] - comparison$lo[cells]
    height <- (obs - comparison$lo[cells]) / width
    gaps <- pmin(height, 1 - height)
    if (length(gaps) > 0 && all(gaps >= 0)) {
      touches <- gaps <= max(min(gaps), 1e-9)
      high <- touches & height > 0.5
      low <- touches & !high
      comparison$hi[cells[high]] <- (obs - 1e-6 * width)[high]
      comparison$lo[cells[low]] <- (obs + 1e-6 * width)[low]
    }
  }
  comparison
}

# For each curve of a global test or a comparison: 1 where it is significantly
# above, -1 below, and else 0. Of both, z decides. The shape is that of `z`.
significant_sides <- function(test, joined = nrow(test$z)) {
  runs <- significant_runs(test, joined)
  at <- (runs$layer - 1) * ncol(test$obs) + runs$column
  side <- ifelse(runs$ranges$direction == "above", 1, -1)
  last <- order(side == sign(test$z[at]), na.last = FALSE)
  replace(array(0, dim(test$z)), at[last], side[last])
}
