# With categories as the mark, `from` names the categories of the focal points.
# Each is then a type of its own, and all other points are one type: so the
# focal points keep their marks, and the others' move freely among them.

with_focal_type <- function(marks, from) {
  if (is.null(from) || !is.null(marks[["types"]]) ||
        marks$method != "categories" || length(marks$specs) > 1) {
    return(marks)
  }
  flags <- marks$encoded[[1]]$values
  if (is.atomic(from)) from <- printable(as_labels(from))
  from <- unique(check_names(from, colnames(flags), "from", "categories"))
  levels <- make.unique(c(from, "other"))
  codes <- drop(flags[, from, drop = FALSE] %*% seq_along(from))
  marks$types <- factor(levels[replace(codes, codes == 0, length(levels))])
  marks$source$focal <- from
  marks
}

focal_type <- function(setup) setup$source$focal
