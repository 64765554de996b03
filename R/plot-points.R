# The map of a value or a class at each point. A point is drawn as its tile, or
# else as a symbol.

# `values` is point by panel, for the points of a `map_space()`. The table
# `points` of the `shades` has a row for each value, with the columns:
# * `shade`, which is mapped to colour. NA is a cross, which means `blank`;
# * `rank`: the highest is drawn last, and so on top;
# * `minor` (optional): a small symbol, which does not fill its tile;
# * `depth` (optional), which is mapped to alpha;
# * `symbol` (optional): R's number of a shape;
# * `significant` (optional): these are thinned apart from the others;
# * `faint` (optional): specks under all else. So are crosses, if they are many.
# The layers `under` go between the tiles and the symbols.
point_map <- function(space, values, shades, headings = colnames(values),
                      blank = "no value", under = NULL) {
  parts <- colnames(values)
  points <- data.frame(
    at = as.vector(row(values)), value = as.vector(values),
    component = factor(parts, parts)[col(values)],
    utils::modifyList(
      list(minor = FALSE, symbol = 21, significant = FALSE, faint = FALSE),
      shades$points
    )
  )
  points <- points[!is.na(space$rows[points$at]), ]
  specks <- would_swamp(is.na(points$shade))
  points$faint <- points$faint | (specks & is.na(points$shade))
  thinned <- thin_points(
    points, if (is_tiled(space)) tile_budget else symbol_budget
  )
  points <- thinned$points[order(!thinned$points$faint, thinned$points$rank), ]
  points$point <- space$rows[points$at]
  points[c("x", "y", "sample")] <- points_at(space, points$at)
  # Smaller symbols as the map fills, but never lost among streets.
  size <- clamp(
    90 / sqrt(sum(ifelse(points$faint, 0.1, 1))),
    c(if (on_network(space)) 1.1 else 0.6, 2.8)
  )
  crossed <- is.na(points$shade)
  tiled <- !crossed & !points$minor & points$at %in% space$tiles$at
  map_of(space, parts, headings, shades$height) +
    (if (any(tiled)) tile_layer(space, points[tiled, ])) +
    under + ground_points(space, length(parts)) +
    (if (any(crossed)) cross_layer(points[crossed, ], size, specks)) +
    symbol_layer(space, points[!crossed & !tiled, ], size) +
    shades$scale(paint_of(space)) +
    ggplot2::labs(caption = c(
      if (any(crossed)) {
        paste0(if (specks) "Specks: " else "Crosses: ", blank, ".")
      },
      shades$note, thinned$note,
      coincident_note(space, "The most extreme is on top."),
      space$notes
    ))
}

# The points around places, for so many `panels`.
ground_points <- function(space, panels) {
  at <- evenly(which(is.na(space$rows)), symbol_budget %/% panels)
  if (length(at) > 0) {
    points <- points_at(space, at)
    point_layer(points, shape = 16, size = 0.35, colour = "grey55")
  }
}

# A few points without a value are worth a look, but many would hide the rest.
would_swamp <- function(blank) mean(blank) > 0.2

faint_colour <- "#E8E2D5"

speck_size <- function(size) min(0.3 * size, 0.7)

# The aesthetic that carries the values, as elsewhere in ggplot2.
paint_of <- function(space) if (is_tiled(space)) "fill" else "colour"

# Depth is drawn as a paler colour, not as alpha, or else points that overlap
# would look deep. `outlined` is an expression: which get a dark outline.
#' @importFrom ggplot2 stage
shade_mapping <- function(space, points, outlined, ...) {
  paint <- paint_of(space)
  inside <- rlang::expr(tint(.data[[!!paint]], .data$alpha))
  edge <- rlang::expr(replace(!!inside, !!outlined, "grey35"))
  final <- list(fill = inside, colour = edge)
  mapping <- ggplot2::aes(.data$x, .data$y, ...)
  for (name in names(final)) {
    mapping[[name]] <- if (name == paint) {
      rlang::quo(stage(.data$shade, after_scale = !!final[[name]]))
    } else {
      rlang::quo(ggplot2::after_scale(!!final[[name]]))
    }
  }
  if (!is.null(points[["depth"]])) {
    mapping$alpha <- rlang::quo(stage(.data$depth, after_scale = 1))
  }
  mapping
}

