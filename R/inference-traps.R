# Data for which a valid test answers another question than its user's.

tell_traps <- function(test) {
  tell_repeated_places(test)
  note <- uneven_counts_note(test)
  if (!is.null(note)) tell_user("{note}")
}

tell_repeated_places <- function(test) {
  rows <- length(test$setup$rows)
  places <- sum(vapply(spaces_of(test$setup), function(space) {
    length(unique(complex(real = space$x, imaginary = space$y)))
  }, 0L))
  if (places <= 0.9 * rows && test$options$null != "function") {
    tell_user(c(
      "{big_number(rows)} rows stand at {big_number(places)}
       {cli::qty(places)}place{?s}.",
      "!" = "The test takes each row as a point of its own. If the rows of one
             place are alike, they come out significant even where places are
             independent.",
      i = "Average the rows of each place, or keep one of them, to ask about
           places."
    ))
  }
}

uneven_counts_note <- function(test) {
  is_open <- test$options$null != "function" &&
    !isTRUE(test$permutations$stratified)
  if (is_open && isTRUE(test$setup$uneven_counts)) {
    paste(
      "The parts are counts with small and uneven totals, so counting noise",
      "alone can be significant: use strata = similar_totals()."
    )
  }
}
