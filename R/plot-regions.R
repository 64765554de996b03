# Labels for the regions of a map, so that colour is not the only cue.

# A name alone reads as "high", so it stands alone only where that is nearly
# always meant.
region_names <- function(leads, words) {
  word <- words[leads$direction]
  ending <- paste(",", word)
  if (isTRUE(mean(word == "high", na.rm = TRUE) > 0.95)) {
    ending[word %in% "high"] <- ""
  }
  replace(paste0(leads$name, ending), is.na(leads$name), NA)
}

# Puts each name in the heart of its largest region, if it has one.
region_labels <- function(space, leading) {
  at <- evenly(seq_along(leading), 5000)
  # The small panels of samples have no room for names.
  if (length(at) < 30 || nlevels(space$sample) > 1) {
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
  spots$name <- wrap_heading(spots$name, 20)
  frame <- unclass(space$window)[c("xrange", "yrange")]
  if (nrow(spots) > 0) {
    ggplot2::geom_label(
      ggplot2::aes(.data$x, .data$y, label = .data$name, hjust = .data$hjust),
      spaced_labels(spots, frame), size = 2.6, fill = "white", alpha = 0.85,
      label.padding = ggplot2::unit(0.12, "lines")
    )
  }
}

# For each name, its first spot that is clear of the labels before it, until
# they would hide an eighth of the `frame`.
spaced_labels <- function(spots, frame) {
  sides <- vapply(frame, diff, 0)
  # A small map is about 68 letters wide, or 48 letters' widths high.
  letter <- max(sides / c(68, 48))
  lines <- strsplit(spots$name, "\n", fixed = TRUE)
  spots$width <- letter * (1 + vapply(lines, function(x) max(nchar(x)), 0))
  spots$height <- letter * (0.5 + 2 * lengths(lines))
  # A label near the edge moves inwards, or the panel would cut it.
  room <- outer(spots$x, frame$xrange, "-") / spots$width
  spots$hjust <- clamp(pmax(pmin(0.5, room[, 1]), 1 + room[, 2]), c(0, 1))
  spots$centre <- spots$x + (0.5 - spots$hjust) * spots$width
  placed <- spots[0, ]
  while (nrow(spots) > 0) {
    first <- spots[1, ]
    placed <- rbind(placed, first)
    clear <- 2 * abs(spots$centre - first$centre) > spots$width + first$width |
      2 * abs(spots$y - first$y) > spots$height + first$height
    spots <- spots[clear & spots$name != first$name, ]
  }
  placed[cumsum(placed$width * placed$height) <= prod(sides) / 8, ]
}
