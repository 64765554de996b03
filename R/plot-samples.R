# The samples that a plot shows.

# A *view* is a local result, or any list with a `setup`, cut down to some
# samples. It also has their names in the order `shown`, and a `samples_note`.
# `sample` is the user's choice, and NULL is at most `most`. A plot that is
# about a `point` shows one sample `alone`.
sample_view <- function(x, sample, most, point = NULL,
                        alone = !is.null(point)) {
  all <- result_samples(x)
  note <- NULL
  if (alone) {
    numbers <- local_sample_number(x, sample, point)
  } else if (is.null(sample) && length(all) > most) {
    found <- x$results$sample[x$results$significant]
    counts <- tabulate(match(found, names(all)), length(all))
    numbers <- all[sort(order(-counts, -largest_z(x, all))[seq_len(most)])]
    note <- choice_note(
      most, all, if (length(found) > 0) "the most significant points", "sample"
    )
  } else {
    numbers <- chosen_samples(x, sample)
  }
  view <- if (is.object(x)) {
    local_samples(x, sort(numbers))
  } else {
    list(setup = some_samples(x$setup, sort(numbers)))
  }
  view$shown <- names(x$setup$study$samples)[numbers]
  view$samples_note <- note
  view
}

# For each of the samples `all`. It is 0 for a result that has no z.
largest_z <- function(x, all) {
  samples <- factor(x$results$sample, names(all))
  sizes <- split(abs(as.double(x$results$z)), samples)
  vapply(sizes, max, 0, 0, na.rm = TRUE)
}

# The most samples on a map that has this many components for each.
most_samples <- function(parts) if (parts == 1) 12 else if (parts == 2) 6 else 4

# The samples and rows that are not drawn.
left_out_notes <- function(view) {
  study <- without_places(view$setup)$study
  lost <- own_rows(study) - length(study$rows)
  c(view$samples_note, if (lost > 0) {
    sprintf(
      "%s of %s rows were left out.", big_number(lost),
      big_number(own_rows(study))
    )
  })
}
