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
    plot.title = text(face = "bold"),
    plot.subtitle = text(
      colour = "grey25", size = ggplot2::rel(0.9), lineheight = 1.1
    ),
    plot.caption = text(colour = "grey35", hjust = 0, lineheight = 1.1),
    plot.title.position = "plot", plot.caption.position = "plot",
    plot.margin = ggplot2::margin(8, 10, 8, 8),
    legend.title = text(
      size = ggplot2::rel(0.9), margin = ggplot2::margin(2, 5, 5, 0)
    ),
    legend.position = legend
  )
}

# `notes` are the lines of the caption. Long ones are wrapped at drawing.
plot_text <- function(title, subtitle = NULL, notes = NULL) {
  lines <- function(x) if (length(x) > 0) paste(x, collapse = "\n")
  ggplot2::labs(
    title = paste0(toupper(substr(title, 1, 1)), substring(title, 2)),
    subtitle = lines(subtitle), caption = lines(notes)
  )
}

curves_title <- function(setup, parts) {
  titled_parts(setup_title(setup), setup$method, parts, setup$shown)
}

left_out_note <- function(kept, n_rows) {
  if (kept < n_rows) {
    sprintf(
      "%s of %s rows were left out, and are not drawn.",
      big_number(n_rows - kept), big_number(n_rows)
    )
  }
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
  r <- setup$r
  edges <- setup$breaks %||% pmax(cell_edges(r), 0)
  runs$left <- edges[match(runs$from, r)]
  runs$right <- edges[match(runs$to, r) + 1]
  runs
}
