# Directions. Each is a component of its own, with a copy of the terms of its
# `part`, which is the component that it would be without a direction.

sector_fields <- c("direction", "tolerance", "one_way")

with_directions <- function(setup, direction, tolerance) {
  if (is.null(direction)) {
    refuse_given(
      list(tolerance = tolerance),
      "is an angle around each {.arg direction}, but none is given",
      "Add one, such as {.code direction = c(0, 90)}."
    )
    return(setup)
  }
  if (on_network(setup_space(setup))) {
    stop_input(c(
      "A path on a network has no one {.arg direction}.",
      i = "Leave it out, or use {.code as.ppp(X)} for straight-line distances."
    ), class = "meaningless")
  }
  # A global curve takes each pair both ways.
  turn <- if (is_local(setup)) 360 else 180
  direction <- check_directions(direction, turn)
  sectors <- data.frame(
    direction = direction, one_way = is_local(setup),
    tolerance = check_tolerance(tolerance, length(direction), turn)
  )
  update_setup(setup, components = in_sectors(setup$components, sectors))
}

check_directions <- function(direction, turn) {
  if (!is_numbers(direction) || any(abs(direction) > 360)) {
    stop_input(c(
      "{.arg direction} must be numbers from -360 to 360, not
       {describe(direction)}.",
      i = "They are degrees clockwise from north: 0 is north, and 90 east."
    ))
  }
  angles <- round(direction, 3) %% turn
  twice <- anyDuplicated(angles)
  if (twice > 0) {
    stop_input(c(
      "{.arg direction} has {direction[match(angles[twice], angles)]} and
       {direction[twice]}, which are one direction.",
      i = if (turn == 180) "A global curve takes each pair both ways.",
      i = "Give each direction once, from 0 to below {turn}."
    ))
  }
  as.double(direction)
}

check_tolerance <- function(tolerance, count, turn) {
  if (is.null(tolerance)) {
    if (count == 1) {
      warn_user(c(
        "With one {.arg direction}, the default {.arg tolerance} of {turn / 2}
         degrees takes in every pair.",
        i = "Give a smaller one, such as {.code tolerance = 22.5}."
      ), class = "ignored")
    }
    return(turn / 2 / count)
  }
  check_positive(
    tolerance, "tolerance", most = turn / 2,
    "It is in degrees, to either side of each {.arg direction}."
  )
}

# Each of the components in each row of `sectors`, which may be NULL.
in_sectors <- function(components, sectors) {
  if (is.null(sectors)) {
    return(components)
  }
  parts <- rep(seq_along(components$names), each = nrow(sectors))
  all <- some_components(components, parts)
  all$part <- all$names
  all[sector_fields] <- lapply(sectors[sector_fields], rep_len, length(parts))
  all$names <- paste(all$part, degrees(all$direction))
  all
}

degrees <- function(direction) paste0(round(direction, 3), "\u00b0")

# All components have equally many terms, which lie together.
some_components <- function(components, chosen) {
  terms <- stretches(chosen, length(components$a) %/% length(components$names))
  by_term <- names(components) %in% c("a", "b", "weight")
  Map(`[`, components, ifelse(by_term, list(terms), list(chosen)))
}

part_numbers <- function(components) {
  parts <- components$part %||% components$names
  match(parts, unique(parts))
}

without_directions <- function(setup) {
  all <- setup$components
  if (is.null(all$direction)) {
    return(setup)
  }
  own <- some_components(all, which(!duplicated(all$part)))
  parts <- components(own$part, own$a, own$b, own$weight)
  update_setup(setup, components = parts)
}

# A row for each distinct direction, or NULL.
sectors_of <- function(components) {
  if (!is.null(components$direction)) unique(list2DF(components[sector_fields]))
}

only_sector <- function(components) {
  sectors <- sectors_of(components)
  if (NROW(sectors) > 1) {
    stop_input(c(
      "{.arg x} has {nrow(sectors)} directions, and this takes one.",
      i = "Compute the curves with one {.arg direction} and a {.arg tolerance}."
    ))
  }
  sectors
}

engine_directions <- function(components) {
  sectors <- sectors_of(components)
  if (is.null(sectors)) {
    return(NULL)
  }
  sector <- function(direction, tolerance, one_way) {
    list(
      east = sinpi(direction / 180), north = cospi(direction / 180),
      cosine = cospi(tolerance / 180), one_way = one_way
    )
  }
  list(
    sectors = .mapply(sector, sectors, NULL),
    of_components = match(components$direction, sectors$direction)
  )
}

# A test of several components at once has no direction, and gets NA.
with_direction_column <- function(table, setup) {
  all <- setup$components
  table$direction <- all$direction[match(table$component, all$names)]
  table
}

direction_line <- function(setup) {
  sectors <- sectors_of(setup$components)
  if (!is.null(sectors)) {
    sprintf(
      "Directions: %s from north, each within %s",
      some_of(degrees(sectors$direction), 8), degrees(sectors$tolerance[1])
    )
  }
}
