# A setup is everything that defines a set of curves, checked, as plain data.
# Every result carries one, so its fields are part of the saved format:
# see R/result-format.R.

# `family` is "local", "global", "K", "L" or "nn". The distances come later.
new_setup <- function(family, X, stat, transform, parts, cross, whole,
                      normalise, correction, lambda, types, from, to) {
  cross <- check_flag(cross, "cross")
  whole <- check_flag(whole, "whole")
  stat <- check_statistic(stat, family, whole)
  pattern <- if (!missing(X) && is_sample_list(X)) {
    joined_pattern(X, transform)
  } else {
    read_pattern(X)
  }
  correction <- check_correction(correction, pattern$space, family)
  groups <- read_types(types, pattern)
  reserved <- if (is_string(types)) types
  marks <- read_marks(
    pattern, transform, whole, reserved = reserved,
    lost = if (!is.null(groups)) list("a missing type" = is.na(groups))
  )
  marks$source <- list(
    used = marks$used, transform = marks$specs, whole = whole,
    reserved = reserved
  )
  groups <- groups[marks$kept]
  # Samples are computed one at a time.
  held <- max(pattern$samples$given %||% sum(marks$kept))
  setup <- list(
    format = saved_format, family = family,
    coordinates = marks$coordinates, t = marks[["t"]], method = marks$method,
    components = choose_components(
      marks, parts, cross, whole, held, unused_marks(pattern, marks)
    ),
    stat = stat, normalise = check_flag(normalise, "normalise"),
    correction = correction, types = groups,
    from = points_of_type(from, groups, "from", sum(marks$kept)),
    to = points_of_type(to, groups, "to", sum(marks$kept)),
    notes = c(marks$notes, type_note(groups, from, to)),
    bundles = marks$bundles, totals = marks$totals$values,
    uneven_counts = isTRUE(marks$totals$are_uneven)
  )
  if (is.null(groups)) refuse_from_to(setup, from, to)
  if (is.null(pattern$samples)) {
    c(setup, pattern_fields(pattern, marks$kept, marks, lambda))
  } else {
    with_samples(setup, pattern$samples, marks, lambda)
  }
}

# The fields of a setup that describe one pattern.
pattern_fields <- function(pattern, kept, marks, lambda) {
  own <- list(
    space = subset_space(pattern$space, kept), rows = pattern$rows[kept],
    kept = kept, n_rows = pattern$n_rows, n_other = pattern$n_other,
    original = unname(pattern$original[kept, , drop = FALSE]),
    shapes = pattern$shapes, plane_crs = pattern$plane_crs,
    crs = pattern$crs, labels = Filter(is_label, unused_marks(pattern, marks)),
    source = c(marks$source, list(marks = Filter(is.atomic, pattern$marks)))
  )
  c(own, list(
    lambda = read_intensity(lambda, pattern$X[kept], own),
    lambda_given = !is.null(lambda) && !is.character(lambda)
  ))
}

unused_marks <- function(pattern, marks) {
  pattern$marks[!names(pattern$marks) %in% marks$used]
}

# Columns that could later serve as `strata`.
is_label <- function(x) {
  is.atomic(x) && is.null(dim(x)) &&
    (!is.double(x) || all(unclass(x) == trunc(unclass(x)), na.rm = TRUE))
}

read_types <- function(types, pattern) {
  if (is.null(types)) {
    return(NULL)
  }
  if (!is.null(pattern$samples)) {
    return(sample_types(types, pattern$samples))
  }
  everyone <- c(pattern["rows"], pattern["n_rows"])
  everyone$kept <- rep(TRUE, length(pattern$rows))
  read_groups(types, pattern$marks, everyone, "types")
}

points_of_type <- function(wanted, types, arg, n) {
  if (is.null(wanted) || is.null(types)) {
    return(rep(TRUE, n))
  }
  if (is.atomic(wanted)) wanted <- as.character(wanted)
  present <- levels(droplevels(types))
  types %in% check_names(wanted, present, arg, "types of the points")
}

refuse_from_to <- function(setup, from, to) {
  given <- names(Filter(Negate(is.null), list(from = from, to = to)))
  if (length(given) > 0) {
    stop_input(c(
      "{.arg {given[1]}} picks a type of point, but {.arg types} is not given.",
      i = if (has_categories(setup)) "{pair_advice(setup, from, to)}",
      i = "{.arg types} is a column other than the mark, or a factor. Tests then
           move marks only within a type."
    ))
  }
}

type_note <- function(types, from, to) {
  if (!is.null(types)) {
    sprintf(
      "Types: from %s to %s. Tests permute within type.",
      some_of(from %||% "any"), some_of(to %||% "any")
    )
  }
}

# Lines that say what a setup computes.
setup_title <- function(setup) {
  title <- statistic_label(setup)$title
  switch(setup$family,
    local = paste("local", title),
    global = paste("global", title),
    nn = paste("nearest-neighbour", title),
    paste0(setup$family, " function weighted by the ", title)
  )
}

setup_lines <- function(setup) {
  names <- setup$components$names
  count <- length(names)
  c(
    if (has_samples(setup)) samples_line(setup),
    points_line(setup),
    paste0(
      if (count > 1) paste(count, "components") else "Component",
      if (setup$method != "identity") sprintf(" (%s)", setup$method),
      ": ", some_of(names, 8)
    ),
    distance_line(setup),
    if (setup$correction != "none") paste("Edge correction:", setup$correction),
    if (!is.null(setup$lambda)) "Pairs weighted by 1 / intensity",
    setup$notes
  )
}

points_line <- function(setup) {
  points <- sum(setup$samples$sizes %||% length(setup$rows))
  left_out <- own_rows(setup) - points
  paste0(
    big_number(points), " points ",
    if (on_network(setup$space)) "on a network" else "in the plane",
    if (left_out > 0) sprintf(" (%s left out)", big_number(left_out))
  )
}

distance_line <- function(setup) {
  if (setup$family == "nn") {
    return(paste("Neighbours: k =", some_of(setup$r)))
  }
  number <- function(x) format(x, digits = 4)
  classes <- !is.null(setup$breaks)
  ends <- setup$breaks %||% setup$r
  count <- length(setup$r)
  paste0(
    count, " distance", if (classes) " class",
    if (count > 1) if (classes) "es" else "s",
    " from ", number(min(ends)), " to ",
    paste(c(number(max(ends)), length_unit(setup$space)), collapse = " "),
    if (!classes) paste0("; ", setup$kernel, " kernel"),
    if (!is.na(setup$bw)) paste(", bw", number(setup$bw))
  )
}

write_summary <- function(title, lines) {
  writeLines(paste0(toupper(substr(title, 1, 1)), substring(title, 2)))
  writeLines(strwrap(lines, indent = 2, exdent = 4, width = getOption("width")))
}
