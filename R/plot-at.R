# The map of local curves at one distance.

plot_at <- function(x, at, parts, points) {
  setup <- x$setup
  step <- nearest_distance(at, setup)
  names <- setup$components$names
  asked <- choose_parts(parts, names, Inf)$shown
  # A variogram's theo is zero only for a constant mark, which has no map.
  is_ratio <- all(x$theo[, asked] > 0, na.rm = TRUE) ||
    identical(setup$stat, "variogram")
  curve <- t(matrix(x$values[step$index, , ], length(names)))
  values <- by_point(x, t(if (is_ratio) curve / x$theo else curve - x$theo))
  values[!is.finite(values)] <- NA
  spread <- apply(values, 2, function(value) {
    mean(abs(value - stats::median(value, na.rm = TRUE)), na.rm = TRUE)
  })
  parts <- map_parts(
    parts, values, setup_mirrors(setup, values), spread, "the most contrast"
  )
  values <- values[, parts$names, drop = FALSE]
  space <- map_space(x)
  blank <- paste0(
    "no value (no neighbour at this distance, ",
    if (!all(setup$from | has_places(setup))) "not of the type `from`, ",
    "or a zero normaliser)"
  )
  shades <- curve_shades(values, is_ratio, spread[parts$names])
  plot <- point_map(space, values, shades, blank = blank) +
    (if (!is.null(points)) numbered_points(space, points))
  with_text(plot, curves_title(x, parts$names), step$text, c(
    sprintf("theo: the %s's value under random labelling.", focal_word(setup)),
    if (is_ratio && is_dissimilarity(setup)) {
      "Below 1: more like its neighbours than by chance. Above 1: less."
    },
    parts$note
  ))
}

# The `index` of the computed distance that is nearest to `at`, or of its class.
nearest_distance <- function(at, setup) {
  at <- check_length(at, setup_space(setup), "at")
  if (length(at) != 1 || at < 0) {
    stop_input("{.arg at} must be one distance, 0 or more, not {describe(at)}.")
  }
  r <- setup$r
  breaks <- setup$breaks
  with_name <- function(x) distance_text(x, setup_space(setup))
  index <- which.min(abs(r - at))
  exact <- abs(r[index] - at) <= 1e-6 * at
  reach <- range(breaks %||% if (length(r) > 1) cell_edges(r) else r)
  if (!exact && (at < reach[1] || at > reach[2])) {
    stop_input(c(
      "{.arg at} is {given}, but the curves run from {first} to {last}.",
      i = "Choose a distance among those, or compute the curves again with
           another {.arg r}, {.arg rmax} or {.arg breaks}."
    ), given = with_name(at), first = short_number(min(r, breaks)),
    last = with_name(largest_distance(setup)))
  }
  if (!is.null(breaks)) {
    class <- cut(at, breaks, labels = FALSE, include.lowest = TRUE)
    # In place of a class that was dropped, the nearest one.
    index <- match(class_middles(breaks)[class], r, nomatch = index)
    class <- match(r[index], class_middles(breaks))
    return(list(index = index, text = paste(
      "At r from", short_number(breaks[class]), "to",
      with_name(breaks[class + 1])
    )))
  }
  list(index = index, text = paste0(
    "At r = ", with_name(r[index]),
    if (!exact) paste(", the computed distance nearest to", short_number(at))
  ))
}

# Two hues where the values lie on both sides of what is expected. Where nearly
# all are on one side, one long scale shows more.
curve_shades <- function(values, is_ratio, spread) {
  title <- if (is_ratio) "Curve / theo" else "Curve - theo"
  varied <- spread[which(spread > 0)]
  # Differences have the units of their marks.
  apart <- !is_ratio && length(varied) > 1 && max(varied) > 10 * min(varied)
  if (apart) {
    values <- values / replace(spread, spread == 0, 1)[col(values)]
    title <- paste0(title, ",\nscaled")
  }
  centre <- as.double(is_ratio)
  below <- mean(values < centre, na.rm = TRUE)
  shades <- if (isTRUE(abs(below - 0.5) > 0.35)) {
    ordered_shades(values, title)
  } else {
    two_sided_shades(values, title, centre)
  }
  shades$note <- if (apart) {
    "Each panel is divided by its own mean deviation from its median."
  }
  shades
}
