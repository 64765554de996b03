# The permutations of a test of curves, whose setup may have places or levels.

# As `choose_permutations()`. Places are in the group 0, so no mark moves to
# one.
curve_permutations <- function(setup, strata, permutations, seed) {
  points <- without_places(setup)
  if (!is.null(strata)) strata <- read_strata(strata, points)
  if (is.null(permutations)) strata <- strata %||% points$levels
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
