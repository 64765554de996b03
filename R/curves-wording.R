# What a setup computes, in words.

# The `title` and `symbol` of a setup's statistic.
statistic_label <- function(setup) {
  statistic <- statistic_of(setup$stat)
  if (!setup$normalise) {
    return(statistic)
  }
  statistic$normalised %||% list(
    title = paste(
      if (setup$by_sd) "standardised" else "normalised", statistic$title
    ),
    symbol = statistic$symbol
  )
}

# The name of the curve, in plotmath.
curve_symbol <- function(setup) {
  if (is_cumulated(setup)) setup$family else statistic_label(setup)$symbol
}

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
    if (has_samples(setup$study)) samples_line(setup),
    points_line(without_places(setup)),
    if (has_places(setup)) cli::pluralize("Around {sum(setup$from)} place{?s}"),
    paste0(
      if (count > 1) paste(count, "components") else "Component",
      if (setup$method != "identity") sprintf(" (%s)", setup$method),
      ": ", some_of(names, 8)
    ),
    columns_line(setup),
    given_line(setup), distance_line(setup), direction_line(setup),
    if (setup$correction != "none") paste("Edge correction:", setup$correction),
    if (!is.null(setup$lambda)) "Pairs weighted by 1 / intensity",
    setup$notes
  )
}

# The columns behind the components, unless their names show them all. A column
# that joins a composition changes every coordinate.
columns_line <- function(setup) {
  used <- unique(setup$used)
  all <- setup$components
  is_joint <- setup$method != "identity" || !has_single_terms(all)
  shown <- utils::head(all$part %||% all$names, 8)
  if (is_joint && length(used) > 1 && !all(used %in% shown)) {
    paste(if (is.null(setup$t)) "Parts:" else "Columns:", some_of(used, 100))
  }
}

samples_line <- function(setup) {
  names <- names(setup$study$samples)
  lost <- setdiff(names(setup$study$given), names)
  paste0(
    cli::pluralize("{length(names)} sample{?s}"),
    if (!is_local(setup)) ", pooled", ": ", some_of(names),
    if (length(lost) > 0) paste0(" (left out: ", some_of(lost), ")")
  )
}

points_line <- function(setup) {
  points <- sum(setup$study$sizes)
  left_out <- own_rows(setup$study) - points
  paste0(
    big_number(points), " points ",
    if (on_network(setup_space(setup))) "on a network" else "in the plane",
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
  unit <- length_unit(setup_space(setup))
  paste0(
    count, " distance", if (classes) " class",
    if (count > 1) if (classes) "es" else "s",
    " from ", number(min(ends)), " to ",
    paste(c(number(max(ends)), unit), collapse = " "),
    if (!is.null(setup$neighbours)) {
      paste0(" (neighbours = ", setup$neighbours, ")")
    },
    if (!classes) paste0("; ", setup$kernel, " kernel"),
    if (!is.na(setup$bw)) paste(", bw", number(setup$bw))
  )
}

write_summary <- function(title, lines) {
  writeLines(capitalised(title))
  writeLines(strwrap(lines, indent = 2, exdent = 4, width = getOption("width")))
}
