# What is settled when a plot is drawn, after all that its user has added.

new_plot <- function(data = NULL) {
  plot <- ggplot2::ggplot(data)
  class(plot) <- c("limacomp_plot", class(plot))
  plot
}

#' @importFrom ggplot2 ggplot_build
#' @method ggplot_build limacomp_plot
#' @export
ggplot_build.limacomp_plot <- function(plot, ...) {
  class(plot) <- setdiff(class(plot), "limacomp_plot")
  if (!is.null(plot$map_frame)) plot <- framed_map(plot, plot$map_frame)
  plot$facet <- with_inset_labels(plot$facet)
  plot <- with_bulk_axis(plot)
  plot$theme <- page_theme(plot$theme)
  built <- ggplot2::ggplot_build(plot)
  class(built) <- c("limacomp_built", class(built))
  built
}

# Text is measured only here, since measuring needs a device.
#' @importFrom ggplot2 ggplot_gtable
#' @method ggplot_gtable limacomp_built
#' @export
ggplot_gtable.limacomp_built <- function(data) {
  class(data) <- setdiff(class(data), "limacomp_built")
  data$plot$labels <- wrapped_labels(data$plot)
  fitted_table(ggplot2::ggplot_gtable(data), data$plot$theme)
}

# Each panel keeps the labels of its x axis within its own width, so that they
# cannot run into those of the next panel.
with_inset_labels <- function(facet) {
  force(facet)
  ggplot2::ggproto(NULL, facet, draw_panels = function(panels, ...) {
    table <- facet$draw_panels(panels, ...)
    if (length(panels) > 1) {
      axes <- startsWith(table$layout$name, "axis-b")
      table$grobs[axes] <- lapply(table$grobs[axes], edit_texts, inset_labels)
    }
    table
  })
}

inset_labels <- function(grob) {
  if (all(grob$rot == 0, grob$hjust == 0.5)) {
    # The spaces keep two labels from touching.
    if (is.character(grob$label)) grob$label <- paste0(" ", grob$label, " ")
    half <- 0.5 * grid::stringWidth(grob$label)
    last <- grid::unit(1, "npc") - half
    grob$x <- grid::unit.pmin(grid::unit.pmax(grob$x, half), last)
    grob$check.overlap <- TRUE
  }
  grob
}
