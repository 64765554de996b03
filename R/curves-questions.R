# Curves that answer another question than the one that was asked.

warn_if_other_question <- function(setup) {
  setup <- without_directions(setup)
  if (has_single_terms(setup$components)) {
    warn_if_side_ignored(setup)
    if (!is.null(focal_type(setup))) warn_if_focal_zero(setup)
  }
}

# The mean of one end of a pair does not read the other end.
warn_if_side_ignored <- function(setup) {
  terms <- setup$components
  names <- colnames(setup$coordinates)
  is_mean <- identical(setup$stat, "neighbour")
  is_focal <- is_mean & vapply(names[terms$a], identical, NA, focal_type(setup))
  idle <- which(terms$a != terms$b & !is_focal)
  if (length(idle) == 0 || !(is_mean || identical(setup$stat, "focal"))) {
    return(invisible())
  }
  pair <- names[c(terms$a[idle[1]], terms$b[idle[1]])]
  warn_user(c(
    "The {.val {setup$stat}} curve of {.val {terms$names[idle[1]]}} ignores
     {.val {sides[1]}}, and is that of {.val {sides[2]}} alone.",
    x = if (length(idle) > 1) "So it is for {length(idle) - 1} more pair{?s}.",
    i = if (has_categories(setup)) {
      "For one category around another, use {.code stat = \"neighbour\", parts =
       {quoted(pair[2])}, from = {quoted(pair[1])}}."
    } else {
      "Choose the focal points with {.arg types} and {.arg from}, or use a
       statistic of both marks, such as {.val moran}."
    }
  ), class = "ignored", sides = if (is_mean) pair else rev(pair))
}

warn_if_focal_zero <- function(setup) {
  terms <- statistic_terms(setup)
  zero <- colSums(terms$a[setup$from, , drop = FALSE] != 0) == 0
  if (identical(terms$pair, "product") && any(zero)) {
    warn_user(c(
      "This statistic multiplies by the focal point's own value, which for
       {some_of(quoted(setup$components$names[zero]))} is 0 at every point of
       the type {.arg from}.",
      i = "For a category's share of the neighbours, use
           {.code stat = \"neighbour\"}."
    ), class = "ignored")
  }
}
