# A study is a list of samples, and one pattern is a study of one. Its sample
# alone has no name, so that tables and printouts do not speak of samples.

# What a result keeps of a sample. `space`, `rows` and `original` cover the
# points in use, which `kept` flags, and `marks` all points of the pattern.
# `rows` are among the `n_rows` of the user's table, of which `n_other` belong
# to other samples. `original`, `crs` and `shapes` are as the user gave them.
sample_fields <- c(
  "space", "rows", "kept", "n_rows", "n_other", "marks",
  "original", "crs", "plane_crs", "shapes"
)

# `given` is the size of each sample that the user gave, even if it is left out.
# `one_table` says that no two points have the same row. `labels` are the mark
# columns that have one value in each sample.
new_study <- function(samples, given = NULL, one_table = TRUE,
                      labels = list()) {
  stopifnot(
    length(samples) == 1 || has_distinct_names(samples),
    vapply(samples, function(x) all(sample_fields %in% names(x)), NA),
    lengths(labels) == length(samples)
  )
  rows <- lapply(samples, `[[`, "rows")
  n_own <- sum(vapply(samples, own_rows, 0L))
  n_rows <- if (one_table) samples[[1]]$n_rows else n_own
  structure(list(
    samples = samples, sizes = lengths(rows), given = given %||% lengths(rows),
    rows = unlist(rows, use.names = FALSE), n_rows = n_rows,
    n_other = n_rows - n_own, one_table = one_table, labels = labels
  ), class = "limacomp_study")
}

# Whether the user gave samples, and not one pattern.
has_samples <- function(study) !is.null(names(study$samples))

# For each point, the number of its sample.
sample_index <- function(study) rep.int(seq_along(study$sizes), study$sizes)

# The numbers of one sample's points among those of all.
sample_points <- function(study, number) {
  sum(study$sizes[seq_len(number - 1)]) + seq_len(study$sizes[[number]])
}

# 1, 2, ..., with the samples' names.
sample_numbers <- function(study) {
  stats::setNames(seq_along(study$samples), names(study$samples))
}

spaces_of <- function(study) unname(lapply(study$samples, `[[`, "space"))

# The widest sample's space, whose kind and unit all samples share.
study_space <- function(study) {
  spaces <- spaces_of(study)
  spaces[[which.max(vapply(spaces, quarter_diagonal, 0))]]
}

study_slack <- function(study) max(vapply(spaces_of(study), distance_slack, 0))

# Adds the column `sample` to a table whose rows are about these `points`.
with_sample_column <- function(table, study, points) {
  if (has_samples(study) && !is.null(points)) {
    table$sample <- names(study$samples)[sample_index(study)][points]
  }
  table
}

# Columns that could serve as `strata`.
is_label <- function(x) {
  is.atomic(x) && is.null(dim(x)) &&
    (!is.double(x) || all(unclass(x) == trunc(unclass(x)), na.rm = TRUE))
}

label_columns <- function(sample, used) {
  Filter(is_label, sample$marks[!names(sample$marks) %in% used])
}

# For results that must stay small.
with_labels_only <- function(study, used) {
  study$samples <- lapply(study$samples, function(sample) {
    replace(sample, "marks", list(label_columns(sample, used)))
  })
  study
}

# Keeps the samples' names, sizes and labels, and the kind and unit of space.
without_samples <- function(study) {
  space <- study_space(study)
  bare <- list(kind = space$kind, window = spatstat.geom::Frame(space$window))
  study$samples <- lapply(study$sizes, function(size) list(space = bare))
  replace(study, "rows", list(NULL))
}

# The user's rows, without those of other samples in the same table.
own_rows <- function(x) x$n_rows - (x[["n_other"]] %||% 0L)
