# Takes one sample out of a result, as a result like that of one pattern.

# The result in the current format, and if it is local only one sample of it. A
# `point` of one table can stand for its sample.
in_sample <- function(x, sample, point = NULL) {
  x <- upgraded(x)
  if (!inherits(x, c("limacomp_local", "limacomp_global", "limacomp_test"))) {
    stop_input(c(
      "{.arg x} must be curves or their test, not a comparison or the like.",
      i = "Pass the curves that it was made from, or use {.fn as.array}."
    ))
  }
  setup <- setup_of(x)
  if (is_local(setup)) {
    return(local_samples(x, local_sample_number(x, sample, point)))
  }
  if (is.null(sample)) {
    return(x)
  }
  number <- one_sample(sample, setup$study)
  if (inherits(x, "limacomp_test")) {
    stop_input(c(
      "A global test pools its samples, so {.arg sample} does not apply.",
      i = "Leave it out."
    ))
  }
  curves <- checked_by_sample(x)
  as_global_curves(sample_setup(check_has_points(setup), number), list(
    est = curves$est[, , number, drop = FALSE],
    theo = curves$theo[, , number, drop = FALSE],
    weights = curves$weights[, number, drop = FALSE]
  ))
}

# The numbers of samples given by name, or by number in the user's list.
match_sample_names <- function(sample, study) {
  given <- names(study$given)
  if (!has_samples(study)) {
    stop_input(c(
      "{.arg sample} does not apply to one pattern.", i = "Leave it out."
    ))
  }
  if (is.factor(sample)) sample <- as.character(sample)
  if (is_whole(sample)) {
    if (!all(sample %in% seq_along(given))) {
      stop_input(c(
        "{.arg sample} holds {describe(sample)}, but the samples are numbered 1
         to {length(given)}.",
        i = "Give a name as a string: {some_of(quoted(given))}."
      ))
    }
    sample <- given[sample]
  }
  if (is.character(sample)) sample <- printable(sample)
  names <- names(study$samples)
  numbers <- match(check_names(sample, given, "sample", "samples"), names)
  if (anyNA(numbers)) {
    stop_input(c(
      "{.arg sample} names {.val {sample[is.na(numbers)][1]}}, which was left
       out.",
      i = "Choose among {some_of(names, 20)}."
    ))
  }
  numbers
}

one_sample <- function(sample, study) {
  if (length(sample) != 1 && has_samples(study)) {
    stop_input(c(
      "Each sample has its own points, so {.arg sample} must name one.",
      i = "For example {.code sample = {quoted(names(study$samples)[1])}}."
    ))
  }
  match_sample_names(sample, study)
}

local_sample_number <- function(x, sample, point) {
  study <- x$setup$study
  numbers <- result_samples(x)
  if (is.null(sample) && length(numbers) == 1) {
    return(numbers)
  }
  if (is.null(sample) && length(point) == 1 && study$one_table) {
    focal <- result_focal(x)
    at <- match_points(point, study$rows[focal], x$setup, "point")
    return(sample_index(study)[focal[at]])
  }
  one_sample(sample, study)
  chosen_samples(x, sample)
}

# The numbers of the samples of a local result, by name. NULL is all it has.
chosen_samples <- function(x, sample) {
  study <- x$setup$study
  tested <- result_samples(x)
  wanted <- if (is.null(sample)) tested else match_sample_names(sample, study)
  if (!all(wanted %in% tested)) {
    stop_input(c(
      "{.arg sample} names {.val {names[setdiff(wanted, tested)[1]]}}, where no
       point was tested.",
      i = "Choose among {some_of(names[tested], 20)}."
    ), names = names(study$samples))
  }
  sample_numbers(study)[wanted]
}

# The increasing `numbers` of a local result's samples. One alone is like a
# pattern. A test keeps its p-values as they were adjusted over all samples.
local_samples <- function(x, numbers) {
  index <- sample_index(x$setup$study)
  own <- index[result_focal(x)] %in% numbers
  layers <- function(values) {
    if (all(own)) values else values[, , own, drop = FALSE]
  }
  if (length(numbers) > 1) {
    x$setup <- some_samples(x$setup, numbers)
    x$points <- x$points[own]
    if (!is.null(x$focal)) {
      x$focal <- match(x$focal[own], which(index %in% numbers))
    }
  } else if (inherits(x, "limacomp_test")) {
    test <- sample_test(x, numbers)
    x[names(test)] <- test
  } else {
    x$setup <- sample_setup(x$setup, numbers)
  }
  x$theo <- x$theo[own, , drop = FALSE]
  if (inherits(x, "limacomp_local")) {
    return(replace(x, "values", list(layers(x$values))))
  }
  tests <- rep(own, each = tests_per_point(x))
  x[band_names] <- lapply(x[band_names], layers)
  x$counted <- x[["counted"]][tests]
  replace(x, c("results", "z", "stage", "used"), list(
    x$results[tests, ], x$z[, own, drop = FALSE], x$stage[tests], x$used[tests]
  ))
}
