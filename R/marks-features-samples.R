# Pairs features with the points of several samples.

# A container's cells, with a sample for each that it holds.
container_study <- function(container) {
  table <- cell_table(container)
  labels <- container$cells[[container$samples]]
  column <- if (length(unique(labels[!is.na(labels)])) > 1) container$samples
  made <- table_to_pattern(table, attr(table, "coords"), sample = column)
  study <- read_study(made$pattern, needs_marks = FALSE)
  study$samples[[1]][c("unlocated", "warned")] <- list(made$missing, FALSE)
  study
}

# What `read_features()` and `keep_points()` need of a pattern. Its rows are
# those of the one table, or else run through the samples that the user gave.
feature_pattern <- function(study, needs_marks) {
  samples <- study$samples
  if (!has_samples(study)) {
    return(samples[[1]])
  }
  given <- study$given
  own_numbers <- function(sample, size, end) {
    end - size + if (size == sample$n_rows) sample$rows else seq_len(size)
  }
  rows <- Map(
    own_numbers, samples, given[names(samples)], cumsum(given)[names(samples)]
  )
  list(
    rows = if (study$one_table) study$rows else unlist(rows, use.names = FALSE),
    n_rows = if (study$one_table) study$n_rows else sum(given),
    unlocated = if (study$one_table) samples[[1]]$unlocated,
    names = joined_point_names(samples),
    marks = if (needs_marks) joined_pattern(study, "identity")$marks
  )
}

# Those namings that every sample has, and that tell all points apart.
joined_point_names <- function(samples) {
  each <- lapply(samples, point_names)
  Filter(is_naming, lapply(seq_len(min(lengths(each))), function(number) {
    names <- lapply(each, `[[`, number)
    joined <- unlist(lapply(names, as.character), use.names = FALSE)
    structure(joined, numbers = attr(names[[1]], "numbers"))
  }))
}

# From a list with a matrix for each sample.
joined_features <- function(matrices, study) {
  each <- each_sample(study$samples, function(sample, matrix) {
    read_features(check_feature_matrix(matrix), sample)
  }, split_argument(matrices, study, "features"))
  names <- unique(joined_field(each, "names"))
  at <- lapply(each, function(own) match(names, own$names))
  lacking <- which(vapply(at, anyNA, NA))[1]
  if (!is.na(lacking)) {
    stop_input(c(
      "Sample {.val {names(lacking)}} of {.arg features} lacks
       {some_of(names[is.na(at[[lacking]])])}.",
      i = "All samples need the same features. Keep those that they share."
    ), class = "marks")
  }
  before <- unname(cumsum(study$sizes) - study$sizes)
  joined <- function(field, shifts) {
    lists <- Map(function(own, at, shift) {
      lapply(own[[field]][at], `+`, shift)
    }, each, at, shifts)
    do.call(Map, c(list(c), unname(lists)))
  }
  list(
    names = names, points = joined("points", before),
    values = joined("values", 0), absent = joined_field(each, "absent")
  )
}
