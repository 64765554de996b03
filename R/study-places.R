# Reads `at`: places that have no mark, in the space of each sample.

# For each sample of a `study` its places, as a sample with no marks, or NULL.
read_places <- function(at, study) {
  if (!is_sample_list(at)) {
    places <- place_table(at)
    rows <- list(seq_len(nrow(places$xy)))
    if (has_samples(study)) {
      rows <- split(rows[[1]], place_samples(places$table, study))
      rows <- rows[names(study$samples)]
    }
    return(each_sample(study$samples, places_in, list(places), rows))
  }
  if (!has_samples(study)) stop_not_places(at)
  names(at) <- names(at) %||% if (length(at) == length(study$given)) {
    names(study$given)
  }
  if (!has_distinct_names(at)) {
    stop_input(c(
      "A list in {.arg at} needs the name of a sample for each element.",
      i = "The samples are {some_of(quoted(names(study$given)))}."
    ), class = "places")
  }
  names <- printable(names(at))
  check_names(names, names(study$given), "at", "samples")
  each_sample(study$samples, function(sample, own) {
    if (!is.null(own)) places_in(sample, place_table(own))
  }, lapply(at, identity)[match(names(study$samples), names)])
}

# The positions `xy` as they were given, their `crs` if it is known, and the
# rest of the `table`. Those of a pattern with no system are `in_plane` already.
place_table <- function(at) {
  if (inherits(at, c("ppp", "lpp"))) {
    space <- space_of(at)
    source <- pattern_source(at, space)
    has_marks <- length(spatstat.geom::marks(at)) > 0
    return(list(
      xy = source$original, crs = source$crs, in_plane = is.null(source$crs),
      table = if (has_marks) pattern_marks(at, source)
    ))
  }
  if (!inherits(at, c("data.frame", "sfc"))) stop_not_places(at)
  places <- tryCatch(
    if (is_sf(at)) {
      sf_locations(at, NULL, NULL)
    } else {
      table_locations(at, NULL, NULL, FALSE)
    },
    limacomp_error = function(e) stop_not_places(at)
  )
  if (places$named_degrees) places$crs <- wgs84
  places
}

stop_not_places <- function(at) {
  stop_input(c(
    "{.arg at} must hold the positions of places, but is
     {describe(at)}{without}.",
    i = "Give a {.cls ppp}, sf points, or a data frame with the columns
         {.field x} and {.field y}, or {.field lon} and {.field lat}.",
    i = if (is_sf(at)) {
      "For places along a line, use {.fn sf::st_line_sample} and
       {.code sf::st_cast(at, \"POINT\")}."
    }
  ), class = "places", without = if (is.data.frame(at)) " without them" else "")
}

# Each place's sample: from the column `sample`, or else the first that holds
# only the samples' names.
place_samples <- function(table, study) {
  given <- names(study$given)
  labels <- lapply(Filter(is_flat, table), function(x) printable(as_labels(x)))
  is_text <- !vapply(table[names(labels)], is.numeric, NA)
  found <- labels[["sample"]] %||%
    Find(function(x) all(x %in% given), labels[is_text])
  if (is.null(found)) {
    stop_input(c(
      "{.arg X} has several samples, but {.arg at} does not say which each
       place is in.",
      i = "Add a column {.field sample}, or give a list named by sample."
    ), class = "places")
  }
  check_names(unique(found), given, "at", "samples")
  factor(found, given)
}

# The `rows` of a `place_table()`, in the space of a `sample`.
places_in <- function(sample, places, rows = seq_len(nrow(places$xy))) {
  if (length(rows) == 0) {
    return(NULL)
  }
  original <- unname(places$xy[rows, , drop = FALSE])
  gaps <- !is.finite(rowSums(original))
  if (any(gaps)) {
    stop_input(c(
      "{.arg at} has no position in {name_rows(rows[gaps])}.",
      i = "Fill it in, or leave those places out."
    ), class = "places")
  }
  in_plane <- isTRUE(places$in_plane)
  crs <- if (in_plane) sample$plane_crs else places$crs %||% sample$crs
  xy <- if (in_plane) original else in_plane_of(sample, original, crs)
  refuse_outside(xy, rows, sample)
  list(
    space = onto_space(xy, sample$space), rows = rows, original = original,
    crs = crs, n_rows = nrow(places$xy),
    n_other = nrow(places$xy) - length(rows)
  )
}

# Positions in the system `crs`, projected as the `sample` was.
in_plane_of <- function(sample, xy, crs) {
  if (is_degrees(crs) && (is.null(sample$crs) || !fit_globe(xy))) {
    stop_input(if (is.null(sample$crs)) {
      c("{.arg at} is in longitude and latitude, but the system of {.arg X} is
         unknown.",
        i = "Give it in {.code as_pattern(crs = )}, or give {.arg at} the same
             kind of position as {.arg X}.")
    } else {
      c("{.arg at} should be in longitude and latitude, but is out of range.",
        i = "For positions in the projected plane of {.arg X}, give a
             {.cls ppp}.")
    }, class = "crs")
  }
  if (is.null(sample$crs)) {
    return(xy)
  }
  if (!is_degrees(sample$crs)) {
    return(change_crs(xy, crs, sample$crs))
  }
  centre <- regmatches(
    sample$plane_crs, gregexpr("(?<=_0=)\\S+", sample$plane_crs, perl = TRUE)
  )
  project_degrees(change_crs(xy, crs, wgs84), as.double(centre[[1]]))
}

refuse_outside <- function(xy, rows, sample) {
  window <- sample$space$window
  outside <- !spatstat.geom::inside.owin(xy[, 1], xy[, 2], window)
  if (any(outside)) {
    stop_input(c(
      "{.arg at} has {sum(outside)} place{?s} outside the window of {.arg X}:
       {name_rows(rows[outside])}.",
      x = "The first is at {toString(signif(xy[which.max(outside), ], 6))}. The
           window spans {span(window$xrange)} in x, and {span(window$yrange)} in
           y.",
      i = "Check that {.arg at} has the system and the unit of the data, with x
           or longitude first.",
      i = "Leave such places out, or give {.arg X} a window that holds them, as
           in {.code as_pattern(window = )}."
    ), class = "places", span = \(x) paste(signif(x, 6), collapse = " to "))
  }
}

# The fields of a space that its points have. On a network they are snapped.
onto_space <- function(xy, space) {
  if (!on_network(space)) {
    return(list(x = xy[, 1], y = xy[, 2]))
  }
  lines <- network_lines(space$network)
  snapped <- nearest_on_lines(xy, spatstat.geom::psp(
    lines$x, lines$y, lines$xend, lines$yend, space$window, check = FALSE
  ))
  if (max(snapped$d) > 1e-9 * quarter_diagonal(space)) {
    tell_user(
      "Snapped the places to the network, by at most
       {length_text(max(snapped$d), space$window)}."
    )
  }
  snapped$at
}
