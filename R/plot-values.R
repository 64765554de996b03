# A value at each point, in each panel: the drawing that all such maps share.
# A point is its polygon, its cell of a lattice, or else a symbol.

# The space of a map of values. `source` is a setup, or any list with its
# `space`, `rows`, `shapes` and `plane_crs`.
value_space <- function(source, reach = 0) {
  if (!is.null(source$space$grounds)) {
    return(source$space)
  }
  space <- zoom_to_points(source$space, reach)
  space$rows <- source$rows
  space$plane_crs <- source$plane_crs
  rings <- source$shapes$rings
  if (!is.null(rings)) {
    rings$at <- match(rings$point, source$rows)
    space$borders <- rings[c("ring", "x", "y")]
    space$tiles <- rings[order(rings$at, na.last = NA), ]
  } else if (!on_network(space) && length(space$x) <= tile_budget) {
    space$tiles <- lattice_cells(space$x, space$y)
  }
  space
}

is_tiled <- function(space) !is.null(space$tiles)

# The aesthetic that carries the values, as elsewhere in ggplot2.
paint_of <- function(space) if (is_tiled(space)) "fill" else "colour"

# Maps `column` to `paint`. The other of colour and fill follows it, so that
# there is one scale and one legend.
paint_mapping <- function(paint, column, ...) {
  mapping <- ggplot2::aes(...)
  mapping[[paint]] <- rlang::quo(.data[[!!column]])
  mapping[[setdiff(c("colour", "fill"), paint)]] <-
    rlang::quo(ggplot2::after_scale(.data[[!!paint]]))
  mapping
}

# A row for each cell of `values`, a matrix of point by panel.
as_places <- function(values) {
  panels <- colnames(values)
  data.frame(
    at = as.vector(row(values)), value = as.vector(values),
    component = factor(panels, panels)[col(values)]
  )
}

# `places` has a row for each point `at` in each panel, its `component`. Other
# columns:
# * `shade`, which is mapped to colour. Where it is NA, a cross is drawn;
# * `rank`: the highest is drawn last, and so on top;
# * `minor` (optional): a small symbol, which does not fill its tile;
# * `depth` (optional), which is mapped to alpha;
# * `symbol` (optional): R's number of a shape;
# * `significant` (optional): these are thinned apart from the others.
# The result has the `plot`, without a colour scale, and `notes` for a caption.
value_map <- function(space, places, headings = levels(places$component),
                      under = NULL) {
  panels <- levels(places$component)
  places$minor <- places[["minor"]] %||% FALSE
  thinned <- thin_places(
    places, if (is_tiled(space)) tile_budget else symbol_budget
  )
  places <- thinned$places[order(thinned$places$rank), ]
  places$point <- space$rows[places$at]
  places$x <- space$x[places$at]
  places$y <- space$y[places$at]
  places$sample <- space$sample[places$at]
  size <- symbol_size(space, nrow(places))
  count <- length(panels) * max(1, nlevels(space$sample))
  blank <- is.na(places$shade)
  tiled <- !blank & !places$minor & places$at %in% space$tiles$at
  list(
    plot = map_of(space, count) +
      (if (any(tiled)) tile_layer(space, places[tiled, ])) +
      under +
      (if (any(blank)) cross_layer(places[blank, ], size)) +
      symbol_layer(space, places[!blank & !tiled, ], size) +
      map_panels(space, panels, headings),
    notes = c(
      thinned$note, coincident_note(space, "The most extreme is on top."),
      space$view_note, space$origin_note
    )
  )
}

place_mapping <- function(space, places, ...) {
  mapping <- paint_mapping(paint_of(space), "shade", .data$x, .data$y, ...)
  if (!is.null(places[["depth"]])) mapping$alpha <- rlang::quo(.data$depth)
  mapping
}

tile_layer <- function(space, places) {
  tiles <- space$tiles
  count <- tabulate(tiles$at, length(space$x))[places$at]
  own <- sequence(count, match(places$at, tiles$at))
  corners <- list2DF(lapply(places, rep, count))
  corners[c("x", "y")] <- list(tiles$x[own], tiles$y[own])
  corners$tile <- rep(seq_along(count), count)
  mapping <- place_mapping(space, places, group = .data$tile)
  bordered <- !is.null(space$borders)
  if (bordered) {
    corners$ring <- tiles$ring[own]
    mapping$subgroup <- rlang::quo(.data$ring)
  }
  # An outline in a cell's own colour hides the seams between cells.
  layer <- ggplot2::geom_polygon(
    mapping, corners, linewidth = 0.12, show.legend = FALSE
  )
  opaque(layer, outline = if (bordered && length(space$x) <= 2000) "grey45")
}

