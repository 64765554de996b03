# Finds the points that users name by their rows.

focal_rows <- function(setup) setup$study$rows[setup$from]

# "7", or "b:7" where each sample has a row 7.
point_labels <- function(setup, which = setup$from) {
  study <- setup$study
  if (study$one_table) {
    return(study$rows[which])
  }
  paste0(names(study$samples)[sample_index(study)], ":", study$rows)[which]
}

# Where the user's rows `point` are among the `rows` that a result holds.
match_points <- function(point, rows, setup, arg) {
  if (!is_whole(point)) {
    stop_input(c(
      "{.arg {arg}} must be row numbers, not {describe(point)}.",
      i = if (is.logical(point)) "Turn flags into rows with {.fn which}."
    ))
  }
  study <- setup$study
  found <- match(point, rows)
  absent <- point[is.na(found)][1]
  if (!is.na(absent)) {
    reason <- if (absent < 1 || absent > study$n_rows) {
      sprintf("the rows are 1 to %d", study$n_rows)
    } else if (!absent %in% study$rows) {
      paste0(
        "that point was left out",
        if (study$n_other > 0) ", or is in another sample"
      )
    } else if (!absent %in% focal_rows(setup)) {
      "that point is not of the type `from`"
    } else {
      "that point was not tested"
    }
    stop_input(c(
      "{.arg {arg}} holds {absent}, but {reason}.",
      i = "Choose among {name_rows(rows)}."
    ), reason = reason)
  }
  found
}

# The same for one `point`, which global results do not take.
match_point <- function(point, rows, setup) {
  if (!is_local(setup)) {
    refuse_points(point, "point")
    return(1L)
  }
  if (is.null(point) && length(rows) == 1) point <- rows
  if (length(point) != 1) {
    stop_input(c(
      "A local result has curves for each point, so {.arg point} must be one
       row number.",
      i = "For example {.code point = {rows[1]}}."
    ))
  }
  match_points(point, rows, setup, "point")
}

refuse_points <- function(point, arg) {
  refuse_given(
    stats::setNames(list(point), arg), "does not apply to global curves",
    "Leave it out, or use {.fn lima} for a curve at each point."
  )
}

# The numbers of the `points` to test, among those of all samples. They increase
# by sample, and within one keep the user's order.
choose_focal <- function(points, setup) {
  study <- setup$study
  if (is.null(points)) {
    return(which(setup$from))
  }
  if (!study$one_table || (is.list(points) && has_samples(study))) {
    return(focal_by_sample(points, setup))
  }
  found <- match_points(points, focal_rows(setup), setup, "points")
  if (anyDuplicated(found)) {
    stop_input(c(
      "{.arg points} holds {points[anyDuplicated(found)]} twice.",
      i = "Use {.code unique(points)}."
    ))
  }
  focal <- which(setup$from)[found]
  focal[order(sample_index(study)[focal])]
}

focal_by_sample <- function(points, setup) {
  names <- names(setup$study$samples)
  if (!is_sample_list(points) || !has_distinct_names(points)) {
    stop_input(c(
      "Each sample has its own rows, so {.arg points} must be a list that is
       named by sample.",
      i = "For example {.code points = list({quoted(names[1])} = 1:5)}."
    ))
  }
  chosen <- check_names(printable(names(points)), names, "points", "samples")
  numbers <- sample_numbers(setup$study)[chosen]
  focal <- each_sample(numbers, function(number, points) {
    own <- choose_focal(points, sample_setup(setup, number))
    sample_points(setup$study, number)[own]
  }, points)
  unlist(focal[order(numbers)], use.names = FALSE)
}
