# The map of the component that leads at each point.

# Six of Paul Tol's muted colours, and six chosen to be as far as possible from
# those, from grey and from each other under each of the three dichromacies.
leading_colours <- c(
  "#88CCEE", "#CC6677", "#DDCC77", "#117733", "#332288", "#AA4499", "#7389E4",
  "#768D1A", "#E9AA93", "#4F0A10", "#504553", "#410E48"
)

plot_leading <- function(test, parts) {
  setup <- test$setup
  z <- point_z(test)
  names <- colnames(z)
  if (length(names) == 1) {
    stop_input(c(
      "{.arg x} has one component, so {.arg type} cannot be {.val leading}.",
      i = "Use {.code type = \"effect\"}, or test the curves of several parts,
           without {.code whole = TRUE}."
    ))
  }
  cells <- cbind(
    seq_len(nrow(z)), furthest_column(z, test$options$alternative)
  )
  leading <- replace(names[cells[, 2]], is.na(z[cells]), NA)
  mirrors <- setup_mirrors(setup, z)
  mirrored <- leading %in% names(mirrors)
  leading[mirrored] <- mirrors[leading[mirrored]]
  groups <- leading_groups(leading, parts, names)
  places <- as_places(cbind(all = leading))
  places$shade <- groups$shade
  places$significant <- setup$rows %in%
    test$results$point[test$results$significant]
  places$minor <- !places$significant
  places$rank <- rank(abs(z[cells])) + nrow(z) * places$significant
  space <- value_space(setup)
  map <- value_map(space, places)
  named <- places$significant & leading %in% groups$own
  map$plot +
    region_labels(space, replace(leading, !named, NA)) +
    groups$scale(paint_of(space)) +
    test_text(test, list(names = names), TRUE, directions = FALSE, c(
      "Colour: the part with z furthest from 0. In brackets: its points.",
      if (any(places$minor & !is.na(leading))) "Small dots: not significant.",
      if (anyNA(leading)) "Crosses: not tested, or no z.",
      mirror_note(mirrors), groups$note, map$notes
    ))
}

# The parts that lead most often get their `own` colour. The rest share grey.
leading_groups <- function(leading, parts, names, title = "Leading part",
                           kinds = "parts") {
  most <- length(leading_colours)
  counts <- table(factor(leading, names))
  ranked <- names[order(-counts)]
  present <- ranked[counts[ranked] > 0]
  own <- if (is.null(parts)) {
    utils::head(present, most)
  } else {
    intersect(ranked, choose_parts(parts, names)$names)
  }
  if (length(own) > most) {
    stop_input(c(
      "{.arg parts} names {length(own)} {kinds}, but the map has {most}
       colours.",
      i = "Name fewer, or use a {.arg type} that has a panel for each."
    ))
  }
  rest <- setdiff(present, own)
  group <- match(leading, own, length(own) + 1L)
  group[is.na(leading)] <- NA
  other <- if (length(rest) > 1) paste(length(rest), "other", kinds) else rest
  labels <- wrap_heading(c(own, other), 20)
  sizes <- big_number(tabulate(group, length(labels)))
  colours <- c(leading_colours[seq_along(own)], if (length(rest) > 0) "grey80")
  names(colours) <- seq_along(colours)
  list(
    own = own, shade = as.character(group),
    note = if (length(rest) > 1) paste0("Joined in grey: ", some_of(rest), "."),
    scale = function(paint) {
      if (length(colours) > 0) {
        key_scale(
          paint, colours, paste0(labels, " (", sizes, ")"),
          list(shape = 22, size = 4.5), title
        )
      }
    }
  )
}

# Names each part in the heart of its largest region, if it has one, so that
# colour is not the only cue.
region_labels <- function(space, leading) {
  at <- evenly(seq_along(leading), 5000)
  # The small panels of samples have no room for names.
  if (length(at) < 30 || !is.null(space$grounds)) {
    return(NULL)
  }
  spots <- data.frame(x = space$x[at], y = space$y[at], name = leading[at])
  k <- seq_len(max(6, length(at) %/% 40))
  near <- spatstat.geom::nnwhich(spots$x, spots$y, k = k)
  same <- matrix(spots$name[near] == spots$name, length(at))
  same[is.na(same)] <- FALSE
  # At a region's rim the neighbours lie to one side.
  off_centre <- function(x) rowMeans(matrix(x[near], length(at))) - x
  rim <- off_centre(spots$x)^2 + off_centre(spots$y)^2
  best <- order(-rowSums(same), rim)
  spots <- spots[best[rowSums(same[best, 1:6]) >= 5], ]
  spots <- spaced_labels(spots, max(frame_sides(space)))
  if (nrow(spots) > 0) {
    ggplot2::geom_label(
      ggplot2::aes(.data$x, .data$y, label = .data$name), spots, size = 2.6,
      fill = "white", alpha = 0.85, label.padding = ggplot2::unit(1.5, "pt")
    )
  }
}

# For each name, its first spot that is clear of the labels before it. A map's
# longer `side` holds about 70 letters.
spaced_labels <- function(spots, side) {
  spots$name <- wrap_heading(spots$name, 20)
  letter <- side / 70
  placed <- spots[0, ]
  while (nrow(spots) > 0) {
    first <- spots[1, ]
    placed <- rbind(placed, first)
    widths <- pmin(nchar(spots$name), 20) + 2
    lines <- ceiling(nchar(spots$name) / 20)
    clear <- abs(spots$x - first$x) > letter * (widths + widths[1]) / 2 |
      abs(spots$y - first$y) > letter * 1.4 * (lines + lines[1])
    spots <- spots[clear & spots$name != first$name, ]
  }
  placed
}