# It also draws the legend's keys, so it is there even with no symbols.
symbol_layer <- function(space, places, size) {
  places$symbol <- places[["symbol"]] %||% rep(21, nrow(places))
  places$size <- size * ifelse(places$minor, 0.6, 1)
  layer <- ggplot2::geom_point(
    place_mapping(space, places, size = .data$size, shape = .data$symbol),
    places, stroke = min(0.25, size / 8), show.legend = TRUE
  )
  layer <- opaque(layer, outline = if (on_network(space) || size >= 2) "grey30")
  layer <- page_sized(layer, power = 2)
  layer$geom$draw_key <- symbol_key
  list(layer, ggplot2::scale_size_identity(), ggplot2::scale_shape_identity())
}

# A square is a patch of colour, which follows the size of the legend's keys.
symbol_key <- function(data, params, size) {
  if (!isTRUE(data$shape == 22)) {
    data$size <- data$size * page_scale()
    return(ggplot2::draw_key_point(data, params, size))
  }
  fill <- ggplot2::alpha(data$fill, data$alpha)
  grid::rectGrob(
    width = 0.75, height = 0.75, gp = grid::gpar(col = NA, fill = fill)
  )
}

cross_layer <- function(places, size) {
  page_sized(power = 2, ggplot2::geom_point(
    ggplot2::aes(.data$x, .data$y), places, shape = 4, colour = "grey45",
    size = 0.5 * size, stroke = 0.3
  ))
}

# Draws alpha as a paler colour, or else points that overlap would look deep.
# Filled shapes get the `outline`.
opaque <- function(layer, outline = NULL) {
  geom <- layer$geom
  force(outline)
  layer$geom <- ggplot2::ggproto(NULL, geom, draw_layer = function(data, ...) {
    if (nrow(data) > 0) {
      data$colour <- data$fill <- tint(data$fill, data$alpha)
      data$alpha <- NA
      filled <- (data[["shape"]] %||% 21) > 20
      if (!is.null(outline)) data$colour[filled] <- outline
    }
    geom$draw_layer(data, ...)
  })
  layer
}

tint <- function(colour, strength) {
  at <- which(strength < 1)
  if (length(at) > 0) {
    ink <- 255 - t(grDevices::col2rgb(colour[at]))
    colour[at] <- grDevices::rgb(255 - ink * strength[at], maxColorValue = 255)
  }
  colour
}

# Smaller symbols as the page fills, but never lost among streets.
symbol_size <- function(space, symbols) {
  least <- if (on_network(space)) 1.1 else 0.6
  min(2.8, max(least, 90 / sqrt(symbols)))
}

# What a device draws in a few seconds, over all panels.
symbol_budget <- 100000
tile_budget <- 300000

# Significant points are thinned apart from the others, so that a few among
# many all stay.
thin_places <- function(places, budget) {
  most <- budget %/% nlevels(places$component)
  significant <- places[["significant"]] %||% logical(nrow(places))
  group <- 2L * as.integer(places$component) + significant
  groups <- split(seq_len(nrow(places)), group)
  crowded <- vapply(groups[lengths(groups) > most], `[`, 0L, 1)
  if (length(crowded) == 0) {
    return(list(places = places))
  }
  kinds <- if (is.null(places[["significant"]])) {
    "points"
  } else {
    c("significant points", "other points")[
      c(TRUE, FALSE) %in% significant[crowded]
    ]
  }
  list(
    places = places[unlist(lapply(groups, evenly, most), use.names = FALSE), ],
    note = sprintf(
      "Thinned evenly to at most %s in a panel.",
      paste(big_number(most), kinds, collapse = " and ")
    )
  )
}

coincident_note <- function(space, top = NULL) {
  hidden <- sum(vapply(space$grounds %||% list(space), function(own) {
    sum(duplicated(complex(real = own$x, imaginary = own$y)))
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
  at <- match(rows, space$rows)
  centres <- data.frame(point = rows, x = space$x[at], y = space$y[at])
  list(
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$y), centres, shape = 1, size = 3.4
    ),
    ggplot2::geom_label(
      ggplot2::aes(.data$x, .data$y, label = .data$point), centres,
      size = 2.6, hjust = -0.3, vjust = -0.3, alpha = 0.85,
      label.padding = ggplot2::unit(1.5, "pt")
    )
  )
}
