# Plots of several samples. The chosen ones become a *view*: a result like that
# of one pattern, whose space knows each point's sample and each sample's
# ground.

# `sample` is the user's choice, and NULL is at most `most`. A plot that is
# about a `point` shows one sample `alone`.
sample_view <- function(x, sample, most, point = NULL,
                        alone = !is.null(point)) {
  setup <- x$setup
  if (!has_samples(setup) || setup$family != "local") {
    return(in_sample(x, sample))
  }
  numbers <- if (alone) {
    local_sample_number(x, sample, point)
  } else {
    chosen_samples(x, sample)
  }
  by_default <- is.null(sample) && !alone
  if (by_default) numbers <- telling_samples(x, numbers, most)
  view <- local_samples(x, sort(numbers))
  view$setup <- view_setup(view$setup, samples_of(setup)[numbers])
  if (length(numbers) > 1 && !is.null(view$results)) {
    view$points <- view$setup$rows[view$places]
    view$results$point <- view$points[result_points(view)]
  }
  if (by_default) {
    view$setup$samples_note <- samples_note(
      length(numbers), length(chosen_samples(x, NULL)),
      if (any(x$results$significant)) ", those with the most significant points"
    )
  }
  view
}

telling_samples <- function(x, numbers, most) {
  found <- x$results$sample[x$results$significant]
  counts <- tabulate(match(found, names(numbers)), length(numbers))
  numbers[sort(utils::head(order(-counts), most))]
}

samples_note <- function(shown, all, which = NULL) {
  if (shown < all) {
    paste0(
      shown, " of ", big_number(all), " samples", which,
      ". Choose others with `sample`."
    )
  }
}

# The most samples on a map that has this many components for each.
most_samples <- function(parts) if (parts == 1) 12 else if (parts == 2) 6 else 4

# `names` are the samples in the order of their panels.
view_setup <- function(setup, names) {
  if (!has_samples(setup)) {
    setup$shown <- names
    return(setup)
  }
  setup$space <- joined_space(setup, names)
  setup$rows <- point_labels(setup, TRUE)
  setup[c("samples", "patterns")] <- NULL
  setup
}

# As `value_space()`, for all samples, at one scale.
joined_space <- function(setup, names) {
  spaces <- over_samples(setup, value_space)
  sides <- function(space) c(space$window$xrange, space$window$yrange)
  span <- function(frames) c(range(frames[1:2, ]), range(frames[3:4, ]))
  frames <- vapply(spaces, sides, numeric(4))
  widest <- apply(frames[c(2, 4), ] - frames[c(1, 3), ], 1, max)
  apart <- any(diff(span(frames))[c(1, 3)] > 1.25 * widest)
  if (apart) spaces <- lapply(spaces, at_origin)
  frame <- span(vapply(spaces, sides, numeric(4)))
  field <- function(name) unlist(lapply(spaces, `[[`, name), use.names = FALSE)
  list(
    kind = setup$space$kind, x = field("x"), y = field("y"),
    rows = field("rows"), grounds = spaces,
    sample = factor(samples_of(setup), names)[sample_index(setup)],
    window = spatstat.geom::owin(
      frame[1:2], frame[3:4],
      unitname = spatstat.geom::unitname(setup$space$window)
    ),
    tiles = joined_tiles(spaces), borders = spaces[[1]]$borders,
    view_note = field("view_note")[1],
    origin_note = if (apart) "Each sample's positions start at its own corner."
  )
}

at_origin <- function(space) {
  corner <- c(space$window$xrange[1], space$window$yrange[1])
  moved <- function(xy) {
    xy[c("x", "y")] <- list(xy$x - corner[1], xy$y - corner[2])
    xy
  }
  for (name in intersect(c("network", "tiles", "borders"), names(space))) {
    space[[name]] <- moved(space[[name]])
  }
  space$window <- spatstat.geom::shift(space$window, -corner)
  moved(space)
}

# NULL unless all samples have the same kind of tile.
joined_tiles <- function(spaces) {
  tiles <- lapply(spaces, `[[`, "tiles")
  if (length(unique(lapply(tiles, names))) > 1 || is.null(tiles[[1]])) {
    return(NULL)
  }
  sizes <- lengths(lapply(spaces, `[[`, "x"))
  joined <- do.call(rbind, unname(tiles))
  joined$at <- joined$at + rep(cumsum(sizes) - sizes, vapply(tiles, nrow, 0L))
  joined
}

sample_grounds <- function(space) {
  Map(function(own, name) {
    layer <- ground_layer(own)
    layer$data$sample <- factor(name, levels(space$sample))
    layer
  }, unname(space$grounds), names(space$grounds))
}

# A panel for each sample, or with several components a grid of both.
sample_panels <- function(space, names, headings) {
  samples <- levels(space$sample)
  sides <- frame_sides(space)
  if (length(names) == 1) {
    return(part_panels(
      samples, aspect = sides[2] / sides[1], legend = 1.3, by = "sample"
    ))
  }
  labeller <- function(panels) {
    text <- as.character(panels[[1]])
    if (names(panels) == "component") text <- headings[match(text, names)]
    list(wrap_heading(text, 16))
  }
  ggplot2::facet_grid(component ~ sample, labeller = labeller, drop = FALSE)
}

# Each sample's global curve, under the `pooled` one.
sample_lines <- function(x, setup, shown, pooled) {
  values <- held_sample_curves(x)$est[, shown, , drop = FALSE]
  curves <- layered_curves(setup, shown, values, "sample", samples_of(setup))
  layers <- point_curves(
    curves, colour = "grey40", width = 0.2, alpha = line_alpha(dim(values)[3])
  )
  bulk_axis(
    layers, loose = list(curves[c("component", "value")]),
    covered = list(pooled[c("component", "est", "theo")])
  )
}
