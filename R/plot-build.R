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
  ggplot2::ggplot_build(plot)
}

# Each panel keeps the labels of its x axis within its own width, so that they
# cannot run into those of the next panel.
with_inset_labels <- function(facet) {
  force(facet)
  ggplot2::ggproto(NULL, facet, draw_panels = function(panels, ...) {
    table <- facet$draw_panels(panels, ...)
    if (length(panels) > 1) {
      axes <- startsWith(table$layout$name, "axis-b")
      table$grobs[axes] <- lapply(table$grobs[axes], inset_labels)
    }
    table
  })
}

inset_labels <- function(grob) {
  if (inherits(grob, "text") && all(grob$rot == 0, grob$hjust == 0.5)) {
    half <- 0.5 * grid::stringWidth(grob$label)
    last <- grid::unit(1, "npc") - half
    grob$x <- grid::unit.pmin(grid::unit.pmax(grob$x, half), last)
    grob$check.overlap <- TRUE
  }
  for (field in intersect(c("grobs", "children"), names(grob))) {
    for (i in seq_along(grob[[field]])) {
      grob[[field]][[i]] <- inset_labels(grob[[field]][[i]])
    }
  }
  grob
}
