# Heat maps of loadings and profiles. Their `values` have a column for each
# part.

# The `parts` asked for, or those that lead the rows. They are ordered by the
# row in which they are largest, which puts each row's parts together.
heat_parts <- function(values, parts) {
  values[is.na(values)] <- 0
  ranks <- function() apply(-abs(values), 1, rank, ties.method = "first")
  parts <- choose_parts(
    parts, colnames(values), 40, "the largest values",
    best = order(apply(ranks(), 1, min))
  )
  values <- values[, parts$shown, drop = FALSE]
  order <- order(max.col(t(values), "first"), -apply(values, 2, max))
  list(names = parts$names[order], note = parts$note)
}

# Parts run down, since their names are long. `most` bounds the colour scale,
# and `text` is written in the cells.
heat_map <- function(values, axis, title, most, text = NULL) {
  reach <- min(most, ceiling(10 * max(0, abs(values), na.rm = TRUE)) / 10)
  shades <- two_sided_shades(values, title, 0, reach, reach)
  cells <- data.frame(
    column = factor(rownames(values), rownames(values))[row(values)],
    component = factor(colnames(values), rev(colnames(values)))[col(values)],
    value = as.vector(values), shade = shades$points$shade
  )
  ggplot2::ggplot(cells, ggplot2::aes(.data$column, .data$component)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$shade), colour = "white") +
    (if (!is.null(text)) {
      ggplot2::geom_text(
        label = text, size = if (ncol(values) > 20) 2 else 2.6,
        colour = ifelse(shades$points$rank > 0.6, "white", "grey15")
      )
    }) +
    shades$scale("fill") +
    ggplot2::scale_x_discrete(
      labels = function(x) sub("^factor", "", x), expand = c(0, 0)
    ) +
    ggplot2::labs(x = axis, y = NULL) +
    plot_theme() +
    ggplot2::theme(
      axis.line = ggplot2::element_blank(),
      axis.ticks = ggplot2::element_blank(),
      axis.text.y = ggplot2::element_text(size = if (ncol(values) > 20) 6.5)
    )
}
