# What all plots share: theme and wording.

plot_theme <- function(legend = "right") {
  text <- function(...) ggplot2::element_text(..., inherit.blank = TRUE)
  blank <- ggplot2::element_blank()
  ggplot2::theme_bw(base_size = 10) + ggplot2::theme(
    panel.grid = blank, panel.border = blank, strip.background = blank,
    axis.line = ggplot2::element_line(colour = "grey60", linewidth = 0.3),
    axis.ticks = ggplot2::element_line(colour = "grey60", linewidth = 0.3),
    axis.title = text(size = ggplot2::rel(0.9)),
    strip.text = text(
      face = "bold", size = ggplot2::rel(0.9), hjust = 0,
      margin = ggplot2::margin(2, 0, 3, 0)
    ),
    strip.clip = "off", panel.spacing = ggplot2::unit(9, "pt"),
    plot.title = text(face = "bold", size = ggplot2::rel(1.1)),
    plot.subtitle = text(
      colour = "grey25", size = ggplot2::rel(0.9), lineheight = 1.1
    ),
    plot.caption = text(colour = "grey35", hjust = 0, lineheight = 1.1),
    plot.title.position = "plot", plot.caption.position = "plot",
    plot.margin = ggplot2::margin(8, 13, 8, 8),
    legend.title = text(
      size = ggplot2::rel(0.9), margin = ggplot2::margin(2, 5, 5, 0)
    ),
    legend.key.size = ggplot2::unit(12, "pt"),
    legend.margin = ggplot2::margin(0, 2, 0, 2),
    legend.box.spacing = ggplot2::unit(8, "pt"), legend.position = legend
  )
}

# The `notes` go before those that the plot has. Lines fit six inches.
with_text <- function(plot, title, subtitle = NULL, notes = NULL) {
  plot + ggplot2::labs(
    title = wrap_text(capitalised(title), 66),
    subtitle = wrap_text(subtitle, 90),
    caption = wrap_text(c(notes, plot$labels$caption), 100)
  )
}

wrap_text <- function(lines, width) {
  if (length(lines) > 0) {
    lines <- unlist(strsplit(lines, "\n", fixed = TRUE))
    paste(strwrap(lines, width), collapse = "\n")
  }
}

# A lone sample has no heading, so the title names it.
plot_title <- function(title, view, parts) {
  sample <- if (length(view$shown) == 1) view$shown
  titled_parts(title, view$setup$method, parts, sample)
}

curves_title <- function(view, parts) {
  setup <- view$setup
  title <- c(setup_title(setup), sprintf("given %s", setup$given$formula))
  plot_title(paste(title, collapse = " "), view, parts)
}

distance_text <- function(x, space) {
  paste(c(short_number(x), length_unit(space)), collapse = " ")
}

# At most `most` of `x`, evenly spread. No random numbers, so plots repeat.
evenly <- function(x, most) {
  x[unique(round(seq(1, length(x), length.out = min(most, length(x)))))]
}

# The edges of the cells around increasing values: halfway to each neighbour.
cell_edges <- function(x) {
  if (length(x) == 1) {
    return(x + c(-0.5, 0.5) * if (x == 0) 1 else min(1, abs(x)))
  }
  half <- diff(x) / 2
  c(x[1] - half[1], x[-1] - half, x[length(x)] + half[length(half)])
}

# Widens runs to their cells, so that a run of one distance can be seen.
with_edges <- function(runs, setup) {
  # Classes with no pair may be missing from `r`.
  r <- if (is.null(setup$breaks)) setup$r else class_middles(setup$breaks)
  edges <- setup$breaks %||% pmax(cell_edges(r), 0)
  runs$left <- edges[match(runs$from, r)]
  runs$right <- edges[match(runs$to, r) + 1]
  runs
}

axis_numbers <- function(x) {
  format(x, big.mark = ",", scientific = 8, trim = TRUE, drop0trailing = TRUE,
         digits = 12)
}

# Column names often have no spaces, so lines also break after _ . / and :.
wrap_heading <- function(x, width) {
  pattern <- sprintf(
    "(?=[^\n]{%d})([^\n]{1,%d}[ _./:](?![0-9])|[^\n]{%d})",
    width + 1, width - 1, width
  )
  gsub(pattern, "\\1\n", x, perl = TRUE)
}

clamp <- function(x, limits) pmin(pmax(x, limits[1]), limits[2])

# The spaces keep numbers that stand side by side from touching.
spaced_numbers <- function(x) sprintf(" %s ", axis_numbers(x))
