# The samples that a plot shows. They become a *view*: a result of those alone,
# whose setup has their names in the order `shown`.

# `sample` is the user's choice, and NULL is at most `most`. A plot that is
# about a `point` shows one sample `alone`.
sample_view <- function(x, sample, most, point = NULL,
                        alone = !is.null(point)) {
  setup <- x$setup
  if (!has_samples(setup) || setup$family != "local") {
    return(in_sample(x, sample))
  }
  numbers <- if (alone) {
    local_sample_number(x, sample, point)
  } else {
    chosen_samples(x, sample)
  }
  by_default <- is.null(sample) && !alone
  if (by_default) numbers <- telling_samples(x, numbers, most)
  view <- local_samples(x, sort(numbers))
  view$setup$shown <- samples_of(setup)[numbers]
  if (by_default) {
    view$setup$samples_note <- samples_note(
      numbers, chosen_samples(x, NULL),
      if (any(x$results$significant)) ", those with the most significant points"
    )
  }
  view
}

telling_samples <- function(x, numbers, most) {
  found <- x$results$sample[x$results$significant]
  counts <- tabulate(match(found, names(numbers)), length(numbers))
  numbers[sort(utils::head(order(-counts), most))]
}

samples_note <- function(shown, all, which = NULL) {
  if (length(shown) < length(all)) {
    paste0(
      length(shown), " of ", big_number(length(all)), " samples", which,
      ". Choose others with `sample`."
    )
  }
}

# The most samples on a map that has this many components for each.
most_samples <- function(parts) if (parts == 1) 12 else if (parts == 2) 6 else 4
