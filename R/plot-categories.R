# The map of a mark that is a category.

plot_categories <- function(space, marks, parts) {
  names <- colnames(marks$coordinates)
  types <- names[max.col(marks$coordinates, "first")]
  groups <- leading_groups(types, parts, names, title = NULL, kinds = "types")
  places <- as_places(cbind(all = types))
  places$shade <- groups$shade
  # Rare types go on top, and those in grey below all.
  counts <- colSums(marks$coordinates)
  places$rank <- (types %in% groups$own) / counts[match(types, names)]
  map <- value_map(space, places)
  map$plot +
    groups$scale(paint_of(space)) +
    plot_text(
      marks_title(marks, NULL), paste(big_number(length(types)), "points"),
      c(groups$note, map$notes, marks$left_out)
    )
}
