# Tests of several samples. Each sample is simulated as a test of its own, with
# its own seed. Local tests then share only their adjustment, and a global test
# pools the samples' curves. A local test's `places` say where its `points` are
# among those of all samples.

tested_places <- function(test) {
  test[["places"]] %||% match(test$points, test$setup$rows)
}

# The number of each tested point's sample.
tested_samples <- function(test) sample_index(test$setup)[test$places]

# Increasing by sample, and within one in the user's order.
choose_places <- function(points, setup) {
  if (is.null(points)) {
    return(which(setup$from))
  }
  if (!is.list(points) && setup$samples$one_table) {
    places <- match(choose_points(points, setup), setup$rows)
    return(places[order(sample_index(setup)[places])])
  }
  if (!is_sample_list(points) || !has_distinct_names(points)) {
    stop_input(c(
      "Each sample has its own rows, so {.arg points} must be a list that is
       named by sample.",
      i = "For example {.code points = list({quoted(samples_of(setup)[1])} =
           1:5)}."
    ))
  }
  names <- samples_of(setup)
  chosen <- check_names(printable(names(points)), names, "points", "samples")
  numbers <- stats::setNames(match(chosen, names), chosen)
  places <- each_sample(numbers, function(number, points) {
    own <- sample_setup(setup, number)
    sample_places(setup, number)[match(choose_points(points, own), own$rows)]
  }, points)
  unlist(places[order(numbers)], use.names = FALSE)
}

# Each sample numbers its own strata, since no mark leaves its sample anyway.
sample_strata <- function(strata, setup) {
  own <- split_argument(
    strata, samples_of(setup), setup$samples, setup$n_rows, "strata"
  )
  unlist(use.names = FALSE, over_samples(setup, function(setup, strata) {
    as.integer(checked_strata(strata, setup))
  }, own))
}

# One sample's test, before it is run. What a seed draws may never change.
sample_test <- function(test, number) {
  places <- sample_places(test$setup, number)
  drawn <- test$permutations
  drawn$groups <- match(drawn$groups[places], unique(drawn$groups[places]))
  if (is.null(drawn$given)) {
    drawn$seed <- drawn$seed + (number - 1) * 2^32
  } else {
    drawn$given <- drawn$given[places, , drop = FALSE] - (places[1] - 1L)
  }
  points <- test$points
  if (!is.null(test[["places"]])) {
    points <- points[test$places >= places[1] & test$places <= max(places)]
  }
  own <- list(
    setup = sample_setup(test$setup, number), options = test$options,
    permutations = drawn, points = points
  )
  own$null <- test$null[["samples"]][[number]] %||% test$null
  own
}

# A list of the samples' tests, by name, or of the one pattern's.
sample_tests <- function(test) {
  if (!has_samples(test$setup)) {
    return(list(test))
  }
  names <- samples_of(test$setup)
  numbers <- seq_along(names)
  if (!is.null(test[["places"]])) numbers <- unique(tested_samples(test))
  lapply(stats::setNames(numbers, names[numbers]), sample_test, test = test)
}

# A stationary null is fitted to each sample that has a test. `samples` holds
# the fits, beside what they share.
fit_samples <- function(spec, test, threads) {
  setup <- test$setup
  refuse_for_stationary(setup)
  tests <- sample_tests(test)
  rows <- if (is.data.frame(spec$data)) seq_len(nrow(spec$data))
  rows <- split_argument(
    rows, names(tests), setup$samples, setup$n_rows, "data"
  )
  fits <- each_sample(tests, function(own, rows) {
    if (!is.null(rows)) spec$data <- spec$data[rows, , drop = FALSE]
    fit_stationary(spec, own$setup, threads)
  }, rows, label = "Fitting")
  models <- lapply(fits, `[[`, "model")
  c(fits[[1]][c("trend", "dependence", "independent")], list(
    model = if (spec$dependence) {
      cbind(
        do.call(rbind, unname(models)),
        sample = rep(names(fits), vapply(models, nrow, 0L))
      )
    },
    samples = unname(fits[samples_of(setup)])
  ))
}

# A user's function simulates one sample at a time, so nothing in the transform
# may be estimated from all of them.
check_sample_simulator <- function(simulate, setup) {
  own <- sample_setup(setup, 1)
  is_shared <- function(spec) {
    estimates_limit <- identical(spec$zeros, "multiplicative") &&
      (is.null(spec$limit) || !is.null(names(spec$limit)))
    estimates_limit || (!isFALSE(spec$total %||% FALSE) && is.null(spec$beta))
  }
  if (any(vapply(own$source$transform, is_shared, NA))) {
    stop_input(c(
      "A function as {.arg null} simulates one sample at a time, but the
       transform takes a detection limit or {.arg beta} from all samples.",
      i = "Give {.fn composition} its {.arg beta}, or a {.arg limit} for every
           part, without names."
    ), class = "null")
  }
  check_simulator(simulate, own)
}

# One request for all samples, from each one's own.
joined_request <- function(requests, tests) {
  typical <- stats::median(vapply(tests, function(test) {
    typical_intensity(test$setup)
  }, 0))
  # All samples' tables of pair values are held at once, so they share a limit.
  cells <- cumsum(vapply(tests, function(test) length(test$setup$rows)^2, 0))
  requests <- Map(function(request, test, cells) {
    c(
      request, scale = weight_scale(test$setup, typical), tables = cells <= 25e6
    )
  }, requests, tests, cells)
  c(list(samples = requests), requests[[1]][c("joined", "r")])
}

# The samples' local tests, one sample after another.
test_samples <- function(tests, request, threads, task) {
  counts <- vapply(request$samples, function(own) {
    length(own$points) * length(own$components) / own$joined
  }, 0)
  before <- cumsum(counts) - counts
  tests <- split(tests, findInterval(tests - 1, before))
  numbers <- as.integer(names(tests))
  join_blocks(unname(each_sample(
    request$samples[numbers], function(own, tests, before) {
      test_block(as.integer(tests - before), own, threads, task)
    }, tests, before[numbers], label = request$label
  )))
}
