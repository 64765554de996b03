# A table of several images, each with positions of its own, that is read as one
# pattern, or as one for each subject.

tell_if_overlaid <- function(data, X) {
  patterns <- if (is_sample_list(X)) X else list(X)
  is_named <- is_sample_name(names(data))
  # These may also be parts of one map, whose frames overlap a little.
  is_doubtful <- grepl("(^| )(region|site|parent)$", name_words(names(data)))
  for (column in which(is_named | is_doubtful)) {
    labels <- .subset2(data, column)
    is_overlaid <- function(X) {
      rows <- attr(X, "limacomp_source")$rows
      lie_on_each_other(
        labels[rows], spatstat.geom::coords(X), wholly = !is_named[column]
      )
    }
    if (is.atomic(labels) && !is.null(Find(is_overlaid, patterns))) {
      tell_user(c(
        "The groups in column {.val {names(data)[column]}} lie on top of each
         other, and their points will be taken as neighbours.",
        i = "If they are separate samples, name that column in {.arg sample}."
      ))
      break
    }
  }
}

lie_on_each_other <- function(labels, at, wholly) {
  area <- function(rows) diff(range(at$x[rows])) * diff(range(at$y[rows]))
  count <- length(unique(labels))
  if (count < 2 || length(labels) < 5 * count) {
    return(FALSE)
  }
  rows <- seq_along(labels)
  areas <- vapply(split(rows, labels, drop = TRUE), area, 0)
  sum(areas) > area(rows) * if (wholly) 0.85 * count else 1.5
}
