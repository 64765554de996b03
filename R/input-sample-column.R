# Splits a table into a pattern for each sample.

# The number of the `sample` column, and each row's sample as a factor. Samples
# are in the order of a factor's levels, or else as they first appear.
read_sample_column <- function(sample, table) {
  if (!is_string(sample)) {
    stop_input(c(
      "{.arg sample} must be the name of one column, not {describe(sample)}.",
      i = "Where several columns name a sample together, join them first with
           {.fn paste}."
    ))
  }
  column <- match_columns(sample, table, "sample")
  check_flat(table[[column]], sample)
  of_row <- droplevels(label_factor(tidy_labels(table[[column]], sample)))
  if (nlevels(of_row) == 0) {
    stop_input(c(
      "Column {.val {sample}} names no sample, since it is empty.",
      i = "Give {.arg sample} another column."
    ))
  }
  list(column = column, of_row = of_row)
}

# Adds `of_row`, and leaves out the rows that have no sample. The column is then
# no mark, unless the user asks for it.
with_sample_of_rows <- function(points, sample) {
  found <- read_sample_column(sample, points$table)
  points$used <- c(points$used, found$column)
  points$of_row <- found$of_row
  lost <- is.na(found$of_row[points$rows])
  if (any(lost)) {
    warn_user(c(
      "Left out {big_number(sum(lost))} of {big_number(points$n_rows)} rows for
       a missing {.arg sample}: {name_rows(points$rows[lost])}.",
      i = "Fill in their sample to keep them."
    ), class = "missing")
  }
  points$rows <- points$rows[!lost]
  points
}

# Each sample may have its own window or network. The first settles the system.
first_region <- function(x, sample) {
  if (!is.null(sample) && is_sample_list(x) && length(x) > 0) x[[1]] else x
}

# As `sample_pattern()`, for each sample.
split_samples <- function(points, columns, window, network) {
  of_row <- points$of_row
  one <- function(at, n_own, window, network) {
    check_space(window, network)
    X <- sample_pattern(
      subset_points(points, at), lapply(columns, `[`, at), window, network
    )
    attr(X, "limacomp_source")$n_other <- length(of_row) - n_own
    X
  }
  for_each <- function(x, arg) {
    if (is_sample_list(x)) match_samples(x, levels(of_row), arg) else list(x)
  }
  spatstat.geom::as.solist(each_sample(
    split(seq_along(points$rows), of_row[points$rows]), one,
    tabulate(of_row, nlevels(of_row)),
    for_each(window, "window"), for_each(network, "network")
  ))
}

subset_points <- function(points, at) {
  points$rows <- points$rows[at]
  points$xy <- points$xy[at, , drop = FALSE]
  points$plane <- points$plane[at, , drop = FALSE]
  points$summaries <- NULL
  if (length(at) == 0) {
    points$polygons <- NULL
  } else if (!is.null(points$polygons)) {
    own <- points$polygons$geometry[points$rows]
    points$polygons$flat <- flat_polygons(own, points$crs)
  }
  points
}
