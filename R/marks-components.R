# The components of a result. Each sums one or more terms, and a term pairs a
# focal coordinate `a` with a neighbour's coordinate `b`. Either each component
# has one term, or one component has them all: a whole composition, or a
# function-valued mark, whose terms have trapezoid weights.

# `largest` is the number of points of the largest sample.
choose_components <- function(marks, parts, cross, whole, largest) {
  names <- colnames(marks$coordinates)
  every <- seq_along(names)
  asked <- list(parts = parts, cross = if (cross) TRUE, whole = if (whole) TRUE)
  if (!is.null(marks[["t"]])) {
    refuse_given(
      asked, "does not apply, since a function-valued mark gives one curve",
      "See each t with {.fn mark_surface}.", "meaningless"
    )
    return(components("curve", every, every, trapezoid_weights(marks[["t"]])))
  }
  if (whole) {
    refuse_given(
      asked[1:2], "does not apply, since {.code whole = TRUE} gives one curve",
      "For some parts only, use {.code composition(columns = )}.", "meaningless"
    )
    return(components("whole", every, every))
  }
  if (!is.null(parts)) {
    return(named_components(parts, names, marks$unused))
  }
  if (!cross) {
    return(single_terms(names, every, every))
  }
  check_memory(c(parts = 64 * largest * length(names)^2), "These curves")
  pairs <- expand.grid(b = every, a = every)
  single_terms(names, pairs$a, pairs$b)
}

components <- function(names, a, b, weight = rep(1, length(a))) {
  list(names = names, a = a, b = b, weight = weight)
}

has_single_terms <- function(terms) length(terms$a) == length(terms$names)

single_terms <- function(names, a, b) {
  labels <- ifelse(a == b, names[a], paste0(names[a], ":", names[b]))
  components(distinct_names(labels, "components"), a, b)
}

named_components <- function(parts, names, unused) {
  if (!is.character(parts) || length(parts) == 0 || anyNA(parts)) {
    stop_input(c(
      "{.arg parts} must be names of components, not {describe(parts)}.",
      i = "They are: {some_of(names, 20)}."
    ))
  }
  terms <- unname(
    vapply(printable(parts), find_term, integer(2), names, unused)
  )
  if (anyDuplicated(t(terms))) {
    stop_input(c(
      "{.arg parts} names {.val {parts[anyDuplicated(t(terms))]}} twice.",
      i = "Give each component once."
    ))
  }
  single_terms(names, terms[1, ], terms[2, ])
}

# A row for each pair of coordinates that a `part` could name. A coordinate's
# own name may hold a colon, so every way to split is given.
part_sides <- function(part) {
  colons <- setdiff(gregexpr(":", part, fixed = TRUE)[[1]], -1)
  split_at <- function(at) substring(part, c(1, at + 1), c(at - 1, nchar(part)))
  rbind(part, t(vapply(colons, split_at, character(2))))
}

find_term <- function(part, names, unused) {
  sides <- part_sides(part)
  known <- which(sides[, 1] %in% names & sides[, 2] %in% names)
  if (length(known) > 0) {
    return(match(sides[known[1], ], names))
  }
  unknown <- setdiff(sides[nrow(sides), ], names)[1]
  check_names(
    unknown, names, "parts", "coordinates", category_advice(unknown, unused)
  )
}
