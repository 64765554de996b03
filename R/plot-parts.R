# Which components a plot shows.

# The `parts` asked for, as their `names` and the numbers `shown`. NULL is all,
# or of too many the `most` that have the highest `score`, and a `note` says
# that they are those `with` something. They keep their own order, unless they
# are taken from the top of a ranking, `best`.
choose_parts <- function(parts, names, most = 36, with = NULL,
                         score = -seq_along(names),
                         best = highest(score, most)) {
  shown <- seq_along(names)
  note <- NULL
  if (!is.null(parts)) {
    shown <- match_components(parts, names, "parts")
  } else if (length(names) > most) {
    shown <- utils::head(best, most)
    note <- choice_note(length(shown), names, with)
  }
  list(names = names[shown], shown = shown, note = note)
}

highest <- function(score, most) sort(order(-score)[seq_len(most)])

# `arg` chooses among `all` components or samples.
choice_note <- function(shown, all, with = NULL, arg = "parts") {
  sprintf(
    "%d of %s %s%s. Choose others with `%s`.", shown, big_number(length(all)),
    if (arg == "parts") "components" else "samples",
    if (is.null(with)) "" else paste(", those with", with), arg
  )
}

# The panels of a map of `values`, point by component: the `parts` asked for,
# or all but the `mirrors`. Of more than nine, the six with the highest `score`
# are shown, which are those `with` something.
map_parts <- function(parts, values, mirrors, score, with) {
  names <- colnames(values)
  if (!is.null(parts)) {
    return(choose_parts(parts, names))
  }
  shown <- which(!names %in% names(mirrors))
  many <- length(shown) > 9
  if (many) shown <- shown[highest(score[shown], 6)]
  list(names = names[shown], note = c(
    mirror_note(mirrors[mirrors %in% names[shown]]),
    if (many) choice_note(6, names, with)
  ))
}

# The two clr coordinates of two parts add up to a constant, and so give the
# same map twice, or its negative. `coordinates` and `values` have a column for
# each component. The result holds the first of each such pair, named by the
# second.
find_mirrors <- function(coordinates, values) {
  names <- colnames(values)
  alike <- function(a, b) isTRUE(all.equal(unname(a), unname(b), 1e-6))
  second <- Filter(function(j) {
    pair <- centre_columns(coordinates[, j - 1:0])
    any(pair != 0) && alike(pair[, 1], -pair[, 2]) &&
      alike(abs(values[, j - 1]), abs(values[, j]))
  }, seq_along(names)[-1])
  second <- setdiff(second, second + 1)
  stats::setNames(names[second - 1], names[second])
}

# Only components that are curves of one coordinate can mirror each other.
setup_mirrors <- function(setup, values) {
  terms <- setup$components
  if (length(terms$names) > 1 && identical(terms$a, terms$b) &&
        is.null(terms$direction)) {
    find_mirrors(setup$coordinates[, terms$a], values)
  }
}

mirror_note <- function(mirrors) {
  sprintf("%s mirrors %s, and is not drawn apart.", names(mirrors), mirrors)
}
