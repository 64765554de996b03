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
      i = "Use {.code type = \"effect\"}, or test the curves of several parts:
           leave out {.code whole = TRUE}, and give {.code combine = FALSE}."
    ))
  }
  mirrors <- setup_mirrors(setup, z)
  sides <- leading_sides(test)
  leads <- leading_parts(test, z, mirrors, sides$slopes)
  found <- !is.na(leads$name)
  quiet <- !found & rowSums(!is.na(z)) > 0
  groups <- leading_groups(leads$name, parts, names, quiet = quiet)
  places <- as_places(cbind(all = leads$z))
  places$shade <- groups$shade
  places$significant <- found
  places$minor <- !found
  places$symbol <- ifelse(found, direction_shapes[leads$direction], 16)
  places$rank <- ifelse(found, abs(leads$z), -1)
  space <- value_space(setup)
  map <- value_map(space, places)
  signs <- direction_marks(space, leads$direction, sides$words)
  leads$name[!leads$name %in% groups$own] <- NA
  map$plot +
    signs$layer +
    region_labels(space, region_names(leads, sides$words)) +
    groups$scale(paint_of(space)) +
    test_text(test, list(names = names), TRUE, directions = FALSE, c(
      if (any(found)) {
        c(paste("Colour: the part with z furthest from 0.", signs$note),
          sides$note)
      },
      if (!all(found | quiet)) "Crosses: not tested, or no z.",
      mirror_note(mirrors), groups$note, map$notes
    ))
}

# What the two directions are called: their `words`, and a `note` on those.
# Beside a part's name, "above" would read as "rich in it". But a product is
# also above where a poor point has poor neighbours, so `slopes` turn its z.
leading_sides <- function(test) {
  sides <- function(above, below, template, slopes = 1) {
    list(
      words = c(below = below, above = above), slopes = slopes,
      note = direction_note(test, template)
    )
  }
  slopes <- mean_slopes(test)
  if (!is.null(slopes)) {
    template <- "High: neighbours' values are higher %s. Low: lower."
    sides("high", "low", template, slopes)
  } else if (has_stat(test$setup, c("variogram", "differentiation"))) {
    template <- "Alike: more like its neighbours %s. Unlike: less like them."
    sides("unlike", "alike", template)
  } else {
    sides("z > 0", "z < 0", direction_template(test))
  }
}

# At each point, the `name`, `z` and `direction` of the significant part that is
# furthest out. They are NA if there is none.
leading_parts <- function(test, z, mirrors, slopes) {
  significant <- rep(test$results$significant, each = joined_count(test))
  z[!by_point(test, significant, FALSE)] <- NA
  name <- colnames(z)[furthest_column(z, test$options$alternative)]
  mirrored <- name %in% names(mirrors)
  name[mirrored] <- mirrors[name[mirrored]]
  # A mirror image may have the opposite sign, so z follows the name.
  cells <- cbind(seq_along(name), match(name, colnames(z)))
  data.frame(
    name = replace(name, is.na(z[cells]), NA), z = z[cells],
    direction = c("below", "above")[1 + ((z * slopes)[cells] >= 0)]
  )
}

# Symbols show their direction by their shape. Tiles cannot, so those of the
# rarer direction get a triangle, and the others stay clear.
direction_marks <- function(space, direction, sides) {
  if (!is_tiled(space)) {
    return(list(note = sprintf(
      "Triangle up: %s. Down: %s.", sides[["above"]], sides[["below"]]
    )))
  }
  rare <- which.min(table(factor(direction, names(sides))))
  at <- intersect(which(direction == names(rare)), space$tiles$at)
  if (length(at) == 0) {
    return(list(note = paste0("All filled areas: ", sides[-rare], ".")))
  }
  marks <- data.frame(x = space$x[at], y = space$y[at])
  marks$sample <- space$sample[at]
  layer <- ggplot2::geom_point(
    ggplot2::aes(.data$x, .data$y), marks, fill = "white", stroke = 0.15,
    shape = direction_shapes[[names(rare)]],
    size = min(1.8, 55 / sqrt(length(space$x)))
  )
  list(
    layer = page_sized(opaque(layer, outline = "grey20"), power = 2),
    note = sprintf(
      "White triangle: %s. Plain: %s.", sides[rare], sides[-rare]
    )
  )
}

# The parts that lead most often get their `own` colour. The rest share grey.
# The points that are `quiet` are not significant, and have a key of their own.
leading_groups <- function(leading, parts, names, title = "Leading part",
                           kinds = "parts", quiet = FALSE) {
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
  colours <- c(leading_colours[seq_along(own)], if (length(rest) > 0) "grey80")
  shapes <- rep(22, length(colours))
  if (any(quiet)) {
    labels <- c(labels, "Not significant")
    colours <- c(colours, "grey70")
    shapes <- c(shapes, 16)
    group[quiet] <- length(labels)
  }
  sizes <- big_number(tabulate(group, length(labels)))
  names(colours) <- seq_along(colours)
  list(
    own = own, shade = as.character(group),
    note = if (length(rest) > 1) paste0("Joined in grey: ", some_of(rest), "."),
    scale = function(paint) {
      if (length(colours) > 0) {
        key_scale(
          paint, colours, paste0(labels, " (", sizes, ")"),
          list(shape = shapes, size = 1.6), title
        )
      }
    }
  )
}
