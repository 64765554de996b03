# Fits a plot to the page on which it is drawn. Lengths are in inches.

page_size <- function() {
  if (grDevices::dev.cur() > 1) grDevices::dev.size() else c(7, 7)
}

# Text and symbols shrink on a page of less than 6 by 4 inches.
page_scale <- function() clamp(sqrt(prod(page_size()) / 24), c(0.7, 1))

# Makes the symbols or text of one of our layers follow the page.
page_sized <- function(layer, power = 1) {
  geom <- layer$geom
  force(power)
  layer$geom <- ggplot2::ggproto(NULL, geom, draw_layer = function(data, ...) {
    if (!is.null(data[["size"]])) data$size <- data$size * page_scale()^power
    geom$draw_layer(data, ...)
  })
  layer
}

# Sizes that the user has set stay as they are.
page_theme <- function(theme) {
  usual <- plot_theme()
  if (!identical(theme$text$size, usual$text$size)) {
    return(theme)
  }
  scale <- page_scale()
  # Gaps give way faster than text.
  gap <- function(points) grid::unit(points * scale^3, "pt")
  rim <- function(points) do.call(ggplot2::margin, as.list(points))
  sizes <- list(
    # A legend of 13 keys takes half the height.
    legend.key.size = grid::unit(min(page_size()[2] / 26, 0.24), "in"),
    # Two legends in a row below the panels take five inches.
    legend.box = if (page_size()[1] < 5.5 * scale) "vertical",
    legend.spacing = gap(11), legend.box.spacing = gap(11),
    panel.spacing = gap(9), legend.margin = rim(rep(5, 4) * scale^3),
    plot.margin = rim(c(8, 10, 8, 8) * scale^2)
  )
  unchanged <- function(name) identical(theme[[name]], usual[[name]])
  sizes <- sizes[Filter(unchanged, names(sizes))]
  sizes$text <- ggplot2::element_text(size = scale * usual$text$size)
  theme + do.call(ggplot2::theme, sizes)
}

inches <- function(lengths) grid::convertWidth(sum(lengths), "in", TRUE)

# The plot's labels, with its title, subtitle and caption in lines that fit.
wrapped_labels <- function(plot) {
  labels <- plot$labels
  # Since ggplot2 4 a theme may leave its margin, or a side of it, unset.
  margin <- plot$theme[["plot.margin"]]
  if (!grid::is.unit(margin)) margin <- ggplot2::margin(8, 8, 8, 8)
  sides <- grid::convertWidth(margin, "in", TRUE)[c(2, 4)]
  room <- page_size()[1] - sum(sides, na.rm = TRUE)
  for (name in c("title", "subtitle", "caption")) {
    font <- ggplot2::calc_element(paste0("plot.", name), plot$theme)
    if (is_string(labels[[name]]) && has_size(font)) {
      lines <- strsplit(labels[[name]], "\n", fixed = TRUE)[[1]]
      # Lines of more than 50 ems are hard to read, however wide the page.
      lines <- lapply(lines, wrap_line, min(room, 50 * font$size / 72), font)
      labels[[name]] <- paste(unlist(lines), collapse = "\n")
    }
  }
  labels
}

has_size <- function(font) inherits(font, "element_text") && !is.null(font$size)

wrap_line <- function(line, room, font) {
  gp <- grid::gpar(
    fontsize = font$size, fontfamily = font$family, fontface = font$face
  )
  width <- function(lines) {
    text <- grid::textGrob(paste(lines, collapse = "\n"), gp = gp)
    inches(grid::grobWidth(text))
  }
  lines <- line
  letters <- ceiling(1.1 * nchar(line) * room / width(line))
  while (width(lines) > room && letters > 10) {
    lines <- strwrap(line, letters)
    letters <- letters - 1
  }
  lines
}
