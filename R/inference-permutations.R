# The permutations of a test of curves, whose setup may have places or levels.

# As `choose_permutations()`. Places are in the group 0, so no mark moves to
# one.
curve_permutations <- function(setup, strata, permutations, seed) {
  points <- without_places(setup)
  if (is.null(permutations)) strata <- strata %||% level_strata(points)
  drawn <- choose_permutations(points, strata, permutations, seed)
  if (!has_places(setup)) {
    return(drawn)
  }
  marked <- which(!setup$from)
  drawn$groups <- replace(integer(length(setup$from)), marked, drawn$groups)
  if (!is.null(drawn$given)) {
    moves <- replicate(ncol(drawn$given), seq_along(setup$from))
    moves[marked, ] <- marked[drawn$given]
    drawn$given <- moves
  }
  drawn
}

# The levels that are given, in the form of a user's `strata`.
level_strata <- function(setup) {
  if (!is.null(setup$levels)) {
    each <- over_samples(setup, function(own) {
      for_all_points(own$levels, only_sample(own)$kept)
    })
    if (has_samples(setup$study)) each else each[[1]]
  }
}

# Like the user's own, strata have a value for the points that are left out.
for_all_points <- function(strata, kept) strata[pmax(cumsum(kept), 1)]
