# Colours for classes, such as types or parts.

# Six of Paul Tol's muted colours, and six chosen to be far from those, from
# grey and from each other under each of the three dichromacies. Only two are
# dark, since small dark dots look alike.
class_colours <- c(
  "#88CCEE", "#CC6677", "#DDCC77", "#117733", "#332288", "#AA4499", "#7389E4",
  "#768D1A", "#E9AA93", "#4F0A10", "#BB44FF", "#EE00CC"
)

# The classes that get their `own` colour: the `parts` asked for, or the first
# of those that are `ranked`. The rest share grey, and one `other` label.
class_key <- function(ranked, parts, names, palette, kinds = "parts") {
  most <- length(palette)
  own <- if (is.null(parts)) {
    utils::head(ranked, most)
  } else {
    intersect(c(ranked, names), choose_parts(parts, names)$names)
  }
  if (length(own) > most) {
    stop_input(c(
      "{.arg parts} names {length(own)} {kinds}, but the map has {most}
       colours.",
      i = "Name fewer, or use a {.arg type} that has a panel for each."
    ))
  }
  rest <- setdiff(ranked, own)
  list(
    own = own, colours = c(palette[seq_along(own)], if (length(rest)) "grey80"),
    other = if (length(rest) > 1) paste(length(rest), "other", kinds) else rest,
    note = if (length(rest) > 1) {
      if (any(grepl(",", rest, fixed = TRUE))) rest <- quoted(rest)
      paste0("Joined in grey: ", some_of(rest), ".")
    }
  )
}

# Shades for `classes`, which are among the `names`, and the legend counts them.
# The points that are `quiet` are not significant, and have a key of their own.
class_shades <- function(classes, names, parts, title = NULL, quiet = FALSE,
                         kinds = "parts") {
  counts <- table(factor(classes, names))
  ranked <- names[order(-counts)][seq_len(sum(counts > 0))]
  key <- class_key(ranked, parts, names, class_colours, kinds)
  labels <- c(key$own, key$other, if (any(quiet)) "Not significant")
  colours <- c(key$colours, if (any(quiet)) "grey70")
  names(colours) <- seq_along(colours)
  group <- match(classes, key$own, length(key$own) + 1L)
  group[is.na(classes)] <- NA
  group[quiet] <- length(labels)
  sizes <- tabulate(group, length(labels))
  labels <- paste0(wrap_heading(labels, 20), " (", big_number(sizes), ")")
  filled <- seq_along(labels) <= length(key$colours)
  keys <- list(shape = ifelse(filled, 22, 16), size = ifelse(filled, 3.6, 1.6))
  list(
    # Rare classes go on top, and those in grey below all.
    points = data.frame(
      shade = as.character(group), rank = (classes %in% key$own) / sizes[group]
    ),
    scale = function(paint) key_scale(paint, colours, labels, keys, title),
    height = 0.3 + length(labels) / 6, note = key$note, own = key$own
  )
}