tint <- function(colour, strength) {
  at <- which(strength < 1)
  if (length(at) > 0) {
    ink <- 255 - t(grDevices::col2rgb(colour[at]))
    colour[at] <- grDevices::rgb(255 - ink * strength[at], maxColorValue = 255)
  }
  colour
}

tile_layer <- function(space, points) {
  tiles <- space$tiles
  count <- tabulate(tiles$at, length(space$x))[points$at]
  own <- sequence(count, match(points$at, tiles$at))
  corners <- list2DF(lapply(points, rep, count))
  corners[c("x", "y")] <- list(tiles$x[own], tiles$y[own])
  corners$tile <- rep(seq_along(count), count)
  corners$ring <- tiles$ring[own]
  # An outline in a cell's own colour hides the seams between cells.
  bordered <- !is.null(corners$ring) && length(space$x) <= 2000
  mapping <- shade_mapping(space, points, bordered, group = .data$tile)
  if (!is.null(corners$ring)) mapping$subgroup <- rlang::quo(.data$ring)
  ggplot2::geom_polygon(mapping, corners, linewidth = 0.12, show.legend = FALSE)
}

# It also draws the legend's keys, so it is there even with no symbols.
symbol_layer <- function(space, points, size) {
  points$size <- size * ifelse(points$minor, 0.6, 1)
  points$size[points$faint] <- speck_size(size)
  # Shapes up to 20 have no inside, so they keep their colour.
  outlined <- if (on_network(space) || size >= 2) quote(.data$shape > 20)
  mapping <- shade_mapping(
    space, points, outlined, size = .data$size, shape = .data$symbol
  )
  list(
    ggplot2::geom_point(
      mapping, points, stroke = min(0.25, size / 8), show.legend = TRUE
    ),
    ggplot2::scale_size_identity(), ggplot2::scale_shape_identity()
  )
}

cross_layer <- function(points, size, specks) {
  point_layer(
    points, shape = if (specks) 16 else 4, stroke = 0.3,
    colour = if (specks) faint_colour else "grey45",
    size = if (specks) speck_size(size) else 0.5 * size
  )
}

# Significant points, the others and the faint ones are thinned apart, so that a
# few among many all stay.
thin_points <- function(points, budget) {
  most <- budget %/% nlevels(points$component)
  group <- 3L * as.integer(points$component) + points$significant -
    (points[["faint"]] %||% 0L)
  groups <- split(seq_len(nrow(points)), group)
  crowded <- vapply(groups[lengths(groups) > most], `[`, 0L, 1)
  if (length(crowded) == 0) {
    return(list(points = points))
  }
  others <- if (any(points$significant)) "other points" else "points"
  kinds <- c("significant points", others)[
    c(TRUE, FALSE) %in% points$significant[crowded]
  ]
  list(
    points = points[unlist(lapply(groups, evenly, most), use.names = FALSE), ],
    note = sprintf(
      "Thinned evenly to at most %s in a panel.",
      paste(big_number(most), kinds, collapse = " and ")
    )
  )
}

coincident_note <- function(space, top = NULL) {
  hidden <- sum(vapply(space$grounds, function(own) {
    sum(duplicated(complex(real = own$x, imaginary = own$y)[!own$is_ground]))
  }, 0L))
  if (hidden > 0) {
    paste(c(
      big_number(hidden), if (hidden > 1) "points are" else "point is",
      "hidden by another at the same position.", top
    ), collapse = " ")
  }
}

# Circles and numbers the points of the user's `rows`.
numbered_points <- function(space, rows) {
  centres <- cbind(point = rows, points_at(space, match(rows, space$rows)))
  list(
    point_layer(centres, shape = 1, size = 3.4),
    ggplot2::geom_label(
      ggplot2::aes(.data$x, .data$y, label = .data$point), centres,
      size = 2.6, hjust = -0.3, vjust = -0.3, alpha = 0.85,
      label.padding = ggplot2::unit(1.5, "pt")
    )
  )
}
