# Compositions as pies on the map.

# The same parts, read by a method that keeps zeros.
pie_spec <- function(specs, pattern) {
  one_mark <- sum(vapply(pattern$marks, meant_as_mark, TRUE)) == 1 &&
    is.null(specs[[1]]$columns)
  if (one_mark || length(specs) > 1 || method_name(specs) == "functional") {
    stop_input(c(
      "Pies need one composition, of two or more parts.",
      i = "Give one {.fn composition}, or use {.code type = \"coordinates\"}."
    ))
  }
  spec <- composition("centred_alpha", columns = specs[[1]]$columns)
  # A column that holds the total is no part.
  if (is.character(specs[[1]]$total)) {
    spec[c("total", "beta")] <- list(specs[[1]]$total, 1)
  }
  spec
}

# Paul Tol's muted colours, which colour-blind readers can tell apart.
slice_colours <- c(
  "#332288", "#DDCC77", "#117733", "#88CCEE", "#882255", "#44AA99", "#CC6677",
  "#999933"
)

plot_pies <- function(view, amounts, parts, radius) {
  shares <- closure(amounts)
  names <- colnames(shares)
  key <- class_key(names[order(-colMeans(shares))], parts, names, slice_colours)
  own <- names %in% key$own
  shares <- cbind(
    shares[, own, drop = FALSE],
    if (!all(own)) rowSums(shares[, !own, drop = FALSE])
  )
  labels <- wrap_heading(c(names[own], key$other), 20)
  colours <- stats::setNames(key$colours, seq_along(labels))
  space <- map_space(view, tiled = FALSE)
  pies <- pie_positions(space$grounds[[1]], shares)
  if (!is.null(radius)) pies$radius <- check_positive(radius, "radius")
  plot <- map_of(space, legend = length(labels) / 6) +
    ggplot2::geom_polygon(
      ggplot2::aes(.data$x, .data$y, group = .data$slice, fill = .data$part),
      slice_outlines(pies), colour = "white", linewidth = 0.08
    ) +
    key_scale("fill", colours, labels)
  with_text(
    plot, "shares of the parts", paste(big_number(length(space$x)), "points"),
    c(pies$note %||% coincident_note(space), key$note)
  )
}

pie_positions <- function(space, shares) {
  sides <- frame_sides(space)
  area <- max(spatstat.geom::area(space$window), max(sides)^2 / 25)
  if (nrow(shares) <= 1000) {
    radius <- min(0.38 * sqrt(area / nrow(shares)), max(sides) / 30)
    return(list(x = space$x, y = space$y, shares = shares, radius = radius))
  }
  side <- signif(sqrt(area / 600), 2)
  centre <- function(x, range) range[1] + ((x - range[1]) %/% side + 0.5) * side
  x <- centre(space$x, space$window$xrange)
  y <- centre(space$y, space$window$yrange)
  position <- complex(real = x, imaginary = y)
  cell <- match(position, position)
  first <- unique(cell)
  list(
    x = x[first], y = y[first], radius = 0.47 * side,
    shares = closure(rowsum(shares, cell, reorder = FALSE)),
    note = sprintf(
      "Each pie is the mean of the shares in a square of side %s.",
      distance_text(side, space)
    )
  )
}

# Slices run clockwise from the top. They are numbered pie by pie, so that one
# pie covers another whole.
slice_outlines <- function(pies) {
  shares <- t(pies$shares)
  ends <- apply(shares, 2, cumsum)
  slice <- which(shares > 0)
  # The centre, then a corner at least every ten degrees.
  corners <- ceiling(shares[slice] * 36) + 2
  step <- sequence(corners) - 2
  slice <- rep(slice, corners)
  turn <- ends[slice] - shares[slice] * (1 - step / (rep(corners, corners) - 2))
  radius <- pies$radius * (step >= 0)
  pie <- (slice - 1) %/% nrow(shares) + 1
  data.frame(
    x = pies$x[pie] + radius * sinpi(2 * turn),
    y = pies$y[pie] + radius * cospi(2 * turn), slice = slice,
    part = as.character((slice - 1) %% nrow(shares) + 1)
  )
}
